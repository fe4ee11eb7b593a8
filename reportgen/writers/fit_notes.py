"""Footnotes on paper. Those of a table or a figure stand under it, since it may float to another page."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

from reportgen.document.walk import find, rewrite
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Footnote, LineBreak, Styled, Text

Node = TypeVar("Node")


def lifted(node: Node) -> tuple[Node, list[Footnote]]:
    """The node with only the raised numbers of its footnotes, and the footnotes."""
    notes = sorted(dict.fromkeys(find(node, Footnote)), key=lambda note: note.number)
    return rewrite(node, lambda part: _mark(part) if isinstance(part, Footnote) else part) if notes else node, notes


def unnoted(text: Text) -> Text:
    """A heading as the contents repeat it."""
    return rewrite(text, lambda part: "" if isinstance(part, Footnote) else part)


def noted_table(table: Table) -> Table:
    """The table with its footnotes after its own notes."""
    marked, notes = lifted(replace(table, explanations=()))
    return replace(marked, notes=(*marked.notes, *map(_line, notes))) if notes else table


def noted_caption(caption: Text) -> Text:
    """A figure's caption with a line for each of its footnotes."""
    marked, notes = lifted(caption)
    return (marked, *((LineBreak(), _line(note)) for note in notes)) if notes else caption


def _mark(note: Footnote) -> Text:
    return Styled("sup", str(note.number))


def _line(note: Footnote) -> Text:
    return (_mark(note), "\u2009", lifted(note.content)[0])
