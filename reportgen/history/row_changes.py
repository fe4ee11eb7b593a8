"""The rows of two states, matched by what they are about: never by file, line or order."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from reportgen.history.state import Entry
from reportgen.intake.records import Number

# The columns that say which series, pair or line of a budget a row belongs to.
IDENTITY = ("other", "loop", "standard", "phase", "quantity")
# Words that earlier versions did not read. That a row gains or loses them is no change to it.
_DESCRIPTIVE = ("label", "method")


@dataclass(frozen=True)
class RowChange:
    """A row that was added (no `old`), removed (no `new`), or changed in some `columns`."""

    old: Entry | None
    new: Entry | None
    columns: tuple[str, ...] = ()

    @property
    def entry(self) -> Entry:
        entry = self.new or self.old
        assert entry
        return entry


def series_of(entry: Entry) -> tuple[str, ...]:
    return (entry.kind, entry.lab, *(str(entry.cells.get(name, "")).casefold() for name in IDENTITY))


def row_changes(old: Sequence[Entry], new: Sequence[Entry]) -> tuple[RowChange, ...]:
    groups: dict[tuple[str, ...], tuple[list[Entry], list[Entry]]] = {}
    for side, entries in ((1, new), (0, old)):
        for entry in entries:
            groups.setdefault(series_of(entry), ([], []))[side].append(entry)
    return tuple(change for before, after in groups.values() if before != after for change in _within(before, after))


def _within(old: list[Entry], new: list[Entry]) -> Iterator[RowChange]:
    """Equal rows first, then those of one date, then those of one value; and what is left, if it is one row."""
    alike: tuple[Callable[[Entry, Entry], bool], ...] = (
        lambda a, b: _same(a, b, "value") and not _differing(a, b),
        lambda a, b: all(_same(a, b, name) for name in ("date", "value")),
        lambda a, b: "label" in a.cells and _same(a, b, "label"),
        lambda a, b: a.cells.get("date") == b.cells.get("date"),
        lambda a, b: _same(a, b, "value"),
        lambda a, b: len(old) == len(new) == 1,
    )
    for matches in alike:
        for before in list(old):
            if after := next((entry for entry in new if matches(before, entry)), None):
                old.remove(before)
                new.remove(after)
                if columns := _differing(before, after):
                    yield RowChange(before, after, columns)
    yield from (RowChange(entry, None) for entry in old)
    yield from (RowChange(None, entry) for entry in new)


def _differing(old: Entry, new: Entry) -> tuple[str, ...]:
    names = [name for name in {**new.cells, **old.cells} if name not in IDENTITY]
    names = [name for name in names if name not in _DESCRIPTIVE or (name in old.cells and name in new.cells)]
    return tuple(name for name in names if not _same(old, new, name))


def _same(old: Entry, new: Entry, name: str) -> bool:
    """Numbers go by value, to the last bit or two: a workbook keeps no trailing zeros.

    Digits that a float does not hold count too, unless they are nothing beside the row's uncertainty.
    """
    before, after = old.cells.get(name), new.cells.get(name)
    if not (isinstance(before, Number) and isinstance(after, Number)):
        return before == after
    close = math.isclose(before.value, after.value, rel_tol=5e-16)
    if not close or name not in ("value", "pilot_value"):
        return close
    stated = [cell.value for key in ("u", "u_a", "u_b") if isinstance(cell := new.cells.get(key), Number)]
    return float(abs(before.exact - after.exact)) <= 1e-9 * min(stated, default=0.0)
