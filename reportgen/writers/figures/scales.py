"""An axis's range and ticks. A tick's label is always its whole value: there are no offsets to add."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import pairwise

from matplotlib.ticker import MaxNLocator

from reportgen.exhibits.figure import Axis
from reportgen.exhibits.text import Styled, Text
from reportgen.writers.figures.labels import label, width

_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@dataclass(frozen=True)
class Tick:
    """`below` is a second line, such as the year. A tick without a label is a minor one."""

    at: float
    label: Text = ""
    below: str = ""


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False
    empty: bool = False

    def fraction(self, value: float) -> float:
        """0 at `low` and 1 at `high`. What a logarithmic axis cannot show is far below it."""
        if not self.log:
            return (value - self.low) / (self.high - self.low)
        return math.log(value / self.low) / math.log(self.high / self.low) if value > 0 else -100.0


def scale_for(axis: Axis, values: Iterable[float]) -> Scale:
    """The axis's limits, or else a range that holds the values with a little room."""
    if axis.limits and axis.limits[0] != axis.limits[1] and (not axis.log or min(axis.limits) > 0):
        return Scale(*axis.limits, axis.log)
    if axis.categories:
        return Scale(-0.6, len(axis.categories) - 0.4)
    shown = [value for value in values if math.isfinite(value) and (value > 0 or not axis.log)]
    if not shown:
        return Scale(0, 1, empty=True)
    low, high = min(shown), max(shown)
    if axis.log:
        factor = (high / low) ** 0.06 if high > low else 2
        return Scale(low / factor, high * factor, log=True)
    if axis.dates:
        room = max(0.04 * (high - low), 1)
    else:
        room = 0.06 * (high - low) if high - low > 1e-15 * abs(high) else 0.1 * abs(high) or 1
    return Scale(low - room, high + room)


def clear_of(scale: Scale, ends: Iterable[float]) -> Scale:
    """The scale, a little wider where the end of a bar would merge with the frame."""
    low, high = scale.low, scale.high
    room = 0.03 * (high - low)
    if scale.log or room <= 0:
        return scale
    ends = sorted(filter(math.isfinite, ends))
    for end in ends:
        high = end + room if high - room < end <= min(high, scale.high + 2 * room) else high
    for end in reversed(ends):
        low = end - room if max(low, scale.low - 2 * room) <= end < low + room else low
    return Scale(low, high)


def ticks_for(axis: Axis, scale: Scale, length: float, size: float, horizontal: bool) -> list[Tick]:
    """The closest ticks whose labels, in type of `size`, stay apart along `length` points."""
    if scale.empty:
        return []
    low, high = sorted((scale.low, scale.high))
    if axis.categories:
        return [Tick(index, name) for index, name in enumerate(axis.categories) if low <= index <= high]
    count = max(3, min(10, int(length / (4.6 * size if horizontal else 2.3 * size))))
    if axis.dates:
        choices = _date_ticks(low, high, int(length / size))
    elif axis.log and high / low > 8:
        choices = _log_ticks(low, high)
    else:
        choices = (_linear_ticks(low, high, most) for most in range(count, 0, -1))
    ticks: list[Tick] = []
    for ticks in choices:
        labelled = [
            (scale.fraction(tick.at) * length, max(width(label(tick.label), size), 1.7 * size) if horizontal else size)
            for tick in ticks
            if tick.label
        ]
        if all(abs(b - a) >= (wide + wider) / 2 + 0.55 * size for (a, wide), (b, wider) in pairwise(labelled)):
            return ticks
    # A scale needs two labels, so the outermost stay.
    inner = [tick for tick in ticks if tick.label][1:-1]
    return [Tick(tick.at) if tick in inner else tick for tick in ticks]


def _linear_ticks(low: float, high: float, most: int) -> list[Tick]:
    rough = MaxNLocator(most, steps=[1, 2, 5, 10], min_n_ticks=1).tick_values(0, high - low)
    step = Decimal(f"{rough[1] - rough[0]:.0e}")
    while len(values := _multiples(step, low, high)) < max(2, min(most, 3)):
        step = (step * Decimal("0.4") if step.as_tuple().digits == (5,) else step / 2).normalize()
    largest = max(map(abs, values)) or step
    exponent = largest.adjusted() if largest.adjusted() < -4 or step.adjusted() > 5 else 0
    decimals = max(0, exponent - step.adjusted())
    return [Tick(float(value), _number(value, decimals, exponent)) for value in values]


def _multiples(step: Decimal, low: float, high: float) -> list[Decimal]:
    first, last = math.ceil(Decimal(repr(float(low))) / step), math.floor(Decimal(repr(float(high))) / step)
    return [index * step for index in range(first, last + 1)]


def _number(value: Decimal, decimals: int, exponent: int = 0) -> Text:
    whole, _, fraction = f"{abs(value.scaleb(-exponent)):.{decimals}f}".partition(".")
    if len(whole) > 4:
        whole = f"{int(whole):,}".replace(",", "\u202f")
    if len(fraction) > 4:
        fraction = "\u202f".join(re.findall(r"\d{1,3}", fraction))
    digits = "−" * (value < 0) + whole + (f".{fraction}" if fraction else "")
    if not exponent:
        return digits
    return (f"{digits}\u2009×\u2009", _power(exponent)) if value else "0"


def _power(exponent: int) -> Text:
    return ("10", Styled("sup", str(exponent).replace("-", "−")))


def _log_ticks(low: float, high: float) -> Iterator[list[Tick]]:
    decades = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    written_out = low >= 1e-4 and high < 1e5

    def named(digit: int, decade: int) -> Text:
        if written_out:
            return _number(Decimal(digit).scaleb(decade), max(0, -decade))
        return _power(decade) if digit == 1 else _number(Decimal(digit).scaleb(decade), 0, decade)

    choices: list[tuple[Sequence[int], int]] = [((1,), every) for every in (1, 2, 3, 5, 10, 20, 50)]
    for digits, every in [((1, 2, 5), 1)] * (high / low < 500) + choices:
        yield [
            Tick(at, named(digit, decade) if digit in digits and decade % every == 0 else "")
            for decade in decades
            for digit in (range(1, 10) if len(decades) < 10 else (1,))
            if low <= (at := float(f"{digit}e{decade}")) <= high
        ]


def _date_ticks(low: float, high: float, most: int) -> Iterator[list[Tick]]:
    first, last = max(1, math.ceil(low)), min(max(1, math.floor(high)), date.max.toordinal())
    for step in (1, 2, 7, 14, 21):
        if last - first <= min(step * most, 85):
            # Day 1 was a Monday, so weekly ticks fall on Mondays.
            days = [date.fromordinal(day) for day in range(first, last + 1) if (day - 1) % step == 0]
            yield _with_years(days, [f"{day.day} {_MONTHS[day.month - 1]}" for day in days])
    years = range(date.fromordinal(first).year, date.fromordinal(last).year + 1)
    months = [
        day for year in years for month in range(1, 13) if first <= (day := date(year, month, 1)).toordinal() <= last
    ]
    for step in (1, 2, 3, 4, 6):
        if len(months) <= min(step * most, 60):
            yield _with_years(months, [_MONTHS[day.month - 1] * ((day.month - 1) % step == 0) for day in months])
    for step in (1, 2, 5, 10, 20, 50, 100, 1000):
        yield [Tick(day.toordinal(), str(day.year) * (day.year % step == 0)) for day in months if day.month == 1]


def _with_years(days: Sequence[date], labels: Sequence[str]) -> list[Tick]:
    ticks, year = [], 0
    for day, name in zip(days, labels, strict=True):
        ticks.append(Tick(day.toordinal(), name, str(day.year) if name and day.year != year else ""))
        year = day.year if name else year
    return ticks
