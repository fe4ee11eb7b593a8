"""The figures and tables of a PDF page, which float and so are in no section by their position."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from reportgen.intake.grid import tidy
from reportgen.intake.pdf_letters import Letter, text_of
from reportgen.intake.returned import in_table

_CAPTION = re.compile(r"((?:Figure|Table) [A-Z]?\.?\d+)(?:[.:]| \(continued\))")


def usual_size(letters: Sequence[Letter]) -> float:
    sizes = Counter(round(abs(letter.up), 1) for letter in letters)
    return max(sizes, key=sizes.__getitem__, default=0.0)


def _cells(letters: Sequence[Letter]) -> list[list[Letter]]:
    """The letters of one line, parted where there is more than a space."""
    cells = [[letter] for letter in letters[:1]]
    for last, letter in pairwise(letters):
        if (letter.start - last.end).real > 0.7 * max(abs(last.up), abs(letter.up)):
            cells.append([])
        cells[-1].append(letter)
    return cells


def _height(line: Sequence[Letter]) -> float:
    return max(line, key=lambda letter: abs(letter.up)).start.imag


class Places:
    """`body` is the size of the document's running text. Tables and captions are set smaller."""

    def __init__(self, letters: Sequence[Letter], body: float) -> None:
        self.lines = {number: list(line) for number, line in groupby(letters, lambda letter: letter.line)}
        self.owners: dict[int, str] = {}
        name, size, top, low = "", 0.0, 0.0, 0.0
        for number, line in self.lines.items():
            height, own = _height(line), usual_size(line)
            if caption := self._caption(line):
                name, size, top, low = caption, round(max(abs(letter.up) for letter in line), 1), height, height
            reach = 2.5 if name.startswith("Table") and size < body else 1.5
            if own > size or not low - reach * size <= height <= top:
                name = ""
            if name:
                self.owners[number], low = name, min(low, height)

    @staticmethod
    def _caption(line: Sequence[Letter]) -> str:
        """Its label has a font of its own, unlike a reference that ends a sentence at the start of a line."""
        if not (found := _CAPTION.match(tidy(text_of(line)))):
            return ""
        fonts = [letter.font for letter in line if letter.text.strip()]
        return found[1] if fonts[0] not in fonts[len(found[1]) :][:1] else ""

    def exhibit(self, letter: Letter | None, height: float) -> str:
        """That which a letter is in; or with no letter, the figure whose caption is next below a height."""
        if letter is None:
            below = [(_height(line), number) for number, line in self.lines.items() if _height(line) < height]
            name = self.owners.get(max(below)[1], "") if below else ""
            return name if name.startswith("Figure") else ""
        name = self.owners.get(letter.line, "")
        return in_table(name, self._row(name, letter.line)) if name.startswith("Table") else name

    def _row(self, name: str, number: int) -> str:
        """Its first cell; nothing in a caption or a note, or beside the further lines of a cell."""
        lines = [self.lines[n] for n, owner in self.owners.items() if owner == name]

        def across(line: Sequence[Letter]) -> list[list[Letter]]:
            level = (other for other in lines if abs(_height(other) - _height(line)) < 0.4 * usual_size(line))
            return _cells([x for part in sorted(level, key=lambda p: p[0].start.real) for x in part if x.text.strip()])

        if len(cells := across(self.lines[number])) < 2 or self._caption(self.lines[number]):
            return ""
        left = min((line[0].start.real for line in lines[1:] if len(_cells(line)) > 1), default=cells[0][0].start.real)
        if cells[0][0].start.real > left + 3 * usual_size(cells[0]):
            return ""
        first, last = cells[0][0], cells[0][-1]
        return tidy(text_of([x for x in self.lines[first.line] if first.start.real <= x.start.real <= last.start.real]))

    def is_entry(self, letter: Letter) -> bool:
        """Whether it is in an entry of the contents, which ends in a page's number on this line or the next."""
        lines = [self.lines[n] for n in (letter.line, letter.line + 1) if n in self.lines]
        return any(
            re.search(r"(\. ?){3} *\d+$", tidy(text_of(line))) or tidy(text_of(_cells(line)[-1])).isdecimal()
            for line in lines
        )
