"""Which blocks of a document go on turned pages, and which tables and forms stay in one piece."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from email.utils import parsedate

from reportgen.document.nodes import (
    Bibliography,
    Block,
    Callout,
    Contents,
    Document,
    Equation,
    Field,
    Form,
    Heading,
    Items,
    Look,
    PageBreak,
    Paragraph,
    Picture,
    Verbatim,
)
from reportgen.document.walk import find
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Text
from reportgen.writers.fit import POINT, Fit, Page, fit, page
from reportgen.writers.fit_measure import count_lines
from reportgen.writers.fit_notes import noted_table

APPENDIX_ROOM = 80.0
"""An appendix starts a new page unless this much of the present one is free."""
_LINE = 4.9
_SHORT = 62.0
"""Blocks of up to this height go on the turned page of a neighbouring table, not on a page of their own."""


@dataclass(frozen=True)
class FittedTable:
    """A table with its fit and, for each panel, whether it is kept on one page."""

    table: Table
    fit: Fit
    whole: tuple[bool, ...]


@dataclass(frozen=True)
class Run:
    """Blocks that start on a new page and share its orientation."""

    landscape: bool
    blocks: tuple[Block | FittedTable, ...]


def runs(document: Document) -> list[Run]:
    """The document as runs of pages; there is always one. Page breaks are used up, and every table is fitted."""
    found: list[Run] = []
    for part, runs_on in _parts(document.blocks):
        first, *rest = _turn(part, document)
        if runs_on and found and found[-1].landscape == first.landscape:
            first = Run(first.landscape, found.pop().blocks + first.blocks)
        found += [first, *rest]
    return found or [Run(document.landscape, ())]


def targets(parts: Sequence[Run]) -> dict[str, str]:
    """The number of everything that can be pointed at, by its label; an entry of the references is "source <key>"."""
    found: dict[str, str] = {}
    for block in (block for run in parts for block in run.blocks):
        node = block.table if isinstance(block, FittedTable) else block
        if isinstance(node, Table | Figure | Picture):
            found.setdefault(node.name, node.number)
        elif isinstance(node, Bibliography):
            found |= {f"source {source.key}": str(n) for n, source in enumerate(node.sources, 1)}
        else:
            for numbered in (node,) if isinstance(node, Heading) else find(node, Equation):
                found.setdefault(numbered.label, numbered.number)
    found.pop("", None)
    return found


def floating(blocks: Sequence[Block | FittedTable]) -> set[int]:
    """The positions in a run of the numbered figures and short tables that text may overtake.

    What follows its heading at once stays with it, and what comes before the contents belongs to the abstract.
    """
    start = next((n for n, block in enumerate(blocks) if isinstance(block, Contents)), 0)
    found = set()
    for n in range(start + 1, len(blocks)):
        match blocks[n]:
            case (
                Figure(number=number)
                | Picture(number=number)
                | FittedTable(Table(number=number, grid=False), _, (True,))
            ):
                if number and not isinstance(blocks[n - 1], Heading):
                    found.add(n)
    return found


def stops_floats(blocks: Sequence[Block | FittedTable], n: int) -> bool:
    """Whether all floats are set before this block: an appendix, the references, a form, or the heading of either."""
    if opens_appendix(blocks, n):
        return True
    if n and isinstance(blocks[n - 1], Heading):
        return False
    following = next((block for block in blocks[n : n + 4] if not isinstance(block, Heading)), None)
    return isinstance(following, Bibliography | Form)


def opens_section(blocks: Sequence[Block | FittedTable], n: int) -> bool:
    """Whether this is a top-level heading, which floats pass only to save more than half a page."""
    return n > 0 and _opens(blocks[n], "section", "unnumbered") and not isinstance(blocks[n - 1], Heading)


def opens_appendix(blocks: Sequence[Block | FittedTable], n: int) -> bool:
    """Whether this is the heading of an appendix that may share a page with what comes before."""
    return n > 0 and _opens(blocks[n], "appendix")


def _opens(block: Block | FittedTable, *kinds: str) -> bool:
    return isinstance(block, Heading) and block.level == 1 and block.kind in kinds


def issue_date(look: Look) -> datetime.date | None:
    """The day that the document bears, for its metadata."""
    parsed = parsedate(f"{look.date} 00:00")  # Unlike strptime, it reads English months in every locale.
    return datetime.date(*parsed[:3]) if parsed else None


def heading_words(heading: Heading) -> tuple[str, Text]:
    """The number that hangs before a heading, and its words. An annex has its number among the words."""
    if heading.kind in ("annex", "appendix") and heading.number:
        return "", (f"{heading.kind.capitalize()} {heading.number}. ", heading.text)
    return heading.number, heading.text


def fitted(table: Table, layout: Fit, sheet: Page, above: float = 0.0) -> FittedTable:
    """An upright table is kept whole if that leaves no large gap; a turned one if it fits under what is `above`."""
    texts = (table.caption, *noted_table(table).notes)
    extra = sum(_lines(text, sheet.text_width) * 4.2 for text in texts if text) + 6
    room = sheet.text_height * (0.97 if layout.landscape else 0.8 if table.grid else 0.5)
    rooms = [room - above] + [room] * (len(layout.panels) - 1)
    return FittedTable(table, layout, tuple(p.height + extra < r for p, r in zip(layout.panels, rooms, strict=True)))


def printed_width(image: Figure | Picture, sheet: Page) -> float:
    """An image's own width, reduced if it would not fit on a page with a heading and its caption."""
    return round(min(image.width, sheet.text_width, (sheet.text_height - 35) * image.width / image.height), 2)


def logo_width(logo: Picture, compact: bool) -> float:
    """The width at which a logo suits the title block."""
    return round(min(logo.width, 45.0, (11.0 if compact else 18.0) * logo.width / logo.height), 2)


def box_height(field: Field) -> float:
    """The height of the space to write in."""
    return 2.0 + 6.0 * field.lines


def fits_one_page(form: Form, sheet: Page) -> bool:
    """Whether a form can be kept on one page."""
    return _form_height(form) < sheet.text_height - 30


def _form_height(form: Form) -> float:
    return 8 + sum(max(map(box_height, row), default=0) + 8 for row in form.rows)


def _parts(blocks: Sequence[Block]) -> list[tuple[list[Block], bool]]:
    """The blocks from each page break, annex or appendix to the next, and whether they may share the page before."""
    parts: list[tuple[list[Block], bool]] = [([], False)]
    for block in _unnested(blocks):
        if _opens(block, "annex", "appendix") or isinstance(block, PageBreak):
            before = parts[-1][0]
            parts.append(([], _opens(block, "appendix") and bool(before) and not _opens(before[0], "annex")))
        if not isinstance(block, PageBreak):
            parts[-1][0].append(block)
    return [part for part in parts if part[0]]


def _unnested(blocks: Sequence[Block]) -> Iterator[Block]:
    """Lists and callouts keep their text; whatever needs the page's full width follows them."""
    for block in blocks:
        moved: list[Block] = []
        yield _text_only(block, moved)
        yield from moved


def _text_only(block: Block, moved: list[Block]) -> Block:
    def keep(inner: Sequence[Block]) -> tuple[Block, ...]:
        kept = []
        for child in inner:
            if isinstance(child, Paragraph | Items | Callout | Verbatim | Equation):
                kept.append(_text_only(child, moved))
            else:
                moved.append(child)
        return tuple(kept)

    if isinstance(block, Items):
        return replace(block, items=tuple(map(keep, block.items)))
    return Callout(keep(block.blocks)) if isinstance(block, Callout) else block


def _turn(blocks: list[Block], document: Document) -> Iterator[Run]:
    paper = document.look.paper
    fits: dict[int, Fit] = {}
    for tables in _alike(blocks):
        turn = any(fit(table, paper, document.landscape).landscape for table in tables.values())
        for n, one in tables.items():
            own = fit(one, paper, document.landscape)
            fits[n] = own if own.landscape == turn else fit(one, paper, turn)
    turned = [document.landscape] * len(blocks)
    sheet = page(paper, landscape=True)
    wide = [n for n, layout in fits.items() if layout.landscape]
    heights = [_height(block, fits.get(n), sheet) for n, block in enumerate(blocks)] if wide else []
    for previous, n in zip([-1, *wide], wide, strict=False):
        first = _lead_in(blocks, heights, previous + 1, n)
        turned[first : n + 1] = [True] * (n + 1 - first)
    if wide and sum(heights[wide[-1] + 1 :]) <= _SHORT:
        turned[wide[-1] :] = [True] * (len(blocks) - wide[-1])
    start = 0
    for end in range(1, len(blocks) + 1):
        if end == len(blocks) or turned[end] != turned[start]:
            placed: list[Block | FittedTable] = list(blocks[start:end])
            for n in range(start, end):
                if isinstance(table := blocks[n], Table):
                    lead = sum(heights[start:n]) if turned[n] else 0.0
                    above = lead if lead <= _SHORT else 0.0
                    placed[n - start] = fitted(table, fits[n], page(paper, turned[n]), above)
            yield Run(turned[start], tuple(placed))
            start = end


def _alike(blocks: Sequence[Block]) -> list[dict[int, Table]]:
    """The tables by position, in groups that are turned together: neighbours whose columns have the same headers."""
    groups: list[dict[int, Table]] = []
    last, headers = 0, None
    for n, block in enumerate(blocks):
        if isinstance(block, Table):
            own = {column.header for column in block.columns}
            if own != headers or n - last > 3:  # A heading and a paragraph may come between.
                groups.append({})
            groups[-1][n], last, headers = block, n, own
    return groups


def _lead_in(blocks: list[Block], heights: list[float], start: int, table: int) -> int:
    """Where the turned pages begin: at `start` if little comes between, or else at the table's own headings."""
    if sum(heights[start:table]) <= _SHORT:
        return start
    first = table
    for n in range(table - 1, start - 1, -1):
        if isinstance(blocks[n], Heading):
            first = n
        elif first < table or sum(heights[n:table]) > _SHORT / 2:
            break
    return first


def _height(block: Block, layout: Fit | None, sheet: Page) -> float:
    match block:
        case Heading():
            return 12.0
        case Paragraph(text):
            return _lines(text, sheet.text_width) * _LINE + 2.5
        case Equation():
            return 15.0
        case Items(items):
            return sum(_height(inner, None, sheet) for item in items for inner in item)
        case Bibliography(sources):
            return sum(_height(Paragraph(source.text), None, sheet) for source in sources)
        case Form():
            return _form_height(block)
        case Table() if layout:
            return sum(panel.height + 12 for panel in layout.panels)
    return sheet.text_height


def _lines(text: Text, width: float) -> int:
    return count_lines(text, width / (10.5 * POINT))
