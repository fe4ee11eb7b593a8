"""Declared conventions that the data contradict, where a finding hangs on them. A link doubts its own."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from reportgen.analysis.records import Evaluation
from reportgen.checks.series import Examined
from reportgen.checks.wording import some
from reportgen.errors import InputError, Problem
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.records import MeasurandResults


def two_terms(examined: Examined) -> Iterator[Problem]:
    for item in examined.results.measurands.values():
        coverage = item.measurand.coverage
        effective = {"coverage": coverage.model_copy(update={"dof": "effective"})}
        if coverage.dof == "two-terms" and (labs := turned_by(examined, item, effective)):
            message = (
                f"The convention 'two-terms' decides the verdict on {some(labs)} for {item.measurand.id}: "
                "a result and a reference value that holds it are not independent."
            )
            place = examined.comparison.place(item.measurand, "coverage")
            yield Problem(place, message, "Keep it only to repeat a publication.")


def turned_by(examined: Examined, item: MeasurandResults, changes: dict[str, Any]) -> list[str]:
    with suppress(InputError):
        if item.evaluation:
            other = evaluate_measurand(examined.comparison, item.measurand.model_copy(update=changes))
            return turned(item.evaluated, other.evaluated)
    return []


def turned(declared: Evaluation, other: Evaluation) -> list[str]:
    return [lab for lab, degree in declared.degrees.items() if degree.equivalent != other.degrees[lab].equivalent]
