"""What the schemes' simulations share: dates, conditions and digits."""

from __future__ import annotations

import datetime
import math
import random

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.intake.units import conversion

Span = tuple[datetime.date, datetime.date]

# Where a definition has no timetable, simulated measurements start on this day.
START = datetime.date(2030, 1, 7)


def span(first_week: int, weeks: int) -> Span:
    """A period counted in weeks from `START`."""
    start = START + datetime.timedelta(weeks=first_week)
    return start, start + datetime.timedelta(weeks=weeks, days=-1)


def days(period: Span, count: int) -> list[datetime.date]:
    """Dates spread evenly over a period."""
    length = (period[1] - period[0]).days
    return [period[0] + datetime.timedelta(days=round(length * n / max(count - 1, 1))) for n in range(count)]


def readings(definition: Definition) -> int:
    """How many readings a simulated series has."""
    return max(definition.reporting.readings or 10, 3)


def digits(value: float, u: float) -> str:
    """A value as a laboratory would write it, to the second digit of `u`.

    >>> digits(1.23456, 0.004)
    '1.2346'
    """
    return f"{value:z.{max(0, 1 - math.floor(math.log10(u)))}f}"


def conditions(definition: Definition, measurand: Measurand, chance: random.Random) -> dict[str, str]:
    """Cells for the prescribed conditions, well within their tolerances."""
    cells = {}
    for name, item in definition.recorded(measurand).items():
        if item.value is not None and item.tolerance:
            tolerance = float(item.tolerance)
            cells[name] = digits(float(item.value) + chance.uniform(-0.3, 0.3) * tolerance, tolerance)
        elif item.text:
            cells[name] = "simulated"
        elif item.value is not None:
            cells[name] = f"{item.value:f}"
    return cells


def transfer(measurand: Measurand) -> float:
    """The uncertainty of a journey, in the unit of the readings."""
    fraction = float(conversion(measurand.relative_unit, "1")) * abs(measurand.simulation.value)
    return float(measurand.transfer or 0) * (fraction if measurand.relative else 1.0)
