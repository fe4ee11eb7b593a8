"""Lines and tables on standard output. Text is never read as markup, and no number is cut or wrapped."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator, Sequence

from rich.cells import cell_len
from rich.console import Console
from rich.text import Text as Literal

from reportgen.cli.messages import printable
from reportgen.exhibits.plain import plain
from reportgen.exhibits.powers import factored
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Text

_GAP = "  "
_LABEL = 18
_NARROWEST = 16
_NO_BREAK = str.maketrans("\u00a0\u202f", "  ")


class Terminal:
    """A table wider than the window is split into panels that each repeat its first column."""

    def __init__(self) -> None:
        self._console = Console(highlight=False, soft_wrap=True)
        self._width = max(self._console.width, 40) if self._console.is_terminal else 80
        self._blank = True

    def heading(self, text: Text) -> None:
        self._space()
        for line in _wrapped(_bare(text), self._width):
            self._print(line, "bold")

    def line(self, text: Text) -> None:
        for line in _wrapped(_bare(text), self._width):
            self._print(line)

    def field(self, label: str, text: Text) -> None:
        for index, line in enumerate(_wrapped(_bare(text), self._width - _LABEL)):
            self._print(("" if index else label).ljust(_LABEL) + line)

    def table(self, table: Table) -> None:
        table = factored(table)
        columns = [
            _aligned(column, [_bare(row[index]) for row in table.rows]) for index, column in enumerate(table.columns)
        ]
        last = table.columns[-1].align == "left"
        for number, panel in enumerate(self._panels(columns, last)):
            self._space()
            self._panel(_filled_rows(panel) if number else panel, last and panel[-1] is columns[-1])
        self._space()
        for note in table.notes:
            self.line(note)

    def _panels(self, columns: Sequence[list[str]], last_wraps: bool) -> Iterator[list[list[str]]]:
        panel = [columns[0]]
        for column in columns[1:]:
            needed = min(_width(column), _NARROWEST) if last_wraps and column is columns[-1] else _width(column)
            if len(panel) > 1 and _start(panel) + needed > self._width:
                yield panel
                panel = [columns[0]]
            panel.append(column)
        yield panel

    def _panel(self, panel: Sequence[list[str]], last_wraps: bool) -> None:
        start = _start(panel[:-1])
        room = max(self._width - start, _NARROWEST)
        end = min(_width(panel[-1]), room) if last_wraps else _width(panel[-1])
        widths = [_width(column) for column in panel[:-1]]
        for index, (*cells, final) in enumerate(zip(*panel, strict=True)):
            opening = "".join(cell + " " * (w - cell_len(cell)) + _GAP for cell, w in zip(cells, widths, strict=True))
            for more, part in enumerate(_wrapped(final, room) if last_wraps else [final]):
                self._print((" " * start if more else opening) + part, "" if index else "bold")
            if not index:
                self._print("─" * (start + end), "dim")

    def _space(self) -> None:
        if not self._blank:
            self._print("")

    def _print(self, line: str, style: str = "") -> None:
        self._console.print(Literal(line.translate(_NO_BREAK).rstrip(), style))
        self._blank = not line


def _filled_rows(panel: Sequence[list[str]]) -> list[list[str]]:
    """Without the rows that hold nothing but their first cell."""
    rows = [row for row in zip(*panel, strict=True) if "".join(row[1:]).strip()]
    return [list(column) for column in zip(*rows, strict=True)]


def _bare(text: Text) -> str:
    return re.sub(r"[\t\n]", " ", printable(plain(text)))


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False) or [""]


def _width(column: Sequence[str]) -> int:
    return max(map(cell_len, column))


def _start(columns: Sequence[Sequence[str]]) -> int:
    """Where the column after these begins."""
    return sum(_width(column) + len(_GAP) for column in columns)


def _aligned(column: Column, cells: Sequence[str]) -> list[str]:
    """The header and the cells, with numbers lined up on the decimal mark."""
    header = _bare(column.header)
    if column.align == "left":
        return [header, *cells]
    fractions = [len(cell) - len(cell.partition(".")[0]) for cell in cells]
    longest = max(fractions, default=0)
    padded = [header, *(cell + " " * (longest - own) for cell, own in zip(cells, fractions, strict=True))]
    width = _width(padded)
    return [" " * (width - cell_len(cell)) + cell for cell in padded]
