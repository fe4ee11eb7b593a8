"""What a template prints besides its own words: placeholders for values, and marks that say where a line was written.

Both are spelt with Unicode's noncharacters, which mean nothing to Markdown and are refused in templates. A value may
hold them freely, since it waits in a `Store` and is never scanned.
"""

from __future__ import annotations

import re
from bisect import bisect_right
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from reportgen.document.nodes import Block, Paragraph
from reportgen.document.walk import find
from reportgen.errors import Place, Problem
from reportgen.exhibits.text import Text

TEXT, BLOCKS, _LINE, _END = "\ufdd0\ufdd1\ufdd2\ufdd3"
# Stands for an empty value, so that the line holding it is not a blank line that ends a paragraph.
NOTHING = "\ufdd4"

PLACEHOLDER = re.compile(f"([{TEXT}{BLOCKS}][0-9]+{_END})")
_LINE_MARK = re.compile(f"{_LINE}([^{_END}]*){_END}")
_BLANK = re.compile(f"[ {NOTHING}]+")
_LAST_BREAK = re.compile(rf"\n((?:{_LINE}[^{_END}]*{_END})*)\Z")


class Mistake(Exception):
    """Something wrong in a template, raised where its file and line are not known."""

    def __init__(self, message: str, mend: str = "") -> None:
        super().__init__(message, mend)
        self.message = message
        self.mend = mend

    def at(self, place: Place | None) -> Problem:
        return Problem(place, self.message, self.mend)


class Prose:
    """Markdown that a template wrote, such as a macro's output. Not a `str`, so that no value can pass for it."""

    def __init__(self, source: str) -> None:
        self._source = source

    def __bool__(self) -> bool:
        return bool(self._source.replace(NOTHING, "").strip())

    def __eq__(self, other: object) -> bool:
        return _LINE_MARK.sub("", self._source).replace(NOTHING, "") == other


def source_of(prose: Prose) -> str:
    """The Markdown, with its placeholders and marks. Templates cannot reach it."""
    return prose._source


def without_last_break(prose: Prose) -> str:
    """The line break that ends a macro would, with the caller's own, end the paragraph."""
    return _LAST_BREAK.sub(r"\1", prose._source)


def line_mark(file: str, line: int) -> str:
    return f"{_LINE}{line}:{file}{_END}"


def in_turn(source: str, turn: int) -> str:
    """Prose whose marks also say in which turn of its loops it was printed, by an index into `Store.turns`."""
    return source.replace(_LINE, f"{_LINE}{turn}@") if turn else source


@dataclass(frozen=True)
class Origin:
    """Where something was written, and the variables of each loop that was running when it was printed.

    A paragraph is `continued` if it follows a block within the same lines.
    """

    place: Place
    turns: tuple[Mapping[str, object], ...]
    continued: bool = False


class Located:
    """Markdown without its line marks, which still knows where each character was written."""

    def __init__(self, source: str, fallback: Place) -> None:
        pieces = _LINE_MARK.split(source.replace("\t", "    "))
        self.text = "".join(pieces[::2])
        self._marks = pieces[1::2]
        self._fallback = fallback
        self._starts = []
        offset = 0
        for piece in pieces[:-1:2]:
            offset += len(piece)
            self._starts.append(offset)

    def place(self, offset: int) -> Place:
        if not self._marks:
            return self._fallback
        line, _, file = self._mark(offset).partition(":")
        return Place(file, int(line.rpartition("@")[2]))

    def origin(self, offset: int, store: Store) -> Origin:
        """Of the first word or value from here on."""
        offset = blank.end() if (blank := _BLANK.match(self.text, offset)) else offset
        if value := PLACEHOLDER.match(self.text, offset):
            return store.origin_at(value[0])
        turn = self._mark(offset).partition(":")[0].rpartition("@")[0] if self._marks else ""
        return Origin(self.place(offset), store.turns[int(turn or 0)])

    def _mark(self, offset: int) -> str:
        return self._marks[max(bisect_right(self._starts, offset) - 1, 0)]


@dataclass(frozen=True)
class Line:
    """A line of Markdown."""

    text: str
    place: Place
    origin: Origin | None = None


@dataclass
class Store:
    """The values behind the placeholders of one document, where each was printed, and the problems found so far.

    `turns` has the variables of the running loops for each turn of any loop, and `turn` is the present one.
    """

    entries: list[tuple[Any, Place]] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    turns: list[tuple[Mapping[str, object], ...]] = field(default_factory=lambda: [()])
    turn: int = 0
    _origins: list[Origin | int] = field(default_factory=list)
    _paragraphs: dict[int, tuple[Paragraph, Origin]] = field(default_factory=dict)

    def text(self, text: Text, place: Place, origin: Origin | None = None) -> str:
        """A placeholder for text."""
        self.entries.append((text, place))
        self._origins.append(origin or self.turn)
        return f"{TEXT}{len(self.entries) - 1}{_END}"

    def blocks(self, blocks: tuple[Block, ...], place: Place) -> str:
        """A placeholder for blocks."""
        self.entries.append((blocks, place))
        self._origins.append(self.turn)
        return f"{BLOCKS}{len(self.entries) - 1}{_END}"

    def __getitem__(self, placeholder: str) -> tuple[Any, Place]:
        return self.entries[int(placeholder[1:-1])]

    def origin_at(self, placeholder: str) -> Origin:
        origin = self._origins[int(placeholder[1:-1])]
        return origin if isinstance(origin, Origin) else Origin(self[placeholder][1], self.turns[origin])

    def remember(self, paragraph: Paragraph, origin: Origin) -> None:
        self._paragraphs[id(paragraph)] = paragraph, origin

    def origin_of(self, paragraph: Paragraph) -> Origin | None:
        return self._paragraphs.get(id(paragraph), (None, None))[1]

    def expand(self, source: str) -> Iterator[Text]:
        """The pieces of a source in which Markdown has no meaning, with the values in their places."""
        for index, piece in enumerate(PLACEHOLDER.split(source.replace(NOTHING, ""))):
            yield self.text_at(piece) if index % 2 else piece

    def text_at(self, placeholder: str) -> Text:
        """The value behind a placeholder that stands where only text can."""
        value, place = self[placeholder]
        if placeholder[0] == BLOCKS:
            self.report(place, "A table, figure or other block stands inside text.", "Give it a line of its own.")
            return ""
        text: Text = value
        return text

    def report(self, place: Place | None, message: str, mend: str = "") -> None:
        self.problems.append(Problem(place, message, mend))

    def warn(self, place: Place | None, message: str, mend: str = "") -> None:
        self.warnings.append(Problem(place, message, mend))

    def places_of(self, node: object) -> list[Place]:
        """Where a node was printed, first to last. Slow: meant for errors."""
        return [place for value, place in self.entries if any(found is node for found in find(value, type(node)))]
