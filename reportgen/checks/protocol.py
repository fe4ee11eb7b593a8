"""Measurements made under other conditions, or at other times, than the protocol says."""

from __future__ import annotations

import datetime
from collections.abc import Iterator
from decimal import Decimal

from reportgen.checks.series import Examined, Series
from reportgen.checks.wording import quantity, some
from reportgen.definition.measurand import Quantity
from reportgen.definition.model import Definition
from reportgen.errors import Problem
from reportgen.exhibits import numbers
from reportgen.exhibits.forms.series import MEASURING
from reportgen.exhibits.plain import plain
from reportgen.exhibits.plan import prescribed

# What is allowed, as a part of the value, where the protocol gives no tolerance.
_NOMINAL = Decimal("0.01")
_YEAR = datetime.timedelta(days=366)

Span = tuple[datetime.date, datetime.date]


def conditions(examined: Examined) -> Iterator[Problem]:
    for measurand in examined.definition.measurands:
        for column, item in examined.definition.recorded(measurand).items():
            if item.value is None:
                continue
            low, high = _limits(item, item.value)
            mend = f"The protocol prescribes {plain(prescribed(item))}."
            for series in examined.series[measurand.id]:
                for row in series.rows:
                    if column in row and not low <= row.value(column) <= high:
                        found = quantity(numbers.reported(row.number(column)), item.unit)
                        yield Problem(row.place, f"{item.name} is {found}.", mend, series.lab)


def _limits(item: Quantity, value: Decimal) -> tuple[float, float]:
    allowed = item.tolerance
    if allowed is None:
        allowed = abs(value) * _NOMINAL or Decimal(5).scaleb(value.adjusted() - 1)
    return float(value - allowed), float(value + allowed)


def dates(examined: Examined) -> Iterator[Problem]:
    known: dict[tuple[str, str], list[Span]] = {}
    for series in examined.every_series:
        if (key := (series.lab, series.phase)) not in known:
            known[key] = _scheduled(examined.definition, series)
        spans = known[key]
        for row in series.rows if spans else ():
            if "date" in row and not any(start <= row.date() <= end for start, end in spans):
                periods = some([f"{numbers.day(start)} to {numbers.day(end)}" for start, end in spans])
                message = f"The date, {numbers.day(row.date())}, is outside the timetable."
                mend = f"That gives {periods}."
                yield Problem(row.place, message, mend, series.lab)


def _scheduled(definition: Definition, series: Series) -> list[Span]:
    """The laboratory's own periods, or else the common ones. A pilot may watch its standards for a year beyond."""
    phases = (series.phase,) if series.phase else MEASURING
    periods = [item for item in definition.schedule if item.phase in phases]
    if periods and series.standard and not series.phase and series.lab == definition.pilot:
        return [(min(item.start for item in periods) - _YEAR, max(item.end for item in periods) + _YEAR)]
    own = [item for item in periods if item.lab in (series.lab, series.owner)]
    common = [item for item in periods if not item.lab and (series.phase or item.phase != "pilot")]
    at_pilot = [item for item in periods if item.phase == "pilot" and series.lab == definition.pilot]
    return [(item.start, item.end) for item in own or dict.fromkeys([*common, *at_pilot])]
