"""A step or an unusual drift in a standard. Each must be both beyond chance and large enough to matter."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean, median

import numpy as np

from reportgen.analysis.fits import fit_line
from reportgen.analysis.records import Array
from reportgen.checks.series import Examined, stated_u
from reportgen.checks.wording import quantity
from reportgen.errors import Problem
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits import numbers
from reportgen.intake.records import Row
from reportgen.schemes.bilateral.records import Bilateral
from reportgen.schemes.circulation.records import Circulation
from reportgen.schemes.star.reduction import Star

# Student's t for a step or a slope. It is high because the best of many places for a step is taken.
_SIGNIFICANT = 8
_FEWEST = 6
# In stated uncertainties: a step in transport, and the drift over one series.
_LARGE = 3
# How many times the usual rate a drift must be.
_UNUSUAL = 5


@dataclass(frozen=True)
class _Run:
    """Readings in order of date, corrected, and less any model of their drift. A line should fit them."""

    lab: str
    rows: Sequence[Row]
    values: Array

    @property
    def times(self) -> Array:
        return np.array([row.date().toordinal() for row in self.rows], dtype=float)

    @property
    def u(self) -> float:
        return median(map(stated_u, self.rows))


def steps_in_transport(examined: Examined) -> Iterator[Problem]:
    """In a star: the owner's two lines, each carried to the date of the pilot's series, do not meet."""
    for name, results in examined.results.measurands.items():
        for standard in results.detail.standards if isinstance(results.detail, Star) else ():
            time, both = standard.series["pilot"].line.mean_time, [standard.series[p] for p in ("initial", "return")]
            step = both[1].line.at(time) - both[0].line.at(time)
            u = math.sqrt(sum(s.line.variance_at(time) + fmean(map(stated_u, s.rows)) ** 2 for s in both))
            if abs(step) > _LARGE * u:
                size = quantity(numbers.pair(step, u)[0], results.measurand.unit)
                message = f"{standard.name} has stepped by {size} between its initial and return series for {name}."
                yield Problem(both[1].rows[0].place, message, "It may have been disturbed in transport.", standard.lab)


def steps_in_series(examined: Examined) -> Iterator[Problem]:
    for name, results in examined.results.measurands.items():
        mend = "The standard or the set-up may have changed."
        mend += " A real step belongs under the measurand’s 'drift'." * isinstance(results.detail, Circulation)
        for run in _runs(results, examined.definition.pilot):
            if found := _step(run):
                row = run.rows[found[0]]
                size = quantity(numbers.pair(*found[1:])[0], results.measurand.unit)
                message = f"The readings of {row.text('standard')} for {name} step by {size} before this one."
                yield Problem(row.place, message, mend, run.lab)


def unusual_drift(examined: Examined) -> Iterator[Problem]:
    """A series that drifts much faster than the measurand's others."""
    for name, results in examined.results.measurands.items():
        runs = [run for run in _runs(results, examined.definition.pilot) if len(run.rows) > 3 and np.ptp(run.times)]
        lines = [fit_line(run.times.tolist(), run.values.tolist()) for run in runs]
        for run, line in zip(runs, lines, strict=True) if runs[1:] else ():
            rate, u_rate, days = abs(line.slope), line.s / math.sqrt(line.spread), float(np.ptp(run.times))
            if rate > _SIGNIFICANT * u_rate and rate * days > _LARGE * run.u:
                usual = median(abs(other.slope) for other in lines if other is not line)
                if rate > _UNUSUAL * usual and not _step(run):
                    change = quantity(numbers.digits(rate * days), results.measurand.unit)
                    message = (
                        f"The readings of {run.rows[0].text('standard')} for {name} "
                        f"{'rise' if line.slope > 0 else 'fall'} by {change} in {days:.0f} days, "
                        "much faster than in the other series."
                    )
                    yield Problem(run.rows[0].place, message, "The standard may not have settled.", run.lab)


def _runs(results: MeasurandResults, pilot: str) -> Iterator[_Run]:
    match results.detail:
        case Star(standards=standards):
            for standard in standards:
                for phase, series in standard.series.items():
                    rows = sorted(series.rows, key=Row.date)
                    values = np.array([row.value("value") for row in rows])
                    yield _Run(pilot if phase == "pilot" else standard.lab, rows, values)
        case Bilateral() as detail:
            for item in detail.standards:
                for lab, side in ((detail.participant, item.participant), (pilot, item.pilot)):
                    yield _Run(lab, side.readings.rows, side.readings.values)
        case Circulation() as circulation:
            for model in circulation.standards:
                if model.fit and model.readings:
                    yield _Run(pilot, model.readings.rows, model.readings.values - model.fit.at(model.readings.times))
            for visit in circulation.visits:
                yield _Run(visit.lab, visit.readings.rows, visit.readings.values - visit.pilot_values)


def _step(run: _Run) -> tuple[int, float, float] | None:
    """The step that, with one line, fits best, if it counts: the first reading after it, its size and uncertainty.

    Each place's step is a further term in the fit. Its size follows from sums over the readings after that place.
    """
    count = len(run.rows)
    if count < _FEWEST or not np.ptp(times := run.times):
        return None
    times, values = times - times.mean(), run.values - run.values.mean()
    spread = float(times @ times)
    residuals = values - times * (times @ values) / spread
    places = np.arange(2, count - 1)
    after_residuals, after_times = (np.cumsum(column[::-1])[::-1][places] for column in (residuals, times))
    leverage = places * (count - places) / count - after_times**2 / spread
    gains = np.where(leverage > 1e-6, after_residuals**2 / np.maximum(leverage, 1e-6), 0.0)
    best = int(gains.argmax())
    if not gains[best]:
        return None
    size = float(after_residuals[best] / leverage[best])
    scatter = math.sqrt(max(float(residuals @ residuals - gains[best]), 0.0) / (count - 3))
    # Readings that flip between two last digits have no scatter about a step.
    resolution = min(row.number("value").last_digit for row in run.rows)
    u = max(scatter, resolution / math.sqrt(12)) / math.sqrt(leverage[best])
    return (int(places[best]), size, u) if abs(size) > max(_SIGNIFICANT * u, run.u) else None
