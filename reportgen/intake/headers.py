"""Finding a table's header row, and what each of its cells says: a column, a unit, a coverage factor."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from functools import lru_cache

from reportgen import limits
from reportgen.errors import Place
from reportgen.intake import units
from reportgen.intake.grid import Cell, Line, Sheet, as_text
from reportgen.intake.numbers import is_number
from reportgen.intake.records import SIMULATED, Column, Settings
from reportgen.intake.synonyms import EXPANDED, SYNONYMS, UNSPECIFIED

_COVERAGE = re.compile(r"[,;]? ?(?:\b(?:for|at|with) )?(?<![A-Za-z])[kK] ?= ?([0-9]+(?:[.,][0-9]+)?)[,;]?")
_PROBABILITY = re.compile(r"[,;]? ?(?:p ?= ?)?9[59](?:[.,][0-9]+)? ?%[,;]?")
_BREAK = re.compile(r"[ _(\[/,]")
# A symbol such as x_i or u_i(C_x). That of a relative uncertainty is left, to be refused as a unit.
_SYMBOL = re.compile(r"[^\W\d_](?:_(?!r)[^\W_]{1,3}|[ᵢₓ])(?:\([^()]*\))?(?!\w)|[uU]\([^()]*\)")
_FIGURES = re.compile(r"[-.0-9]+")
_RELATIVE = re.compile(
    r"(?:(?<![^\W_])|(?<=\b[uU]))(?:relative|relativ|rel\.?)(?![^\W_])"
    r"|(?<=\b[uU])_?r(?![^\W_])|(?<=\(x\)) ?/ ?\|?x\|?(?!\w)",
    re.I,
)
_ONE_SIDE = re.compile(
    r"^[-+−](?!/)|[-+−₊₋⁺⁻]$|\([-+−]\)|(?<![^\W_])(?:plus|minus|upper|lower|high|low|pos|neg|left|right)$", re.I
)
# Where the unit or the coverage factor may begin.
_TAIL = re.compile(r" ?(?:[/(\[,]| in )")
_PLUS_MINUS = re.compile(r"\((?:±|\+/-)\)|±|\+/-")
_LONGEST = 200
_NO_SETTINGS = Settings()


@dataclass(frozen=True)
class Heading:
    """A header cell that names a known column."""

    text: str
    column: Column
    unit: str | None = None
    k: str | None = None
    probability: bool = False
    exact: bool = False
    relative: bool = False


@dataclass(frozen=True)
class Constant:
    """A label above the header, with the value that it gives a column throughout the sheet.

    `at` is the line and position of the value, and `written` how a header spells it.
    """

    heading: Heading
    cell: Cell
    place: Place
    written: str = ""
    at: tuple[int, int] = (0, 0)


@dataclass(frozen=True)
class Layout:
    """A sheet divided at its header row. `headings` has the known columns, by their position.

    A header of two rows has a `second_line`. Its upper row may put columns into `groups`, and may have `qualified` some
    of the lower titles. In a table of many measurands, the columns of this `measurand` are its `own`, and those of the
    others are `elsewhere`.
    """

    sheet: Sheet
    line: int
    titles: tuple[str, ...]
    headings: dict[int, Heading]
    above: Sequence[Line]
    body: Sequence[Line]
    second_line: int | None = None
    groups: Mapping[int, str] = field(default_factory=dict)
    qualified: int = 0
    measurand: Constant | None = None
    own: frozenset[int] = frozenset()
    elsewhere: frozenset[int] = frozenset()

    def title(self, position: int) -> str:
        """With the name of its group, where there are several."""
        group = self.groups.get(position, "") if len(set(self.groups.values())) > 1 else ""
        return f"{group}: {self.titles[position]}" if group else self.titles[position]

    def title_place(self, position: int) -> Place:
        return self.sheet.at(self.line, self.title(position), position)


def key(text: str) -> str:
    """A name as it is compared."""
    return re.sub(r"[\s_.:*{}$\\-]", "", unicodedata.normalize("NFKC", text).casefold())


def split_title(title: str) -> tuple[str, str]:
    """A title's name, and the unit or coverage factor after it.

    >>> split_title("u(Pb) / (mg/kg)"), split_title("U (k=2)"), split_title("10 V/1 V")
    (('u(Pb)', '/ (mg/kg)'), ('U', '(k=2)'), ('10 V/1 V', ''))
    """
    title = re.sub(r"(?<![(\[]) ?± ?(?=[^\s(])", " / ", title).replace("(± ", "(")
    for start in _TAIL.finditer(title, 1):
        tail = title[start.start() :].strip()
        rest = re.sub(r"\( *\)|\[ *\]", "", _PROBABILITY.sub("", _COVERAGE.sub("", tail))).strip()
        if not rest or units.is_unit(units.unbracketed(rest.removeprefix("in ").lstrip("/, "))):
            return title[: start.start()].strip(), tail
    return title, ""


class Vocabulary:
    """The names by which some columns are recognised."""

    def __init__(self, columns: Iterable[Column], settings: Settings = _NO_SETTINGS) -> None:
        self.settings = settings
        self.columns = {column.name: column for column in columns}
        self._names: dict[str, Column] = {}
        for names in (lambda c: SYNONYMS.get(c.name, ()), lambda c: c.synonyms, lambda c: (c.name,)):
            for column in self.columns.values():
                self._names |= {key(name): column for name in names(column) if name != EXPANDED}
        self._parsed = lru_cache(maxsize=4096)(self._mapped)
        self._ignored = {*map(_spelling, settings.ignore)}
        self._renamed: dict[str, str] = {}
        for title, name in settings.columns.items():
            if name == "ignore":
                self._ignored.add(_spelling(title))
            elif title in self.columns and not self._parse(name):  # written the other way round
                self._renamed[_spelling(name)] = title
            else:
                self._renamed[_spelling(title)] = name

    def ignores(self, title: str) -> bool:
        """Whether the settings declare a column, a measurand's columns or a row of this name to be no data."""
        return bool(self._ignored) and not self._ignored.isdisjoint(map(_spelling, (title, split_title(title)[0])))

    def names(self, cell: Cell, column: str) -> bool:
        """Whether a cell is a title of this column."""
        heading = self.heading(cell)
        return heading is not None and heading.column.name == column

    def is_name(self, text: str, *, of_result: bool = False) -> bool:
        """Whether a text is nothing but the name of a column; or of one that holds a value or an uncertainty."""
        if _spelling(text) in self._renamed:
            return True
        column = self._column(_RELATIVE.sub("", text).strip(" _"))
        wanted = column and (not of_result or column.kind == "uncertainty" or column.name == "value")
        return bool(wanted) and not self.is_one_sided(text)

    def is_one_sided(self, title: str) -> bool:
        """Whether a title is that of one side of an asymmetric uncertainty, as "U-" and "u lower" are."""
        name = split_title(title)[0].strip()
        rest = _ONE_SIDE.sub("", name).strip(" _")
        column = self._column(rest) if rest != name and not name.endswith(("+/-", "+-")) else None
        return column is not None and column.kind == "uncertainty"

    def nearest(self, title: str, absent: Iterable[str]) -> str:
        """The one of these columns that has the name most like a title."""
        wanted = set(absent)
        names = {name: column.name for name, column in self._names.items() if column.name in wanted}
        match = get_close_matches(key(split_title(title)[0]), names, n=1, cutoff=0.0)
        return names[match[0]] if match else ""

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
        merits = [
            (self._merit(cells) * (line < 0 or not sheet.across), -index) for index, (line, cells) in enumerate(top)
        ]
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
            positions = [position for position, cell in enumerate(cells) if cell != ""]
            filled = [cells[position] for position in positions]
            if is_comment(filled):
                continue
            while filled:
                label = filled.pop(0)
                name, _, value = as_text(label).partition(": ")
                if value and (heading := self.heading(name)) and heading.column.kind == "text":
                    at = (line, positions[-len(filled) - 1])
                    found.append(Constant(heading, value, layout.sheet.at(line, name), at=at))
                elif (heading := self.heading(label)) and filled and not self._is_label(filled):
                    at, cell = (line, positions[-len(filled)]), filled.pop(0)
                    if filled and not heading.unit and isinstance(filled[0], str) and units.is_unit(filled[0]):
                        heading = replace(heading, unit=as_text(filled.pop(0)))
                    found.append(Constant(heading, cell, layout.sheet.at(line, heading.text), at=at))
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

    def _mapped(self, cell: str) -> Heading | None:
        """The settings come first. A title that they rename keeps its own unit, unless they give one."""
        if not (self._renamed or self._ignored):
            return self._parse(cell)
        name, tail = split_title(cell)
        if self.ignores(cell):
            return None
        if (new := self._renamed.get(_spelling(cell)) or self._renamed.get(_spelling(name))) is None:
            return self._parse(cell)
        own = self._parse(new)
        heading = (own and not own.unit and self._parse(f"{new} {tail}".strip())) or own
        return heading and replace(heading, text=cell, exact=True)

    def _parse(self, cell: str) -> Heading | None:
        if self.is_one_sided(cell):
            return None
        if (plain := " ".join(_PLUS_MINUS.sub(" ", cell).split())) != cell and _PLUS_MINUS.search(cell):
            return (found := self._parse(plain)) and replace(found, text=cell)
        if "value" in self.columns and _RELATIVE.search(cell):
            rest = " ".join(re.sub(r"\( *\)|\[ *\]|_(?=\W|$)", "", _RELATIVE.sub("", cell)).split()).strip(" ,")
            if (inner := self._absolute(rest)) and inner.column.kind == "uncertainty":
                return replace(inner, text=cell, relative=True, exact=False)
        return self._absolute(cell)

    def _absolute(self, cell: str) -> Heading | None:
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
            typed = column.name == "u" and inner.column.name in ("u_a", "u_b")
            if typed or (column.name == UNSPECIFIED and inner.column.kind == "uncertainty"):
                return replace(inner, text=cell)
        if symbol := _SYMBOL.match(rest):
            return self._qualified(cell, column, rest[symbol.end() :].strip())
        if column.kind in ("text", "date", "dof"):
            return Heading(cell, column) if marked else None
        return Heading(cell, column, rest or None) if marked or (units.is_unit(rest) and not is_number(rest)) else None


def _spelling(title: str) -> str:
    """A title as the settings name it. Case counts only in a symbol, as between u and U."""
    packed = "".join(unicodedata.normalize("NFKC", title).split())
    return packed[:1] + packed[1:].casefold() if re.match(r"[uU](?![^\W\d_]{2})", packed) else packed.casefold()


def is_comment(cells: Sequence[Cell]) -> bool:
    """Whether a line begins with `#`."""
    return bool(cells) and isinstance(cells[0], str) and cells[0].startswith("#")


def says_simulated(lines: Sequence[Line]) -> bool:
    """Whether any of the lines carries the mark of simulated data."""
    return any(SIMULATED.casefold() in " ".join(map(as_text, cells)).casefold() for _, cells in lines)
