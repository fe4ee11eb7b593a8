"""Finding a table's header row, and what each of its cells says: a column, a unit, a coverage factor."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache

from reportgen import limits
from reportgen.errors import Place
from reportgen.intake import units
from reportgen.intake.grid import Cell, Line, Sheet, as_text
from reportgen.intake.numbers import is_number
from reportgen.intake.records import SIMULATED, Column
from reportgen.intake.synonyms import EXPANDED, SYNONYMS, UNSPECIFIED
from reportgen.record import record

_COVERAGE = re.compile(r"[,;]? ?(?:\b(?:for|at|with) )?(?<![A-Za-z])[kK] ?= ?([0-9]+(?:[.,][0-9]+)?)[,;]?")
_PROBABILITY = re.compile(r"[,;]? ?(?:p ?= ?)?9[59](?:[.,][0-9]+)? ?%[,;]?")
_BREAK = re.compile(r"[ _(\[/,]")
# A symbol such as x_i or u_i(C_x). That of a relative uncertainty is left, to be refused as a unit.
_SYMBOL = re.compile(r"[^\W\d_](?:_(?!r)[^\W_]{1,3}|[ᵢₓ])(?:\([^()]*\))?(?!\w)|[uU]\([^()]*\)")
_FIGURES = re.compile(r"[-.0-9]+")
_LONGEST = 200


@record
class Heading:
    """A header cell that names a known column."""

    text: str
    column: Column
    unit: str | None = None
    k: str | None = None
    probability: bool = False
    exact: bool = False


@record
class Constant:
    """A label above the header, with the value that it gives a column throughout the sheet."""

    heading: Heading
    cell: Cell
    place: Place


@record
class Layout:
    """A sheet divided at its header row. `headings` has the known columns, by their position."""

    sheet: Sheet
    line: int
    titles: tuple[str, ...]
    headings: dict[int, Heading]
    above: Sequence[Line]
    body: Sequence[Line]


def key(text: str) -> str:
    """A name as it is compared."""
    return re.sub(r"[\s_.:*{}$\\-]", "", unicodedata.normalize("NFKC", text).casefold())


class Vocabulary:
    """The names by which some columns are recognised."""

    def __init__(self, columns: Iterable[Column]) -> None:
        self.columns = {column.name: column for column in columns}
        self._names: dict[str, Column] = {}
        for names in (lambda c: SYNONYMS.get(c.name, ()), lambda c: c.synonyms, lambda c: (c.name,)):
            for column in self.columns.values():
                self._names |= {key(name): column for name in names(column) if name != EXPANDED}
        self._parsed = lru_cache(maxsize=4096)(self._parse)

    def heading(self, cell: Cell) -> Heading | None:
        """What a cell says as a header, if it names a known column."""
        if not isinstance(cell, str) or not 0 < len(cell) <= _LONGEST:
            return None
        return self._parsed(cell)

    def score(self, cells: Sequence[Cell]) -> int:
        """How many known columns a line names."""
        return len({heading.column.name for heading in map(self.heading, cells[: limits.MAX_COLUMNS]) if heading})

    def layout(self, sheet: Sheet) -> Layout | None:
        """Divide a sheet at the first of the lines that name the most columns, if any names one."""
        top = sheet.lines[: limits.MAX_LINES_ABOVE_HEADER + 1]
        merits = [(self._merit(cells), -index) for index, (_, cells) in enumerate(top)]
        if not merits or not max(merits)[0]:
            return None
        index = -max(merits)[1]
        line, cells = top[index]
        headings = {position: heading for position, cell in enumerate(cells) if (heading := self.heading(cell))}
        titles = tuple(map(as_text, cells))
        return Layout(sheet, line, titles, headings, sheet.lines[:index], sheet.lines[index + 1 :])

    def constants(self, layout: Layout) -> list[Constant]:
        """The pairs of a label and a value above the header: in two cells, or in one as `Laboratory: PTB`."""
        found = []
        for line, cells in layout.above:
            filled = [cell for cell in cells if cell != ""]
            if is_comment(filled):
                continue
            while filled:
                label = filled.pop(0)
                name, _, value = as_text(label).partition(": ")
                if value and (heading := self.heading(name)) and heading.column.kind == "text":
                    found.append(Constant(heading, value, layout.sheet.at(line, name)))
                elif (heading := self.heading(label)) and filled and not self._is_label(filled):
                    cell = filled.pop(0)
                    if filled and not heading.unit and isinstance(filled[0], str) and units.is_unit(filled[0]):
                        heading = replace(heading, unit=as_text(filled.pop(0)))
                    found.append(Constant(heading, cell, layout.sheet.at(line, heading.text)))
        return found

    def _is_label(self, cells: Sequence[Cell]) -> bool:
        return as_text(cells[0]).endswith(":") or (len(cells) > 1 and self.heading(cells[0]) is not None)

    def _merit(self, cells: Sequence[Cell]) -> int:
        """A row of labels and values names columns too, but a header has its names side by side."""
        named = [self.heading(cell) is not None for cell in cells[: limits.MAX_COLUMNS] if cell != ""]
        if not any(named):
            return 0
        paired = len(named) > 1 and not any(named[1::2]) and all(named[::2])
        measured = any(h.column.name == "value" for h in map(self.heading, cells[: limits.MAX_COLUMNS]) if h)
        if paired and not measured:
            return 1
        return 2 * self.score(cells) + (not is_comment(cells))

    def _parse(self, cell: str) -> Heading | None:
        if _FIGURES.fullmatch(cell) and cell.replace("-", "").replace(".", "") not in self._names:
            return None  # as most cells are, in the rows that are searched for the header
        text, k = re.sub(r"\b([123]) ?(?:σ|sigma)\b|(?<=_)k([123])\b", r"k=\1\2", cell.lstrip("# ").rstrip(": ")), None
        if stated := _COVERAGE.search(text):
            text, k = _COVERAGE.sub(" ", text), stated[1]
        text, probabilities = _PROBABILITY.subn(" ", text)
        text = re.sub(r"\( *\)|\[ *\]", "", text).strip()
        for end in [len(text), *(match.start() for match in reversed(list(_BREAK.finditer(text))))]:
            if (column := self._column(text[:end])) and (heading := self._qualified(cell, column, text[end:].strip())):
                if probabilities and EXPANDED in self.columns and column.name in ("u", UNSPECIFIED):
                    heading = replace(heading, column=self.columns[EXPANDED])
                return replace(heading, k=k, probability=bool(probabilities), exact=key(text[:end]) == key(column.name))
        return None

    def _column(self, label: str) -> Column | None:
        column = self._names.get(key(label))
        symbol = re.fullmatch(r"U[_ ]?[cix]?(?:\(.*\))?", unicodedata.normalize("NFKC", label).strip(" $*"), re.I)
        if column and column.name == "u" and symbol and symbol[0].startswith("U"):
            return self.columns.get(EXPANDED)
        return column

    def _qualified(self, cell: str, column: Column, rest: str) -> Heading | None:
        """The heading, if what follows the column's name is its symbol, a unit or a remark in brackets."""
        if not rest:
            return Heading(cell, column)
        marked = rest[0] in "([/," or rest.startswith("in ")
        rest = units.unbracketed(rest.removeprefix("in ").lstrip("/,_ "))
        if column.unit and units.factor(rest, column.unit) is not None:
            return Heading(cell, column, rest or None)
        if re.match("[x×*·] ?10", rest):
            return Heading(cell, column, rest)
        if inner := self.heading(rest):
            # "Standard uncertainty U" is what its words say; "Uncertainty U" is what its symbol says.
            worded = len(cell) - len(rest) > len("u(x_i) ") and {inner.column.name, column.name} == {"u", EXPANDED}
            if inner.column == column or worded:
                return replace(inner, text=cell, column=column)
            if column.name == UNSPECIFIED and inner.column.kind == "uncertainty":
                return replace(inner, text=cell)
        if symbol := _SYMBOL.match(rest):
            return self._qualified(cell, column, rest[symbol.end() :].strip())
        if column.kind in ("text", "date", "dof"):
            return Heading(cell, column) if marked else None
        return Heading(cell, column, rest or None) if marked or (units.is_unit(rest) and not is_number(rest)) else None


def is_comment(cells: Sequence[Cell]) -> bool:
    """Whether a line begins with `#`."""
    return bool(cells) and isinstance(cells[0], str) and cells[0].startswith("#")


def says_simulated(lines: Sequence[Line]) -> bool:
    """Whether any of the lines carries the mark of simulated data."""
    return any(SIMULATED.casefold() in " ".join(map(as_text, cells)).casefold() for _, cells in lines)
