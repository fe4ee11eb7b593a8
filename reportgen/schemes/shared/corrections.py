"""Readings brought to reference conditions by the coefficients that the definition declares."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.records import Array
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.errors import Problem, nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.intake.records import Row
from reportgen.schemes.shared.settings import Coefficient


@dataclass(frozen=True, eq=False)
class Readings:
    """Rows of one standard, with their day numbers and corrected values.

    `effects` has a column for each of the measurand's coefficients: how far each corrected value moves when that
    coefficient rises by its standard uncertainty.
    """

    rows: tuple[Row, ...]
    times: Array
    values: Array
    effects: Array


def with_references(definition: Definition, measurand: Measurand) -> list[Coefficient]:
    """The coefficients, each with its condition's prescribed value where it states no reference of its own."""
    prescribed = {name: item.value for name, item in definition.recorded(measurand).items()}
    return [
        item if item.reference is not None else item.model_copy(update={"reference": prescribed.get(item.condition)})
        for item in measurand.coefficients
    ]


def deviation(coefficient: Coefficient, condition: float) -> float:
    """What the coefficient is multiplied by."""
    return (condition - float(coefficient.reference or 0)) ** coefficient.power


def corrected(rows: Sequence[Row], coefficients: Sequence[Coefficient]) -> Readings:
    """The rows in order of date, corrected."""
    rows = sorted(rows, key=Row.date)
    deviations = np.array(
        [[deviation(c, row.value(c.condition)) if _applies(c, row) else 0.0 for c in coefficients] for row in rows]
    )
    sizes = np.array([float(item.value) for item in coefficients])
    return Readings(
        rows=tuple(rows),
        times=np.array([row.date().toordinal() for row in rows], dtype=float),
        values=np.array([row.value("value") for row in rows]) - deviations @ sizes,
        effects=-deviations * np.array([float(item.u) for item in coefficients]),
    )


def standard_names(comparison: Comparison, measurand: Measurand) -> list[str]:
    """The declared standards; or else, if none is declared, those in the data."""
    declared = [item.id for item in comparison.definition.standards_of(measurand)]
    return declared or sorted({row.text("standard") for row in comparison.series[measurand.id]})


def problems(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    """Unknown standards, coefficients that point nowhere, and readings that lack a condition."""
    rows, known = comparison.series[measurand.id], standard_names(comparison, measurand)
    for row in rows:
        if (name := row.text("standard")) not in known:
            message = f"'{name}' is not one of the standards of {measurand.id}."
            yield Problem(row.place.at("standard"), message, nearest(name, known), row.text("lab"))
    recorded = comparison.definition.recorded(measurand)
    coefficients = with_references(comparison.definition, measurand)
    for index, item in enumerate(coefficients):
        place = comparison.place(measurand, "coefficients", index)
        if item.condition not in recorded:
            mend = f"{nearest(item.condition, recorded)} It must be declared under 'conditions' or 'columns'."
            yield Problem(place, f"'{item.condition}' is not a recorded quantity.", mend.strip())
            continue
        if item.reference is None:
            yield Problem(place, f"'{item.condition}' has no prescribed value to correct to.", "Add 'reference'.")
        if item.standard and known and item.standard not in (*known, *measurand.drop):
            yield Problem(place, f"There is no standard '{item.standard}'.", nearest(item.standard, known))
        if any(_overlap(item, other) for other in coefficients[:index]):
            yield Problem(place, f"A standard is corrected twice for '{item.condition}'.", "Keep one coefficient.")
        for row in rows:
            if _applies(item, row) and item.condition not in row:
                message, mend = "The reading cannot be corrected without this condition.", "Fill it in."
                yield Problem(row.place.at(item.condition), message, mend, row.text("lab"))


def _applies(coefficient: Coefficient, row: Row) -> bool:
    return coefficient.standard in (None, row.text("standard"))


def _overlap(one: Coefficient, other: Coefficient) -> bool:
    same_standard = one.standard == other.standard or None in (one.standard, other.standard)
    return same_standard and (one.condition, one.power) == (other.condition, other.power)
