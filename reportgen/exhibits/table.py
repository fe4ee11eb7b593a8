"""A table, free of any output format."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from reportgen.exhibits.text import Text


@dataclass(frozen=True)
class Column:
    """A column's header and alignment. Neighbours with the same `group` share a header above their own.

    `left` columns may wrap. Cells of a `decimal` column that are numbers (with "−" and narrow no-break spaces
    between groups of digits) line up on the decimal mark; any other cell in it is centred.
    """

    header: Text
    align: Literal["left", "center", "decimal"] = "decimal"
    group: Text = ""


@dataclass(frozen=True)
class Explanation:
    """How a row arises. Only a format that can fold it away (HTML) shows it; its tables are not numbered or filed."""

    title: Text
    parts: tuple[Text | Table, ...]


@dataclass(frozen=True, kw_only=True)
class Table:
    """`name` is its label and, in `tables/`, its file name. A table without a caption is not numbered or filed.

    A table too wide for the page turns to landscape, then splits between groups of columns into panels that each
    repeat the first `key_columns`. `rules` lists the rows that have a thin rule above them. A `grid` table is one to
    fill in by hand: full width, every cell boxed and tall enough to write in. `explanations` has one entry a row,
    or none. `marks` ("Simulated data") are shown where the table stands as a file of its own.
    """

    name: str
    caption: Text = ""
    columns: tuple[Column, ...]
    rows: tuple[tuple[Text, ...], ...]
    notes: tuple[Text, ...] = ()
    key_columns: int = 1
    rules: tuple[int, ...] = ()
    # The rows that stand out, in bold type, with their numbers still in line.
    strong: tuple[int, ...] = ()
    # With these words, HTML shows them alone until the reader opens the table.
    folded: Text = ""
    grid: bool = False
    explanations: tuple[Explanation | None, ...] = ()
    marks: tuple[str, ...] = ()
    number: str = ""


def without_empty_columns(table: Table) -> Table:
    """The table without the columns that no row fills."""
    kept = [index for index in range(len(table.columns)) if not table.rows or any(row[index] for row in table.rows)]
    rows = tuple(
        zip(*(column for index, column in enumerate(zip(*table.rows, strict=True)) if index in kept), strict=True)
    )
    return replace(table, columns=tuple(table.columns[index] for index in kept), rows=rows)


def stacked(tables: Sequence[tuple[Text, Table]], heading: Text, name: str, caption: Text) -> Table:
    """Labelled tables as one, with all their columns and the label before each row."""
    columns = tuple(
        dict.fromkeys(c for _, table in sorted(tables, key=lambda t: -len(t[1].columns)) for c in table.columns)
    )
    rows = tuple(
        (label, *(dict(zip(table.columns, row, strict=True)).get(column, "") for column in columns))
        for label, table in tables
        for row in table.rows
    )
    notes = tuple(dict.fromkeys(note for _, table in tables for note in table.notes))
    return Table(name=name, caption=caption, columns=(Column(heading), *columns), rows=rows, notes=notes, key_columns=2)
