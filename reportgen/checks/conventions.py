"""Declared conventions that the data contradict, where a finding hangs on them. A link doubts its own."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from reportgen.analysis.consistency import upper_tail
from reportgen.analysis.records import Evaluation
from reportgen.checks.series import Examined
from reportgen.checks.wording import some
from reportgen.errors import InputError, Problem
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.records import MeasurandResults
from reportgen.schemes.star.reduction import Star


def independent_type_b(examined: Examined) -> Iterator[Problem]:
    """If type B were new in each series, a standard's initial and return values would differ by about that much.

    The χ² test of the results contradicts the convention too, if they pass it only with type B shared.
    """
    for item in examined.results.measurands.values():
        if item.measurand.type_b == "independent" and item.variant and isinstance(item.detail, Star):
            changes = [standard.journey.initial - standard.journey.returned for standard in item.detail.standards]
            too_close = upper_tail(sum((change.value / change.u) ** 2 for change in changes), len(changes)) > 0.99
            declared, shared = item.evaluated.consistency, item.variant.evaluated.consistency
            place = examined.comparison.place(item.measurand, "type_b")
            opening = f"Type B is taken as new in each series of {item.measurand.id}, but"
            if too_close and (labs := _turned(item.evaluated, item.variant.evaluated)):
                message = (
                    f"{opening} the initial and return values agree far too well for that. "
                    f"With type B shared, the verdict changes for {some(labs)}."
                )
                yield Problem(place, message, "Consider 'type_b: shared'.")
            elif declared and shared and shared.consistent and not declared.consistent:
                message = f"{opening} the results are consistent only if it is shared."
                yield Problem(place, message, "Consider 'type_b: shared'.")


def two_terms(examined: Examined) -> Iterator[Problem]:
    for item in examined.results.measurands.values():
        coverage = item.measurand.coverage
        effective = {"coverage": coverage.model_copy(update={"dof": "effective"})}
        if coverage.dof == "two-terms" and (labs := _turned_by(examined, item, effective)):
            message = (
                f"The convention 'two-terms' decides the verdict on {some(labs)} for {item.measurand.id}: "
                "a result and a reference value that holds it are not independent."
            )
            place = examined.comparison.place(item.measurand, "coverage")
            yield Problem(place, message, "Keep it only to repeat a publication.")


def neglected_correlation(examined: Examined) -> Iterator[Problem]:
    for item in examined.results.measurands.values():
        neglected = item.measurand.fit_correlation == "neglected"
        if neglected and (labs := _turned_by(examined, item, {"fit_correlation": "included"})):
            message = f"The correlation that is neglected for {item.measurand.id} decides the verdict on {some(labs)}."
            place = examined.comparison.place(item.measurand, "fit_correlation")
            yield Problem(place, message, "Consider including it.")


def _turned_by(examined: Examined, item: MeasurandResults, changes: dict[str, Any]) -> list[str]:
    with suppress(InputError):
        if item.evaluation:
            other = evaluate_measurand(examined.comparison, item.measurand.model_copy(update=changes))
            return _turned(item.evaluated, other.evaluated)
    return []


def _turned(declared: Evaluation, other: Evaluation) -> list[str]:
    return [lab for lab, degree in declared.degrees.items() if degree.equivalent != other.degrees[lab].equivalent]
