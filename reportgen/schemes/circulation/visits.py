"""One standard: the pilot's model of it, and the other laboratories' visits set against that model."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import fmean

import numpy as np

from reportgen.analysis.drift import fit_drift, lacks_fit
from reportgen.analysis.error_model import Uncertain, combination, error, pooled_errors
from reportgen.analysis.records import AnalysisError
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.intake.records import Row
from reportgen.schemes.circulation.records import (
    CORRECTIONS,
    DRIFT,
    SUPPLIED,
    TRANSFER,
    TYPE_A,
    TYPE_B,
    Standard,
    Visit,
)
from reportgen.schemes.shared.corrections import Readings
from reportgen.schemes.shared.drift import model_of
from reportgen.schemes.shared.settings import Drift
from reportgen.schemes.shared.timetable import Stay


def fitted(name: str, drift: Drift, readings: Readings) -> Standard:
    """One reading is as uncertain as the residuals show, but no less than the pilot says."""
    try:
        fit = fit_drift(readings.times, readings.values, model_of(drift))
    except AnalysisError as refusal:
        message = f"The pilot's readings of {name} are too few for its {drift.model} drift model. {refusal}"
        mend, first = "Add readings, or declare a simpler 'drift'.", readings.rows[0]
        raise InputError(Problem(first.place, message, mend, first.text("lab"))) from None
    stated = _stated_type_a(readings.rows)
    errors = pooled_errors(DRIFT, len(fit.parameters), fit.dof if fit.s > stated else math.inf)
    return Standard(name=name, drift=drift, readings=readings, fit=fit, s=max(fit.s, stated), errors=errors)


def misfit(standard: Standard, rows: Sequence[Row], stays: Sequence[Stay]) -> Iterator[Problem]:
    """A warning if the standard is not where its model puts it whenever it returns. `rows` are all those of it."""
    if standard.fit and standard.readings:
        pilots = standard.readings.rows
        lab, residuals = pilots[0].text("lab"), dict(zip(map(id, pilots), standard.fit.residuals, strict=True))
        groups = [np.array([residuals[id(row)] for row in visit]) for visit in sort_into_visits(rows, lab, stays)]
        if lacks_fit(groups, len(standard.fit.parameters), _stated_type_a(pilots)):
            message = f"The drift model does not describe the pilot's readings of {standard.name} within their noise."
            mend = "Look at the residuals; declare a step or another 'drift', or allow for it with 'transfer'."
            yield Problem(pilots[0].place, message, mend, lab)


def sort_into_visits(rows: Sequence[Row], lab: str, stays: Sequence[Stay]) -> Iterator[list[Row]]:
    """A visit ends with its loop, when another laboratory has the standard, or when the timetable starts another."""
    elsewhere = {row.date() for row in rows if row.text("lab") != lab}
    own_stays = [stay for stay in stays if stay.lab == lab]
    own = sorted((row for row in rows if row.text("lab") == lab), key=lambda row: (loop_of(row), row.date()))
    visit = own[:1]
    for before, row in pairwise(own):
        start, end = before.date(), row.date()
        away = any(start < day < end for day in elsewhere)
        again = any(start <= a.span[1] < b.span[0] <= end for a, b in pairwise(own_stays))
        if away or again or loop_of(before) != loop_of(row):
            yield visit
            visit = []
        visit.append(row)
    if visit:
        yield visit


def loop_of(row: Row) -> str:
    return row.text("loop") if "loop" in row else ""


def compared(standard: Standard, readings: Readings, transfer: float, scope: object) -> Visit:
    """The mean of the readings' differences from the pilot's values on their dates.

    A laboratory has one type B error in all its visits, and a coefficient one error wherever it is used. `scope` tells
    them from those of other measurands and comparisons.
    """
    rows, count = readings.rows, len(readings.rows)
    lab, from_coefficients = rows[0].text("lab"), readings.effects.mean(axis=0)
    raise_if_any(_supplied_problems(standard, rows))
    if standard.fit and standard.readings:
        weights = standard.fit.weights(readings.times).mean(axis=0)
        pilot_values = standard.fit.at(readings.times)
        pilots = combination(standard.s * standard.fit.sensitivities(readings.times).mean(axis=0), standard.errors)
        from_coefficients = from_coefficients - weights @ standard.readings.effects
    else:
        pilot_values = np.array([row.value("pilot_value") for row in rows])
        pilots = error(SUPPLIED, fmean(row.value("u_pilot") for row in rows))
    scatter = float(np.std(readings.values - pilot_values, ddof=1)) if count > 1 else 0.0
    stated = _stated_type_a(rows)
    if max(scatter, stated) <= 1e-14 * abs(readings.values[0]):
        message = f"{lab}'s value of {standard.name} has no type A uncertainty."
        raise InputError(Problem(rows[0].place, message, "Fill in u_a, or give several readings.", lab))
    errors = (
        error(TYPE_A, max(scatter, stated) / math.sqrt(count), count - 1 if scatter > stated else math.inf),
        pilots * -1,
        error(TYPE_B, fmean(row.value("u_b") for row in rows), source=(scope, lab)),
        *(error(CORRECTIONS, size, source=(scope, index)) for index, size in enumerate(from_coefficients)),
        error(TRANSFER, transfer),
    )
    return Visit(
        lab=lab,
        standard=standard,
        loop=loop_of(rows[0]),
        readings=readings,
        pilot_values=pilot_values,
        compared=sum(errors, Uncertain(float((readings.values - pilot_values).mean()))),
    )


def _stated_type_a(rows: Sequence[Row]) -> float:
    """The root mean square of the uncertainties stated for single readings."""
    return math.sqrt(fmean([row.value("u_a") ** 2 for row in rows if "u_a" in row] or [0.0]))


def _supplied_problems(standard: Standard, rows: Sequence[Row]) -> Iterator[Problem]:
    for row in rows:
        for column in ("pilot_value", "u_pilot"):
            if standard.fit is None and column not in row:
                message = f"The pilot's values of {standard.name} are declared as supplied, and this is missing."
                yield Problem(row.place.at(column), message, "Fill it in.", row.text("lab"))
            elif standard.fit and column in row:
                message = f"The pilot's values of {standard.name} are fitted, so this would not be used."
                yield Problem(row.place.at(column), message, "Declare 'drift: supplied', or empty the column.")
