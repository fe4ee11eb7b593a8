"""Degrees of equivalence that are carried over as published, not computed."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from reportgen.analysis import Evaluation, Options
from reportgen.analysis.coverage import coverage_factor
from reportgen.analysis.error_model import ZERO, error
from reportgen.analysis.evaluation import Errors
from reportgen.analysis.records import DegreeOfEquivalence, Pairs, Reference, Term
from reportgen.analysis.sample import Modelled
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.intake.records import Column

PAIR_COLUMNS = (
    Column("lab", "text", required=True),
    Column("other", "text", required=True),
    Column("value", "number", required=True),
    Column("u", "uncertainty", required=True),
)


def as_published(
    comparison: Comparison, measurand: Measurand, inputs: Sequence[Modelled], options: Options
) -> tuple[Evaluation, Errors]:
    """Each value is a deviation from the reference value, and its uncertainty is that of the deviation."""
    assert options.given is not None
    degrees = {
        result.lab: DegreeOfEquivalence(
            D=result.value,
            u=result.u,
            U=result.u * coverage_factor(options.coverage, result.dof),
            dof=result.dof,
            terms=(Term("as published", result.u**2),),
        )
        for result in inputs
    }
    evaluation = Evaluation(
        reference=Reference(method="given", value=options.given.value, u=options.given.u, dof=options.given.dof),
        consistency=None,
        degrees=degrees,
        pairs=_pairs(comparison, measurand, tuple(degrees), coverage_factor(options.coverage, np.inf)),
    )
    reference = error("reference value", options.given.u, options.given.dof).at(options.given.value)
    return evaluation, Errors(
        reference=reference,
        propagated=reference,
        results={result.lab: result.errors.at(result.value) for result in inputs},
        effects=dict.fromkeys(degrees, ZERO),
    )


def _pairs(comparison: Comparison, measurand: Measurand, labs: tuple[str, ...], k: float) -> Pairs:
    """A pair that was not published stays unknown (NaN): it does not follow from the two unilateral ones."""
    D = np.full((len(labs), len(labs)), np.nan)
    np.fill_diagonal(D, 0)
    U, problems = D.copy(), []
    for row in comparison.pairs.get(measurand.id, ()):
        first, second = row.text("lab"), row.text("other")
        if first not in labs or second not in labs:
            problems.append(Problem(row.place, f"{first} and {second} do not both have a result.", "Correct the pair."))
            continue
        i, j = labs.index(first), labs.index(second)
        pair = (row.value("value"), k * row.value("u"))
        if not np.isnan(D[i, j]) and (D[i, j], U[i, j]) != pair:
            problems.append(Problem(row.place, f"{first} against {second} contradicts an earlier row.", "Keep one."))
        D[i, j], D[j, i], U[i, j], U[j, i] = pair[0], -pair[0], pair[1], pair[1]
    raise_if_any(problems)
    return Pairs(labs, D, U)
