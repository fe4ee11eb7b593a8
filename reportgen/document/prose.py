"""Markdown with placeholders to blocks."""

from __future__ import annotations

import re
from dataclasses import replace
from xml.etree.ElementTree import Element

from markdown import Markdown
from markdown.extensions.sane_lists import SaneListExtension

from reportgen.document.footnotes import lift_footnotes
from reportgen.document.inline import Exhibit, Inline
from reportgen.document.literals import lift_literals
from reportgen.document.marks import PLACEHOLDER, Located, Prose, Store, source_of
from reportgen.document.nodes import Block, Callout, Items, Paragraph
from reportgen.document.outline import Outline
from reportgen.errors import Place

# The earlier steps deal with these, or they would turn a user's text into something else (raw HTML, "[1]: …").
_UNUSED_BLOCKS = "code hashheader setextheader hr reference"
_UNUSED_INLINE = (
    "backtick escape reference image_link image_reference short_reference short_image_ref "
    "automail linebreak html entity"
)


class Reader:
    """Reads the prose of one document. Problems go to the store."""

    def __init__(self, store: Store, exhibit: Exhibit, levels: int = 3) -> None:
        self._store, self._levels = store, levels
        self._markdown = Markdown(extensions=[SaneListExtension()])
        for name in _UNUSED_BLOCKS.split():
            self._markdown.parser.blockprocessors.deregister(name, strict=False)
        for name in _UNUSED_INLINE.split():
            self._markdown.inlinePatterns.deregister(name, strict=False)
        # A picture is read as a link after a "!", so that its caption is Markdown too.
        self._markdown.inlinePatterns["link"].compiled_re = re.compile(r"\[")
        self._inline = Inline(self._markdown, store, exhibit)

    def blocks(self, prose: Prose, place: Place) -> tuple[Block, ...]:
        """`place` stands in for prose that has no line of its own."""
        lines = lift_literals(Located(source_of(prose), place), self._store)
        lines = lift_footnotes(lines, self._inline, self._store)
        outline = Outline(lines, self._inline, self._store, levels=self._levels)
        root = Element("div")
        self._markdown.parser.parseChunk(root, "\n".join(outline.markdown()[1:]))
        return self._children(root)

    def _children(self, parent: Element) -> tuple[Block, ...]:
        blocks = self._paragraphs(parent.text)
        for child in parent:
            if child.tag in ("ul", "ol"):
                if items := tuple(item for item in map(self._children, child) if item):
                    blocks.append(Items(items, ordered=child.tag == "ol"))
            elif child.tag == "blockquote":
                if inner := self._children(child):
                    blocks.append(Callout(inner))
            else:
                blocks += self._children(child)
            blocks += self._paragraphs(child.tail)
        return tuple(blocks)

    def _paragraphs(self, source: str | None) -> list[Block]:
        # The outline starts every paragraph with a placeholder.
        if not (first := source and PLACEHOLDER.search(source)):
            return []
        blocks = self._inline.paragraphs(first.string, self._store[first[0]][1])
        origin = self._store.origin_at(first[0])
        for index, block in enumerate(blocks):
            # A section's own paragraphs pass through here again, and keep their origin.
            if isinstance(block, Paragraph) and not self._store.origin_of(block):
                self._store.remember(block, replace(origin, continued=True) if index else origin)
        return blocks
