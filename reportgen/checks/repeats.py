"""Readings that are there twice. A second copy of a sheet or file would count as more measurements."""

from __future__ import annotations

from collections.abc import Iterator
from decimal import Decimal

from reportgen.checks.series import Examined, Series
from reportgen.errors import Place, Problem
from reportgen.intake.records import Row


def copies(examined: Examined) -> Iterator[Problem]:
    """The same reading of a series in two sheets or files."""
    for series in examined.every_series:
        for row, first in _seen_before(series, same_value=True):
            if _table(row) != _table(first):
                message = f"This reading is also in {first.place}, so it would count twice."
                yield Problem(row.place, message, "Keep one copy in the data.", series.lab)


def repeated_rows(examined: Examined) -> Iterator[Problem]:
    """Within one table, two readings of a day may really be the same."""
    for series in examined.every_series:
        for row, first in _seen_before(series, same_value=True):
            if _table(row) == _table(first) and row.cells == first.cells:
                message = f"This repeats {'row' if first.place.sheet else 'line'} {first.place.line}. Both are used."
                yield Problem(row.place, message, "It should go, unless it is a reading of its own.", series.lab)


def mixed_series(examined: Examined) -> Iterator[Problem]:
    """Different readings of the same days in two tables: a corrected file beside the old, or a mislabelled sheet."""
    for series in examined.every_series:
        pairs = _seen_before(series, same_value=False)
        clashes = [(a, b) for a, b in pairs if _table(a) != _table(b) and "date" in a and _value(a) != _value(b)]
        for row, first in clashes[:1]:
            message = f"The same day of {series.name} is in {first.place}, with another value. Both are used."
            mend = "One may name the wrong standard, or be an old version."
            yield Problem(row.place, message, mend, series.lab)


def pasted_series(examined: Examined) -> Iterator[Problem]:
    """The same values in the same order, for another standard, phase or measurand."""
    seen: dict[tuple[str, tuple[Decimal, ...]], Series] = {}
    for series in examined.every_series:
        if len(set(series.values)) > 2:
            first = seen.setdefault((series.lab, tuple(series.values)), series)
            if first is not series:
                message = f"All values of {series.name} equal those of {first.name}."
                yield Problem(series.rows[0].place, message, "They may have been pasted by mistake.", series.lab)


def _seen_before(series: Series, *, same_value: bool) -> Iterator[tuple[Row, Row]]:
    """Each row with the date, and if asked the value, of an earlier one; and the first of those."""
    seen: dict[tuple[object, ...], Row] = {}
    for row, value in zip(series.rows, series.values, strict=True):
        key = (row.cells.get("date"), value if same_value else None)
        if (first := seen.setdefault(key, row)) is not row:
            yield row, first


def _value(row: Row) -> Decimal:
    return row.number("value").exact


def _table(row: Row) -> Place:
    return Place(row.place.file, sheet=row.place.sheet)
