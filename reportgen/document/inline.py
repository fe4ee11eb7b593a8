"""Markdown within a paragraph: emphasis, links and pictures, with the values put back and the quotes curled."""

from __future__ import annotations

import html
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import TypeAlias
from xml.etree.ElementTree import Element, SubElement

from markdown import Markdown

from reportgen.document.labels import read_attributes
from reportgen.document.marks import BLOCKS, NOTHING, PLACEHOLDER, Store
from reportgen.document.nodes import Block, Paragraph, Picture
from reportgen.document.values import joined
from reportgen.errors import Place, collecting
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import LineBreak, Link, Styled, Text

MAX_SIGNS = 2000
_SIGNS = re.compile(r"[*_\[<]")
_ENTITY = re.compile(r"&#?\w+;")
_GAP = re.compile(r"([ \n]+)")
_CLOSING = re.compile(r"[.,;:)](?!\w)")
_BEFORE_OPENING_QUOTE = " \n\u00a0\u202f([{/–—“‘"
_BRACES = re.compile(r"\{ *(?:[#.]|[a-z]+ *=)[^{}\n]*\}")
_OPTION = re.compile(r"""(?<=[{ ])([a-z]+) *= *(?:"([^"]*)"|'([^']*)'|([^ {}]*))""")
_ADDRESS = re.compile(r"(?i)(?:https?://|mailto:)[^\x00-\x1f]+|(?![/\\])[^:\x00-\x1f]+")


@dataclass(frozen=True)
class _Gap:
    """White space that the template wrote."""

    breaks_line: bool


@dataclass(frozen=True)
class _Blocks:
    """Blocks that interrupt a paragraph."""

    blocks: tuple[Block, ...]
    place: Place


_Piece: TypeAlias = "Text | _Gap | _Blocks"
# Loads the picture or table at a path, with the options that follow it in braces.
Exhibit: TypeAlias = Callable[[str, Mapping[str, str], Place], Picture | Table]


class Inline:
    def __init__(self, markdown: Markdown, store: Store, exhibit: Exhibit) -> None:
        self._markdown, self._store, self._exhibit = markdown, store, exhibit
        self._previous = " "

    def text(self, source: str, place: Place) -> Text:
        """A heading, caption or cell."""
        return self._only_text(self._parse(source, place))

    def paragraphs(self, source: str, place: Place) -> list[Block]:
        """A paragraph, split where blocks stand in it."""
        blocks: list[Block] = []
        run: list[_Piece] = []
        for piece in [*self._parse(source, place), _Blocks((), place)]:
            if isinstance(piece, _Blocks):
                if text := self._only_text(run):
                    blocks.append(Paragraph(text))
                blocks.extend(piece.blocks)
                run = []
            else:
                run.append(piece)
        return blocks

    def _parse(self, source: str, place: Place) -> list[_Piece]:
        self._previous = " "
        signs = len(_SIGNS.findall(source))
        if signs > MAX_SIGNS:
            self._store.report(place, f"A paragraph has more than {MAX_SIGNS} Markdown signs.", "Split it.")
        if not 0 < signs <= MAX_SIGNS:
            return self._words(source)
        root = Element("div")
        SubElement(root, "p").text = source
        self._markdown.treeprocessors["inline"].run(root)
        return self._children(root[0], place)

    def _children(self, parent: Element, place: Place) -> list[_Piece]:
        pieces: list[_Piece] = []
        before = parent.text or ""
        for child in parent:
            after = child.tail or ""
            if child.tag == "a" and before.endswith("!"):
                attributes = found[0] if (found := _BRACES.match(after)) else ""
                pieces += [*self._words(before[:-1]), self._figure(child, attributes, place)]
                after = after[len(attributes) :]
            else:
                pieces += [*self._words(before), self._element(child, place)]
            before = after
        return pieces + self._words(before)

    def _element(self, element: Element, place: Place) -> Text:
        content = self._only_text(self._children(element, place))
        if element.tag != "a":
            return Styled("bold" if element.tag == "strong" else "italic", content) if content else ""
        url, place = self._target(element, place)
        if not _ADDRESS.fullmatch(url):
            mend = "Give an address that starts with https:// or mailto:, or a neighbouring file."
            self._store.report(place, f"A link cannot lead to '{url}'.", mend)
        return Link(url, content or url)

    def _figure(self, element: Element, attributes: str, place: Place) -> _Blocks:
        self._previous = " "
        caption = self._only_text(self._children(element, place))
        path, place = self._target(element, place)
        found = _OPTION.findall(attributes)
        options = {key: plain(tuple(self._store.expand("".join(value)))) for key, *value in found}
        name = read_attributes(_OPTION.sub("", attributes), self._store, place, names_file=True).label
        with collecting(self._store.problems):
            exhibit = replace(self._exhibit(path, options, place), name=name, caption=caption)
            self._store.blocks((exhibit,), place)
            return _Blocks((exhibit,), place)
        return _Blocks((), place)

    def _target(self, link: Element, place: Place) -> tuple[str, Place]:
        if placeholders := PLACEHOLDER.findall("".join(link.itertext())):
            place = self._store[placeholders[-1]][1]
        return plain(tuple(self._store.expand(link.get("href", "")))).strip(), place

    def _words(self, source: str) -> list[_Piece]:
        pieces: list[_Piece] = []
        for index, part in enumerate(PLACEHOLDER.split(source.replace(NOTHING, ""))):
            if index % 2 == 0:
                pieces += self._typeset(part) if part else ()
            elif part[0] == BLOCKS:
                pieces.append(_Blocks(*self._store[part]))
                self._previous = " "
            elif value := self._store.text_at(part):
                pieces.append(value)
                self._previous = " " if isinstance(value, LineBreak) else "x"
        return pieces

    def _typeset(self, words: str) -> list[_Piece]:
        """The template's own words, with the white space at either end apart from them."""
        if "'" in words or '"' in words:
            words = self._curled(words)
        self._previous = words[-1]
        core = words.strip(" \n")
        if not core:
            return [_Gap("\n" in words)]
        before, _, after = words.partition(core)
        if "\n" in core or "  " in core:
            core = _GAP.sub(lambda gap: "" if "\n" in gap[0] and _CLOSING.match(gap.string, gap.end()) else " ", core)
        if "&" in core:
            core = _ENTITY.sub(lambda entity: html.unescape(entity[0]), core)
        return [_Gap("\n" in before) if before else "", core, _Gap("\n" in after) if after else ""]

    def _curled(self, words: str) -> str:
        letters = [self._previous, *words]
        for quote in re.finditer("['\"]", words):
            opens = letters[quote.start()] in _BEFORE_OPENING_QUOTE
            letters[quote.end()] = ("‘’" if quote[0] == "'" else "“”")[not opens]
        return "".join(letters[1:])

    def _only_text(self, pieces: list[_Piece]) -> Text:
        """Gaps become single spaces, but none at either end, nor for a line break before a full stop or comma."""
        texts: list[Text] = []
        gap: _Gap | None = None
        for piece in pieces:
            if isinstance(piece, _Gap):
                gap = piece if gap is None or piece.breaks_line else gap
            elif isinstance(piece, _Blocks):
                message = "A table, figure or other block stands inside text."
                self._store.report(piece.place, message, "Give it a line of its own.")
            elif piece:
                closes = isinstance(piece, LineBreak) or (gap and gap.breaks_line and _CLOSING.match(plain(piece)))
                if gap and texts and not closes:
                    texts.append(" ")
                texts.append(piece)
                gap = None
        return joined(texts)
