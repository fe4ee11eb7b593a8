"""What may be wrong with data that could be read. A new check is one function and one line of a table here.

    missing      results, budgets and readings that have not come
    totals       totals that their components do not give
    protocol     conditions and dates outside the protocol's
    repeats      readings that are there twice
    slips        slips of unit or sign
    stability    steps and unusual drift
    conventions  declared conventions that the data contradict
    corrections  values changed after Draft A without a reason

`series` sorts the rows for them, and `wording` shortens what they find. `folder` serves `reportgen check`.
A scheme's own checks are in its folder.
"""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.checks import conventions, corrections, missing, protocol, repeats, slips, stability, totals
from reportgen.checks.series import Check, sort_rows
from reportgen.checks.wording import collapsed
from reportgen.errors import Problem
from reportgen.evaluation.records import Results
from reportgen.evaluation.scheme import scheme_of

# What would make a number wrong. These stop a build.
ERRORS: tuple[Check, ...] = (repeats.copies,)

# What is late, against the protocol, or only suspect. These appear in Draft A, so their words are for participants too.
WARNINGS: tuple[Check, ...] = (
    missing.unreported,
    missing.missing_budget,
    missing.too_few_readings,
    conventions.two_terms,
    totals.budget_totals,
    totals.row_totals,
    protocol.conditions,
    protocol.dates,
    repeats.repeated_rows,
    repeats.mixed_series,
    repeats.pasted_series,
    slips.slips,
    stability.steps_in_series,
    stability.unusual_drift,
    corrections.reasons,
)


@dataclass(frozen=True)
class Findings:
    """They are not `complete` if errors kept the checks from running."""

    errors: tuple[Problem, ...] = ()
    warnings: tuple[Problem, ...] = ()
    complete: bool = True


def examine(results: Results) -> Findings:
    """Run every check. The warnings start with those of reading and analysis."""
    examined = sort_rows(results)
    own = scheme_of(examined.definition).checks
    every = [check for common in WARNINGS for check in (common, own.get(common)) if check]
    errors, warnings = (
        [problem for check in checks for problem in collapsed(check(examined))] for checks in (ERRORS, every)
    )
    return Findings(tuple(errors), tuple(dict.fromkeys([*results.warnings, *warnings])))
