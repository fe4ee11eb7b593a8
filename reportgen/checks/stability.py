"""A step or an unusual drift in a standard. Each must be both beyond chance and large enough to matter."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import median

import numpy as np

from reportgen.analysis.fits import fit_line
from reportgen.checks.series import Examined, Run
from reportgen.checks.wording import quantity
from reportgen.errors import Problem
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers

# Student's t for a step or a slope. It is high because the best of many places for a step is taken.
_SIGNIFICANT = 8
_FEWEST = 6
# In stated uncertainties: a step in transport, and the drift over one series.
LARGE = 3
# How many times the usual rate a drift must be.
_UNUSUAL = 5


def steps_in_series(examined: Examined) -> Iterator[Problem]:
    scheme = scheme_of(examined.definition)
    mend = f"The standard or the set-up may have changed. {scheme.step_advice}".rstrip()
    for name, results in examined.results.measurands.items():
        for run in scheme.runs(results, examined.definition.pilot):
            if found := _step(run):
                row = run.rows[found[0]]
                size = quantity(numbers.pair(*found[1:])[0], results.measurand.unit)
                message = f"The readings of {row.text('standard')} for {name} step by {size} before this one."
                yield Problem(row.place, message, mend, run.lab)


def unusual_drift(examined: Examined) -> Iterator[Problem]:
    """A series that drifts much faster than the measurand's others."""
    scheme = scheme_of(examined.definition)
    for name, results in examined.results.measurands.items():
        runs = [
            run for run in scheme.runs(results, examined.definition.pilot) if len(run.rows) > 3 and np.ptp(run.times)
        ]
        lines = [fit_line(run.times.tolist(), run.values.tolist()) for run in runs]
        for run, line in zip(runs, lines, strict=True) if runs[1:] else ():
            rate, u_rate, days = abs(line.slope), line.s / math.sqrt(line.spread), float(np.ptp(run.times))
            if rate > _SIGNIFICANT * u_rate and rate * days > LARGE * run.u:
                usual = median(abs(other.slope) for other in lines if other is not line)
                if rate > _UNUSUAL * usual and not _step(run):
                    change = quantity(numbers.digits(rate * days), results.measurand.unit)
                    message = (
                        f"The readings of {run.rows[0].text('standard')} for {name} "
                        f"{'rise' if line.slope > 0 else 'fall'} by {change} in {days:.0f} days, "
                        "much faster than in the other series."
                    )
                    yield Problem(run.rows[0].place, message, "The standard may not have settled.", run.lab)


def _step(run: Run) -> tuple[int, float, float] | None:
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
