"""Totals that their components do not give, beyond what the rounding of the reported digits explains."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence

from reportgen.analysis.budget import Budget
from reportgen.checks.series import Examined
from reportgen.checks.wording import quantity
from reportgen.errors import Place, Problem
from reportgen.evaluation.budgets import recompute
from reportgen.exhibits import numbers
from reportgen.intake.records import BudgetLine, Number, ReportedBudget

# Always allowed, for a total worked out with a rounded √3 and the like.
_SLACK = 0.005
# The most by which a component is taken to have been rounded, as a part of itself.
_ROUGHEST = 0.1
# Degrees of freedom go with fourth powers and are often rounded down. From this many they hardly change a t-factor.
_DOF_SLACK = 0.25
_MANY_DOF = 100
_WHICH = "The laboratory should say which is right."


def budget_totals(examined: Examined) -> Iterator[Problem]:
    for name, budgets in examined.comparison.budgets.items():
        every = [series for series in examined.series[name] if not series.standard]
        counts = Counter(series.lab for series in every)
        rows = {series.lab: series.rows[0] for series in every if counts[series.lab] == 1 and "u" in series.rows[0]}
        for reported in budgets:
            budget = recompute(reported)
            pairs = zip(reported.lines, budget.contributions, strict=True)
            parts = [(item.contribution, _rounding_of(line)) for line, item in pairs]
            yield from _contributions(reported, budget)
            yield from _degrees_of_freedom(reported, budget)
            said, unit = f"The budget for {name} states a combined uncertainty of", reported.unit
            if reported.u and _differs(reported.u, parts, reported.place):
                message = f"{said} {_against(reported.u, budget.u, unit, 'its components give')}"
                yield Problem(reported.place, message, _mend(reported, _WHICH), reported.lab)
            elif (row := rows.get(reported.lab or "")) and _differs(row.number("u"), parts, row.place):
                said = f"The result for {name} has a standard uncertainty of"
                message = f"{said} {_against(row.number('u'), budget.u, unit, 'its budget gives')}"
                yield Problem(row.place, message, f"The result’s is used. {_mend(reported, _WHICH)}", reported.lab)


def row_totals(examined: Examined) -> Iterator[Problem]:
    for series in examined.every_series:
        for row in series.rows:
            if "u_a" in row and "u_b" in row and "u" in row:
                a, b, u = row.number("u_a"), row.number("u_b"), row.number("u")
                if _differs(u, [(part.value, _relative(part)) for part in (a, b)], row.place):
                    against = _against(u, math.hypot(a.value, b.value), series.measurand.unit, "types A and B give")
                    yield Problem(row.place, f"The combined uncertainty is {against}", _WHICH, series.lab)


def _mend(reported: ReportedBudget, question: str) -> str:
    """A reading that was in doubt comes before any question to the laboratory."""
    if not reported.doubts:
        return question
    return f"The budget was read thus: {'; '.join(reported.doubts)}. If that is right, t{question[1:]}"


def _contributions(reported: ReportedBudget, budget: Budget) -> Iterator[Problem]:
    """A contribution that is too small to matter may be off."""
    for line, item in zip(reported.lines, budget.contributions, strict=True):
        stated = line.contribution
        matters = stated is not None and abs(abs(stated.value) - item.contribution) > 0.05 * budget.u
        if stated and matters and _differs(stated, [(item.contribution, _rounding_of(line))], line.place):
            against = _against(stated, item.contribution, reported.unit, "uncertainty and sensitivity give")
            message = f"The contribution of '{line.quantity}' is stated as {against}"
            yield Problem(line.place, message, _mend(reported, "The laboratory should check this line."), reported.lab)


def _degrees_of_freedom(reported: ReportedBudget, budget: Budget) -> Iterator[Problem]:
    if reported.dof is None:
        return
    stated, found = min(reported.dof.value, _MANY_DOF), min(budget.dof, _MANY_DOF)
    if abs(stated - found) > 1 + _DOF_SLACK * found:
        message = (
            f"The budget for {reported.measurand} states {numbers.reported(reported.dof)} effective degrees of "
            f"freedom, but its components give {numbers.dof(budget.dof)}."
        )
        yield Problem(
            reported.place, message, _mend(reported, "The laboratory should say how it found them."), reported.lab
        )


def _differs(total: Number, parts: Sequence[tuple[float, float]], place: Place) -> bool:
    """`parts` are sizes with their relative rounding. A total may have been rounded up to its last digit."""
    found = math.hypot(*(size for size, _ in parts))
    excess = abs(total.value) - found
    if abs(excess) <= _SLACK * found:
        return False
    digit = total.last_digit
    if place.sheet is not None and total.value:  # A workbook stores 0.10 as 0.1.
        digit = min(digit, 10.0 ** -numbers.places(abs(total.value)))
    carried = sum(size**2 * rounding for size, rounding in parts) / found if found else 0.0
    return abs(excess) > _SLACK * found + carried + (digit if excess > 0 else digit / 2)


def _relative(number: Number | None) -> float:
    return min(number.last_digit / 2 / abs(number.value), _ROUGHEST) if number and number.value else 0.0


def _rounding_of(line: BudgetLine) -> float:
    exact = abs(line.sensitivity.value) == 1
    return _relative(line.u or line.half_width or line.contribution) + (0.0 if exact else _relative(line.sensitivity))


def _against(stated: Number, found: float, unit: str, source: str) -> str:
    """Both to three digits, unless the stated one has fewer."""
    decimals = numbers.places(found or abs(stated.value)) + 1
    own = max(decimals, numbers.places(abs(stated.value)) + 1) if stated.value else decimals
    shown = min(numbers.reported(stated), numbers.fixed(stated.value, own), key=len)
    return f"{quantity(shown, unit)}, but {source} {quantity(numbers.fixed(found, decimals), unit)}."
