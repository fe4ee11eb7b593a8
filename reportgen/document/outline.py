"""Markdown, second step, line by line, while places are still known (Python-Markdown keeps none).

Headings and tables become placeholders. Lists and callouts are laid out as Python-Markdown needs them: four spaces a
level, and a blank line before each item.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from reportgen.document.inline import Inline
from reportgen.document.labels import read_attributes, split_attributes
from reportgen.document.marks import BLOCKS, Line, Store
from reportgen.document.nodes import Heading
from reportgen.document.tables import CAPTION, is_rule, pipe_table

MAX_DEPTH = 8
_HEADING = re.compile(r"(#{1,6}) +(.*)")
_ITEM = re.compile(r"(?:[-*+]|([0-9]{1,3})[.)]) +(.*)")
_UNDERLINE = re.compile(r"={3,}|-{3,}")
_DIVIDER = re.compile(r"([-*_])(?: *\1){2,}")
_KINDS = ("annex", "appendix", "unnumbered")


@dataclass(frozen=True)
class _List:
    indent: int
    ordered: bool


class Outline:
    """Lays out one run of lines. `depth` counts the lists and callouts around it, and headings have `levels`."""

    def __init__(self, lines: Sequence[Line], inline: Inline, store: Store, depth: int = 0, levels: int = 3) -> None:
        self._levels = levels
        self._lines, self._inline, self._store, self._depth = lines, inline, store, depth
        self._next = 0
        self._lists: list[_List] = []
        self._out: list[str] = []
        self._in_paragraph = False

    def markdown(self) -> list[str]:
        while self._next < len(self._lines):
            line = self._lines[self._next]
            if self._depth + len(self._lists) > MAX_DEPTH:
                self._store.report(line.place, f"Lists and callouts are nested more than {MAX_DEPTH} deep.")
                break
            self._read(line)
        return self._out

    def _body(self, index: int) -> str:
        return self._lines[index].text.lstrip(" ") if index < len(self._lines) else ""

    def _read(self, line: Line) -> None:
        body = self._body(self._next)
        indent = len(line.text) - len(body)
        if not body.strip() or _DIVIDER.fullmatch(body):
            self._next += 1
            self._in_paragraph = False
        elif (item := _ITEM.fullmatch(body)) and self._opens_item(indent, item[1]):
            self._item(line, indent, item)
        elif block := self._quote() or self._heading(line) or self._table() or self._value():
            self._start(indent, block)
            self._in_paragraph = False
        else:
            self._next += 1
            if self._in_paragraph:
                self._out.append("    " * len(self._lists) + self._words(body, line))
            else:
                self._start(indent, [self._words(body, line)])
            self._in_paragraph = True

    def _start(self, indent: int, block: list[str]) -> None:
        while self._lists and indent <= self._lists[-1].indent:
            self._lists.pop()
        self._out += ["", *("    " * len(self._lists) + text for text in block)]

    def _words(self, body: str, line: Line) -> str:
        """An empty value in front tells the paragraph's place, and keeps "2017. " from starting a list."""
        return self._store.text("", line.place, line.origin) + body

    def _opens_item(self, indent: int, number: str | None) -> bool:
        """A list is printed from 1, so any other number can only continue one."""
        return number in (None, "1") or any(outer.ordered and outer.indent <= indent + 1 for outer in self._lists)

    def _item(self, line: Line, indent: int, item: re.Match[str]) -> None:
        while self._lists and indent < self._lists[-1].indent + 2:
            self._lists.pop()
        marker = "1. " if item[1] else "- "
        self._out += ["", "    " * len(self._lists) + marker + self._words(item[2], line)]
        self._lists.append(_List(indent, bool(item[1])))
        self._next += 1
        self._in_paragraph = True

    def _value(self) -> list[str]:
        body = self._body(self._next)
        if not body.startswith(BLOCKS):
            return []
        self._next += 1
        return [body]

    def _quote(self) -> list[str]:
        lines: list[Line] = []
        while (body := self._body(self._next)).startswith(">") or (lines and lines[-1].text and _continues(body)):
            lines.append(replace(self._lines[self._next], text=body.removeprefix(">").removeprefix(" ")))
            self._next += 1
        if not lines:
            return []
        inner = Outline(lines, self._inline, self._store, self._depth + len(self._lists) + 1).markdown()
        # The empty paragraph after it keeps the next callout apart from this one.
        return [*(f"> {text}" for text in inner), "", self._words("", lines[0])]

    def _heading(self, line: Line) -> list[str]:
        body = self._body(self._next)
        if found := _HEADING.fullmatch(body):
            level, title = len(found[1]), found[2]
        elif not self._in_paragraph and body[0] != BLOCKS and _UNDERLINE.fullmatch(self._body(self._next + 1)):
            self._next += 1
            level, title = 1 if self._body(self._next)[0] == "=" else 2, body
        else:
            return []
        self._next += 1
        title, braces = split_attributes(title)
        attributes = read_attributes(braces, self._store, line.place, _KINDS)
        kind: Any = attributes.kind or "section"
        text = self._inline.text(re.sub(r" #+ *$", "", title), line.place)
        if level > self._levels:
            self._store.report(line.place, "Headings have three levels.", "Use ###, or a paragraph in bold.")
        elif level > 1 and kind in ("annex", "appendix"):
            self._store.report(line.place, f"An {kind} starts with a heading of the first level.", "Use one #.")
        elif not text:
            self._store.report(line.place, "The heading has no text.")
        heading = Heading(level=min(level, self._levels), text=text, label=attributes.label, kind=kind)
        return [self._store.blocks((heading,), line.place)]

    def _starts_table(self, index: int) -> bool:
        return "|" in self._body(index) and "|" in self._body(index + 1) and is_rule(self._lines[index + 1])

    def _table(self) -> list[str]:
        first = self._lines[start := self._next]
        caption = None
        if self._body(start).startswith(CAPTION):
            while self._body(start) and not self._starts_table(start):
                start += 1
            caption = Line(" ".join(map(self._body, range(self._next, start))), first.place)
            while start < len(self._lines) and not self._body(start):
                start += 1
        if not self._starts_table(start):
            return []
        end = start + 2
        while "|" in self._body(end):
            end += 1
        self._next = end
        table = pipe_table(caption, self._lines[start:end], self._inline, self._store)
        return [self._store.blocks((table,), first.place)]


def _continues(body: str) -> bool:
    """Whether a line without a > goes on with the paragraph of a callout."""
    return bool(body) and not (body.startswith((BLOCKS, "|", CAPTION)) or _HEADING.match(body) or _ITEM.match(body))
