"""A table as it stands in a file, before anything is known of its columns."""

from __future__ import annotations

import datetime
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from reportgen import limits
from reportgen.errors import InputError, Place, Problem


@dataclass(frozen=True)
class Formula:
    """A formula whose result the workbook does not hold, or holds as a zero that may mean "not filled in"."""

    zero: bool = False


class Shown(float):
    """A stored number under a format. `shown` is the text that a person sees, and `full` the same with every digit.

    Both have any scaling and any unit of the format; it `means_more` than its digits if it has either.
    """

    full: str
    shown: str
    means_more: bool

    @classmethod
    def of(cls, value: float, full: str, shown: str, *, scaled: bool) -> Shown:
        cell = cls(value)
        cell.full, cell.shown, cell.means_more = full, shown, scaled or not re.fullmatch(r"[-+.0-9E]+", full)
        return cell


Cell = str | float | datetime.date | Formula
"""Text is trimmed, and an empty cell is "". A spreadsheet's error is its text, such as "#DIV/0!"."""
Line = tuple[int, Sequence[Cell]]
"""A row's number in the file, and its cells."""

DASHES = frozenset({"-", "–", "—", "−"})
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_ERROR = re.compile(r"#(?:N/A|NV|[A-ZÀ-Ü/0_]+[!?])|Err:\d+|#{3,}")


class Mark(NamedTuple):
    """What a cell shows besides its content. `rest` is its text without the part that is struck through."""

    hidden: bool = False
    struck: bool = False
    rest: Cell = ""
    comment: str = ""


class Face(NamedTuple):
    """For printing a cell, not for reading data: its text, or its value with a format's `code`; and if that is in the
    font Symbol."""

    value: str | float | datetime.date | datetime.time | datetime.timedelta
    code: str = ""
    symbol: bool = False


class Merge(NamedTuple):
    """The first and last line and position of cells that are merged into one."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass(frozen=True)
class Sheet:
    """The rows that hold something, of a workbook's sheet or of a text file (which has a `separator`).

    `marks` and `faces` are by line and position. A sheet that was turned over has minus the number of each column as
    a line, and `across` gives the file's line for each position.
    """

    place: Place
    lines: Sequence[Line]
    separator: str | None = None
    hidden: bool = False
    marks: Mapping[tuple[int, int], Mark] = field(default_factory=dict)
    merges: Sequence[Merge] = ()
    across: Sequence[int] = ()
    faces: Mapping[tuple[int, int], Face] = field(default_factory=dict)

    def at(self, line: int, column: str | None = None, position: int = 0) -> Place:
        """The place of a line, or of its cell at a `position` under the title `column`."""
        if line < 0:
            return Place(self.place.file, self.across[position], self.place.sheet, column_letter(-1 - line))
        return Place(self.place.file, line, self.place.sheet, column)


def column_letter(position: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    return (column_letter(position // 26 - 1) if position >= 26 else "") + chr(ord("A") + position % 26)


class CellError(Exception):
    """A cell cannot be read. The caller knows its place."""

    def __init__(self, message: str, mend: str = "") -> None:
        super().__init__(message, mend)
        self.message, self.mend = message, mend

    def problem(self, place: Place, lab: str | None = None) -> Problem:
        return Problem(place, self.message, self.mend, lab)


class HeaderError(CellError):
    """What is wrong is the header of the cell's column, so it is reported once and not for every row."""


def tidy(text: str) -> str:
    """Text without invisible characters, and with one plain space for each run of any spaces."""
    return " ".join((text if text.isprintable() else _INVISIBLE.sub("", text)).split())


def as_text(cell: Cell) -> str:
    """A cell as a person reads it. A spreadsheet's number has at most 15 significant digits, as on the screen."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, Shown):
        return cell.full
    if isinstance(cell, Formula):
        return "0" if cell.zero else ""
    return cell.isoformat() if isinstance(cell, datetime.date) else f"{cell:.15g}"


def quoted(cell: Cell, longest: int = 60) -> str:
    """A cell for an error message."""
    text = as_text(cell)
    return f"'{text}'" if len(text) <= longest else f"'{text[: longest - 3]}…'"


def is_error(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.startswith(("#", "Err:")) and bool(_ERROR.fullmatch(cell))


def require_result(cell: Cell) -> None:
    """Refuse a cell that stands for a calculation which failed or was never made."""
    if isinstance(cell, Formula) and not cell.zero:
        mend = "Open the workbook in Excel or LibreOffice, recalculate and save it; or type the number."
        raise CellError("The cell holds a formula with no stored result.", mend)
    if is_error(cell):
        raise CellError(f"The cell holds the spreadsheet error {cell}.", "Mend its formula, or type the number.")


def require_size(place: Place, rows: int, columns: int, cells_before: int = 0) -> None:
    """Refuse a table beyond the limits."""
    for count, limit, what in (
        (rows, limits.MAX_ROWS, "rows"),
        (columns, limits.MAX_COLUMNS, "columns"),
        (rows * columns + cells_before, limits.MAX_CELLS, "cells"),
    ):
        if count > limit:
            message = f"The table exceeds the limit of {limit} {what}."
            raise InputError(Problem(place, message, "Delete stray cells far from the data, or split the file."))
