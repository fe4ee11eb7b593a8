"""Rows of data files as they were reported."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import chain

from reportgen.evaluation.relative import SIZE
from reportgen.exhibits import complex_plane, numbers
from reportgen.exhibits.quantities import amount, header
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import FORMULA, LIMIT, Number, Row

_GROUPING = ("loop", "lab", "standard", "phase")
_LONG = 5


def rows_table(
    subject: Subject, rows: Sequence[Row], name: str, caption: Text = "", *, places: bool = False, whole: bool = False
) -> Table:
    """Every known column that the rows fill. With `places`, also where each row stands in its file.

    A condition that is the same in every row of a long table is stated once, below it, unless that is to be `whole`.
    """
    subject = subject.as_reported if any("standard" in row for row in rows) else subject
    columns = _columns(subject, rows)
    recorded = subject.definition.recorded(subject.measurand)
    notes: list[Text] = []
    present = {*_keys(rows)}
    texts = {key: _cells(rows, key) if key in present else [""] * len(rows) for key in columns}
    for key, item in recorded.items():
        cells = set(texts[key])
        if len(cells) == 1 and any(cells) and len(rows) > _LONG and not whole:
            same = cells.pop() if item.text else amount(cells.pop(), item.unit or subject.measurand.unit)
            notes.append((f"{item.name}: ", same, " in every row."))
            del columns[key]
        elif any(cells) and item.symbol:
            notes.append((Math(item.symbol), f": {item.name[0].lower()}{item.name[1:]}."))
    sources = [str(row.place) if places else "" for row in rows]
    body = tuple(zip(*(texts[key] for key in columns), sources, strict=True))
    groups = [tuple(map(row.cells.get, _GROUPING)) for row in rows]
    grouped = 2 * len(set(groups)) <= len(groups)
    table = Table(
        name=name,
        caption=caption,
        columns=(*columns.values(), Column("Source", "left")),
        rows=body,
        notes=tuple(notes),
        rules=tuple(index for index in range(1, len(rows)) if grouped and groups[index] != groups[index - 1]),
    )
    return without_empty_columns(table)


def _columns(subject: Subject, rows: Sequence[Row]) -> dict[str, Column]:
    measurand = subject.measurand
    single = all(len(result.rows) == 1 for result in subject.results.every.values()) and "standard" not in _keys(rows)
    symbol = "D" if measurand.reference.as_published else subject.x
    recorded = {
        key: Column(item.name, "left")
        if item.text
        else Column(header(Math(item.symbol) if item.symbol else item.name, item.unit or measurand.unit))
        for key, item in subject.definition.recorded(measurand).items()
    }
    known = {
        "loop": Column("Loop", "left"),
        "lab": Column("Laboratory", "left"),
        "label": Column("Label", "left"),
        "standard": Column("Standard", "left"),
        "phase": Column("Series", "left"),
        "date": Column("Date", "center"),
        "method": Column("Method", "left"),
        **recorded,
        "value": subject.column(f"{symbol}_i") if single else subject.column("y"),
        "u_a": subject.column(r"u_\mathrm{A}"),
        "u_b": subject.column(r"u_\mathrm{B}"),
        "u": subject.column("u_i" if single else "u"),
        "U": subject.column("U_i" if single else "U"),
        "u_correction": subject.column("v"),
        "pilot_value": subject.column(r"y_\mathrm{P}"),
        "u_pilot": subject.column(r"u_\mathrm{P}"),
        "k": Column(Math("k")),
        "dof": Column(Math(r"\nu_i" if single else r"\nu")),
        "visits": Column("Visits"),
    }
    x = f"{symbol}_i"
    further = {
        **dict(
            zip(("real", "u_real", "imaginary", "u_imaginary", "r"), complex_plane.columns(subject, x), strict=True)
        ),
        "magnitude": subject.column(f"|{x}|"),
        "u_magnitude": subject.column(f"u(|{x}|)"),
        "angle": Column(header(Math(r"\varphi_i"), "°")),
        "u_angle": Column(header(Math(r"u(\varphi_i)"), "°")),
        "reference": subject.column(subject.x + r"_{\mathrm{R},i}"),
        "u_reference": subject.column(f"u({subject.x}" + r"_{\mathrm{R},i})"),
        "response": Column(Math("y_i")),
        "u_response": Column(Math("u(y_i)")),
        SIZE: subject.column("y_0"),
        FORMULA: Column("Stated as", "left"),
        "use": Column("Use", "left"),
    }
    further["r"] = further.pop("r")
    known |= {key: column for key, column in further.items() if key not in known}
    others = {
        key: Column(header(key, measurand.unit))
        for key in _keys(rows)
        if key not in (*known, "measurand", "unit", LIMIT)
    }
    return known | others


def _keys(rows: Sequence[Row]) -> dict[str, None]:
    return dict.fromkeys(chain.from_iterable(row.cells for row in rows))


def _cells(rows: Sequence[Row], key: str) -> list[str]:
    """A column."""
    cells = ["" if key == "u" and _follows(row) else row.cells.get(key, "") for row in rows]
    texts = [numbers.reported(cell) if isinstance(cell, Number) else str(cell) for cell in cells]
    signs = (f"{row.limit}{numbers.THIN}" if key == "value" and row.limit else "" for row in rows)
    return [sign + text for sign, text in zip(signs, texts, strict=True)]


def _follows(row: Row) -> bool:
    """Whether the combined uncertainty follows from what the row reports, and so is left out."""
    if "U" in row.cells:
        return True
    parts = "u_a" in row.cells and "u_b" in row.cells
    return parts and math.isclose(math.hypot(row.value("u_a"), row.value("u_b")), row.value("u"))
