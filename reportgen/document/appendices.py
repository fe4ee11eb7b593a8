"""Blocks from a file of their own, made into an appendix."""

from __future__ import annotations

import re
from dataclasses import replace
from itertools import count
from pathlib import PurePosixPath

from reportgen.document.nodes import Block, Equation, Heading, Paragraph, Picture
from reportgen.document.walk import find, rewrite
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled


def as_appendix(blocks: tuple[Block, ...], file: str) -> tuple[Block, ...]:
    """Each heading of the first level opens an appendix. A file that starts otherwise has its name as the title."""
    if not blocks:
        return ()
    if isinstance(blocks[0], Heading) and blocks[0].level == 1:
        return tuple(
            replace(b, kind="appendix") if isinstance(b, Heading) and b.level == 1 and b.kind == "section" else b
            for b in blocks
        )
    return Heading(level=1, text=_title(file), label="", kind="appendix"), *_lowered(blocks)


def _title(file: str) -> str:
    """
    >>> _title("appendices/02-drift_of-the-standards.md"), _title("appendices/10 pF.md")
    ('Drift of the standards', '10 pF')
    """
    words = re.sub("[-_]+", " ", re.sub(r"^[0-9]+(?:[-_]|\. )(?=.)", "", PurePosixPath(file).stem))
    return words[:1].upper() + words[1:]


def as_guest(blocks: tuple[Block, ...], prefix: str) -> tuple[Block, ...]:
    """Someone else's text, to go below a heading: none of its labels can meet one of the document's."""
    numbers = count(1)

    def relabelled(node: object) -> object:
        if isinstance(node, Heading | Equation):
            return replace(node, label=f"{prefix}-{next(numbers)}")
        return replace(node, name=f"{prefix}-{next(numbers)}") if isinstance(node, Table | Picture) else node

    return rewrite(_lowered(blocks), relabelled)


def _lowered(blocks: tuple[Block, ...]) -> tuple[Block, ...]:
    """The highest headings get the second level, the next the third, and any others become bold lines."""
    levels = sorted({heading.level for heading in find(blocks, Heading)})

    def lowered(node: object) -> object:
        if not isinstance(node, Heading):
            return node
        level = levels.index(node.level) + 2
        return replace(node, level=level, kind="unnumbered") if level <= 3 else Paragraph(Styled("bold", node.text))

    return rewrite(blocks, lowered)
