"""What may be wrong in a circulation: a neglected correlation, and readings that leave the model of drift."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.checks.conventions import turned_by
from reportgen.checks.series import Examined, Run
from reportgen.checks.wording import some
from reportgen.errors import Problem
from reportgen.evaluation.records import MeasurandResults
from reportgen.schemes.circulation.records import Circulation


def neglected_correlation(examined: Examined) -> Iterator[Problem]:
    for item in examined.results.measurands.values():
        neglected = item.measurand.fit_correlation == "neglected"
        if neglected and (labs := turned_by(examined, item, {"fit_correlation": "included"})):
            message = f"The correlation that is neglected for {item.measurand.id} decides the verdict on {some(labs)}."
            place = examined.comparison.place(item.measurand, "fit_correlation")
            yield Problem(place, message, "Consider including it.")


def runs(results: MeasurandResults, pilot: str) -> Iterator[Run]:
    if isinstance(circulation := results.detail, Circulation):
        for model in circulation.standards:
            if model.fit and model.readings:
                yield Run(pilot, model.readings.rows, model.readings.values - model.fit.at(model.readings.times))
        for visit in circulation.visits:
            yield Run(visit.lab, visit.readings.rows, visit.readings.values - visit.pilot_values)
