"""A report's abstract alone, and as plain text."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import takewhile

from reportgen.document.nodes import Block, Callout, Document, Equation, Heading, Items, PageBreak, Paragraph, Verbatim
from reportgen.exhibits.plain import plain


def abstract_of(report: Document) -> Document | None:
    """The prose under the heading "Abstract", as a document of its own; None if there is no such heading."""
    starts = [n for n, block in enumerate(report.blocks) if isinstance(block, Heading) and block.label == "abstract"]
    if not starts:
        return None
    blocks = takewhile(
        lambda block: not (isinstance(block, PageBreak) or (isinstance(block, Heading) and block.level == 1)),
        report.blocks[starts[0] + 1 :],
    )
    look = replace(report.look, logo=None)
    return replace(report, name="abstract", kind="Abstract", blocks=_prose(blocks), look=look, title_page=False)


def abstract_text(abstract: Document) -> str:
    """The code, the title, the marks and the prose."""
    text = "\n\n".join([f"{abstract.code}: {plain(abstract.title)}", *abstract.marks, *_paragraphs(abstract.blocks)])
    return text.replace("\u00a0", " ").replace("\u202f", " ") + "\n"


def _prose(blocks: Iterable[Block]) -> tuple[Block, ...]:
    kept: list[Block] = []
    for block in blocks:
        match block:
            case Callout(inner):
                kept.append(Callout(_prose(inner)))
            case Items(items, ordered):
                kept.append(Items(tuple(map(_prose, items)), ordered))
            case Paragraph() | Heading() | Verbatim() | Equation():
                kept.append(block)
    return tuple(kept)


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
