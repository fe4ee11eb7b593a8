"""A table as it stands in a file, before anything is known of its columns."""

from __future__ import annotations

import datetime
import re
from collections.abc import Sequence

from reportgen import limits
from reportgen.errors import InputError, Place, Problem
from reportgen.record import record


@record
class Formula:
    """A formula whose result the workbook does not hold, or holds as a zero that may mean "not filled in"."""

    zero: bool = False


Cell = str | float | datetime.date | Formula
"""Text is trimmed, and an empty cell is "". A spreadsheet's error is its text, such as "#DIV/0!"."""
Line = tuple[int, Sequence[Cell]]
"""A row's number in the file, and its cells."""

DASHES = frozenset({"-", "–", "—", "−"})
_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b-\u200f\u202a-\u202e\u2060\ufeff]")
_ERROR = re.compile(r"#(?:N/A|NV|[A-ZÀ-Ü/0_]+[!?])|Err:\d+|#{3,}")


@record
class Sheet:
    """The rows that hold something, of a workbook's sheet or of a text file (which has a `separator`)."""

    place: Place
    lines: Sequence[Line]
    separator: str | None = None
    hidden: bool = False

    def at(self, line: int, column: str | None = None) -> Place:
        return Place(self.place.file, line, self.place.sheet, column)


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
    if isinstance(cell, Formula):
        return "0" if cell.zero else ""
    return cell.isoformat() if isinstance(cell, datetime.date) else f"{cell:.15g}"


def quoted(cell: Cell) -> str:
    """A cell for an error message."""
    text = as_text(cell)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}…'"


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
