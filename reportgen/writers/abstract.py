"""A report's abstract as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from itertools import takewhile

from reportgen.document.nodes import Block, Callout, Document, Equation, Heading, Items, PageBreak, Paragraph, Verbatim
from reportgen.exhibits.plain import plain


def abstract_text(document: Document) -> str:
    """The code, the title, the marks and the prose under the heading "Abstract"; "" if there is no such heading."""
    starts = [n for n, block in enumerate(document.blocks) if isinstance(block, Heading) and block.label == "abstract"]
    if not starts:
        return ""
    blocks = takewhile(
        lambda block: not (isinstance(block, PageBreak) or (isinstance(block, Heading) and block.level == 1)),
        document.blocks[starts[0] + 1 :],
    )
    text = "\n\n".join([f"{document.code}: {plain(document.title)}", *document.marks, *_paragraphs(blocks)])
    return text.replace("\u00a0", " ").replace("\u202f", " ") + "\n"


def _paragraphs(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Paragraph() | Heading() | Verbatim():
                yield plain(block.text)
            case Equation(math):
                yield plain(math)
            case Callout(inner):
                yield from _paragraphs(inner)
            case Items(items, ordered):
                bullets = (f"{number}." if ordered else "-" for number in range(1, len(items) + 1))
                yield "\n".join(f"{b} {' '.join(_paragraphs(item))}" for b, item in zip(bullets, items, strict=True))
