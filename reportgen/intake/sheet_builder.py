"""A workbook's sheet, gathered cell by cell within the limits, whichever format it comes from."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from reportgen import limits
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.formats import formatted, shows_nothing
from reportgen.intake.grid import Cell, Face, Mark, Merge, Sheet, require_size, tidy
from reportgen.intake.symbol_font import from_symbol

_RAISED = str.maketrans("0123456789+-−–", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻⁻")


class Run(NamedTuple):
    """A piece of a cell's text that has one font."""

    text: str
    struck: bool = False
    raised: bool = False
    symbol: bool = False


class SheetBuilder:
    """Rows count from 1 and positions from 0. `cells_before` is the size of the workbook's earlier sheets."""

    def __init__(self, place: Place, cells_before: int) -> None:
        self.place, self._cells_before = place, cells_before
        self.merges: list[Merge] = []
        self._rows: dict[int, dict[int, Cell]] = {}
        self._marks: dict[tuple[int, int], Mark] = {}
        self.faces: dict[tuple[int, int], Face] = {}
        self._height = self._width = 0

    @property
    def cells_so_far(self) -> int:
        return self._cells_before + self._height * self._width

    def reach(self, line: int, position: int) -> None:
        if line > self._height or position >= self._width:
            self._height, self._width = max(line, self._height), max(position + 1, self._width)
            require_size(self.place, self._height, self._width, self._cells_before)

    def add(
        self,
        line: int,
        position: int,
        content: Cell | list[Run],
        *,
        hidden: bool = False,
        struck: bool = False,
        comment: str = "",
        face: Face | None = None,
    ) -> None:
        if isinstance(content, list) and any(run.symbol for run in content):
            runs = (run._replace(text=from_symbol(run.text)) if run.symbol else run for run in content)
            face = Face(_joined(run for run in runs if not run.struck))
        if face:
            self.faces[line, position] = face
        cell, rest = (
            (_joined(content), _joined(r for r in content if not r.struck))
            if isinstance(content, list)
            else (content, "")
        )
        struck = cell != rest if isinstance(content, list) else struck
        if cell != "":
            self.reach(line, position)
            self._rows.setdefault(line, {})[position] = cell
        if comment or (cell != "" and (hidden or struck)):
            self._marks[line, position] = Mark(hidden and cell != "", struck, rest, tidy(comment))

    def add_stored(
        self,
        line: int,
        position: int,
        value: object,
        code: str,
        *,
        hidden: bool,
        struck: bool,
        comment: str,
        symbol: bool,
    ) -> None:
        """A value as a library gives it, under one of Excel's number formats."""
        content: Cell | list[Run]
        if isinstance(value, bool):
            content = str(value).upper()
        elif isinstance(value, int | float):
            content, hidden = formatted(float(value), code), hidden or shows_nothing(float(value), code)
        elif isinstance(value, datetime.date):
            content = value.date() if isinstance(value, datetime.datetime) else value
        else:
            content = value if isinstance(value, list) else tidy(str("" if value is None else value))
        face = Face(content, "", symbol) if symbol and isinstance(content, str) else None
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            face = Face(value, code, symbol)
        elif isinstance(content, float) and isinstance(value, int | float) and (symbol or code != "General"):
            face = Face(float(value), code, symbol)
        self.add(line, position, content, hidden=hidden, struck=struck, comment=comment, face=face)

    def sheet(self, *, hidden: bool) -> Sheet:
        lines = [(line, [row.get(n, "") for n in range(self._width)]) for line, row in sorted(self._rows.items())]
        return Sheet(self.place, lines, hidden=hidden, marks=self._marks, merges=tuple(self.merges), faces=self.faces)


def require_few_sheets(count: int, name: str) -> None:
    if count > limits.MAX_SHEETS:
        message = f"The workbook exceeds the limit of {limits.MAX_SHEETS} sheets."
        raise InputError(Problem(Place(name), message, "Split it."))


def _joined(runs: Iterable[Run]) -> str:
    """Raised digits become Unicode's, and any other raised text follows a ^."""

    def written(run: Run) -> str:
        if not run.raised or not run.text.strip():
            return run.text
        return run.text.translate(_RAISED) if re.fullmatch(r"[-+−–0-9\s]+", run.text) else f"^{run.text}"

    return tidy("".join(map(written, runs)))
