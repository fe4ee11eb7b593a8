"""What may be wrong in a star: its reading of type B, and a step in transport."""

from __future__ import annotations

import math
from collections.abc import Iterator
from statistics import fmean

import numpy as np

from reportgen.analysis.consistency import upper_tail
from reportgen.checks.conventions import turned
from reportgen.checks.series import Examined, Run, stated_u
from reportgen.checks.stability import LARGE
from reportgen.checks.wording import quantity, some
from reportgen.errors import Problem
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits import numbers
from reportgen.intake.records import Row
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
            if too_close and (labs := turned(item.evaluated, item.variant.evaluated)):
                message = (
                    f"{opening} the initial and return values agree far too well for that. "
                    f"With type B shared, the verdict changes for {some(labs)}."
                )
                yield Problem(place, message, "Consider 'type_b: shared'.")
            elif declared and shared and shared.consistent and not declared.consistent:
                message = f"{opening} the results are consistent only if it is shared."
                yield Problem(place, message, "Consider 'type_b: shared'.")


def steps_in_transport(examined: Examined) -> Iterator[Problem]:
    """The owner's two lines, each carried to the date of the pilot's series, do not meet."""
    for name, results in examined.results.measurands.items():
        for standard in results.detail.standards if isinstance(results.detail, Star) else ():
            time, both = standard.journey.time, [standard.series[phase] for phase in ("initial", "return")]
            step = standard.journey.returned.value - standard.journey.initial.value
            lines = sum(series.line.variance_at(time) for series in both if series.line)
            u = math.sqrt(lines + sum(fmean(map(stated_u, series.rows)) ** 2 for series in both))
            if abs(step) > LARGE * u:
                size = quantity(numbers.pair(step, u)[0], results.measurand.unit)
                message = f"{standard.name} has stepped by {size} between its initial and return series for {name}."
                yield Problem(both[1].rows[0].place, message, "It may have been disturbed in transport.", standard.lab)


def runs(results: MeasurandResults, pilot: str) -> Iterator[Run]:
    for standard in results.detail.standards if isinstance(results.detail, Star) else ():
        for phase, series in standard.series.items():
            rows = sorted(series.rows, key=Row.date) if series.line else []
            values = np.array([row.value("value") for row in rows])
            yield Run(pilot if phase == "pilot" else standard.lab, rows, values)
