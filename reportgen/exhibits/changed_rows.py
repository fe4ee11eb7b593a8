"""Rows of data that changed, old beside new, with the digits they were reported with."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence

from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import header, unit_text
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.history.row_changes import RowChange
from reportgen.history.state import Entry, has_unit, is_measured
from reportgen.intake.records import LIMIT, Number

_PARTS = {"real": "real part", "imaginary": "imaginary part", "reference": "reference value"}
_PARTS |= {"magnitude": "magnitude", "response": "response"}
_NAMES: dict[str, Text] = {
    "u": Math("u"),
    "U": Math("U"),
    "k": Math("k"),
    "u_a": Math(r"u_\mathrm{A}"),
    "u_b": Math(r"u_\mathrm{B}"),
    "dof": Math(r"\nu"),
    "r": Math("r"),
    "angle": "Phase/°",
    "u_angle": "Uncertainty of the phase/°",
    **{f"u_{part}": f"Uncertainty of the {words}" for part, words in _PARTS.items()},
}
_PLACES = {
    "label": "{}",
    "other": "pair with {}",
    "loop": "loop {}",
    "standard": "{}",
    "phase": "{}",
    "quantity": "{}",
    "date": "{}",
}
_FEW = 3


def rows_table(name: str, rows: Sequence[RowChange], old: str, new: str, *, brief: bool = False) -> Table:
    """A line for each changed cell. If `brief`, the many rows that a laboratory adds or withdraws are only counted."""
    counts = Counter(map(_batch, rows))
    lines: list[tuple[Text, ...]] = []
    for row in rows:
        count = counts[_batch(row)]
        if not brief or row.columns or 0 < count <= _FEW:
            lines += _lines(row)
        elif count:
            what = f"{count} {'lines of its budget' if row.entry.kind == 'budgets' else 'rows'}"
            lines.append(
                (row.entry.lab, "", what, *((numbers.NONE, "added") if row.new else ("reported", "withdrawn")))
            )
            counts[_batch(row)] = 0
    columns = (
        Column("Laboratory", "left"),
        Column("Row", "left"),
        Column("Quantity", "left"),
        Column(old),
        Column(new),
    )
    return without_empty_columns(Table(name=name, columns=columns, rows=tuple(lines)))


def _batch(row: RowChange) -> tuple[object, ...]:
    return row.entry.lab, row.entry.kind, row.old is None, row.new is None


def _lines(row: RowChange) -> Iterator[tuple[Text, ...]]:
    """A standard uncertainty is left out where it follows from the other lines."""
    entry = row.entry
    place = ", ".join(text.format(entry.cells[name]) for name, text in _PLACES.items() if name in entry.cells)
    whole = [name for name in entry.cells if is_measured(name) or name in ("half_width", "contribution")]
    names = row.columns or whole
    expanded = "U" in names and all("U" in side.cells for side in (row.old, row.new) if side)
    follows = expanded or ({"u_a", "u_b"} <= entry.cells.keys() and any(n in names for n in ("u_a", "u_b")))
    for name in sorted((n for n in names if n != "u" or not follows), key=lambda name: name != "value"):
        quantity = _NAMES.get(name) or name.replace("_", " ").capitalize()
        unit = entry.cells.get("unit", "") if entry.kind != "budgets" and "unit" not in row.columns else ""
        yield (
            entry.lab,
            f"Budget: {place}" if entry.kind == "budgets" else place,
            header(quantity, str(unit)) if has_unit(name) else quantity,
            _cell(row.old, name) if row.old else numbers.NONE,
            _cell(row.new, name) if row.new else "removed" if entry.kind == "budgets" else "withdrawn",
        )


def _cell(entry: Entry, name: str) -> Text:
    cell = entry.cells.get(name, numbers.NONE)
    if isinstance(cell, Number):
        sign = entry.cells.get(LIMIT) if name == "value" else None
        return f"{sign}{numbers.THIN}" * bool(sign) + numbers.reported(cell)
    return unit_text(cell) or cell if name == "unit" else cell
