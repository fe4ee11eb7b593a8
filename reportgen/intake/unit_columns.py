"""Columns that hold the unit of one other column, as in the row `10 | mg | 500 | µg`."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from reportgen.intake import units
from reportgen.intake.grid import Cell, Shown, as_text
from reportgen.intake.headers import Layout, key
from reportgen.intake.numbers import is_number

_UNIT_OF = re.compile(r"(?:units?(?: of| for)?[ _(]+(.+?)\)?|(.+?)[ _]units?)", re.IGNORECASE)


def unit_columns(layout: Layout) -> dict[int, int]:
    """The position of each such column, by that of its numbers.

    It is titled after them, or stands to their right with no title or as one of several called "unit".
    """
    measured = {n: h for n, h in layout.headings.items() if h.column.kind in ("number", "uncertainty")}
    called_unit = [n for n, heading in layout.headings.items() if heading.column.name == "unit"]
    found: dict[int, int] = {}
    for position, title in enumerate((*layout.titles, "")):
        if named := _UNIT_OF.fullmatch(title):
            name = key(named[1] or named[2])
            found |= {n: position for n, h in measured.items() if name in (key(h.text), key(h.column.name))}
        elif position - 1 in measured and (not title or (position in called_unit and len(called_unit) > 1)):
            texts = {as_text(cells[position]) for _, cells in layout.body if position < len(cells)} - {""}
            if texts and all(units.is_unit(text) and not is_number(text) for text in texts):
                found[position - 1] = position
    return found


def with_units(cells: Sequence[Cell], columns: Mapping[int, int]) -> Sequence[Cell]:
    """A row with each of those units after its number."""
    joined = list(cells)
    for number, position in columns.items():
        if max(number, position) < len(cells) and (unit := as_text(cells[position])) and (cell := cells[number]) != "":
            if isinstance(cell, float):
                shown = cell.shown if isinstance(cell, Shown) else as_text(cell)
                joined[number] = Shown.of(cell, f"{as_text(cell)} {unit}", f"{shown} {unit}", scaled=False)
            elif isinstance(cell, str):
                joined[number] = f"{cell} {unit}"
    return joined
