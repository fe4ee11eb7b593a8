"""The title, the sections that turn wide tables to landscape, and the running heads and feet."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.document.nodes import Document
from reportgen.writers.fit import POINT, Page, page
from reportgen.writers.fit_measure import count_lines
from reportgen.writers.fit_pages import Run, logo_width
from reportgen.writers.markup import affiliations, byline, issue
from reportgen.writers.pictures import redrawn
from reportgen.writers.word.blocks import Blocks
from reportgen.writers.word.elements import border, field, gap, paragraph, run, twips, value
from reportgen.writers.word.package import WordFile

_EDGE = 12.0
_SHARES = (0.02, 0.26, 0.1, 0.04, 0.2)
"""The parts of a title page's free height above its logo, title, authors, affiliations and date."""


def body(writer: Blocks, parts: Sequence[Run]) -> str:
    """Each run of pages is a section, and so is a title page."""
    document = writer.document
    if document.title_page:
        parts = [Run(document.landscape, ()), *(part for part in parts if part.blocks)]
    sheets = {turned: page(document.look.paper, turned) for turned in sorted({part.landscape for part in parts})}
    setups = {turned: _setup(document, sheet, writer.file) for turned, sheet in sheets.items()}
    written = []
    for number, part in enumerate(parts, 1):
        writer.page, setup = sheets[part.landscape], setups[part.landscape]
        written += [_title(writer) if number == 1 else "", writer.write(part.blocks)]
        written.append(setup if number == len(parts) else paragraph("", "Gap", setup))
    return "".join(written)


def _title(writer: Blocks) -> str:
    document, look = writer.document, writer.document.look
    title, logo = writer.inline.write(document.title), ""
    if look.logo:
        width = logo_width(look.logo, document.compact)
        height = width * look.logo.height / look.logo.width
        suffix, data = redrawn(look.logo, "png")
        logo = writer.file.picture(data, suffix, width, height, look.institute)
    rule = gap(6, f"<w:pBdr>{border('bottom')}</w:pBdr>") + gap(8)
    if document.compact:
        name = run(_joined(": ", document.code, document.kind)) + (logo and run("\t") + logo)
        facts = run(_joined(" · ", look.institute, issue(look)))
        second = run(" · ").join(filter(None, (title, facts)))
        return paragraph(name, "FormTitle", _right_tab(writer.page)) + paragraph(second, "Normal") + rule
    room = _room(document, writer.page) if document.title_page else 0.0
    marks = " · ".join(document.marks) * document.title_page
    groups = (
        [(logo, "Figure")],
        [(run(document.code), "ComparisonCode"), (title, "Title"), (run(document.kind), "Subtitle")],
        [(writer.inline.write(byline(look)), "Author")],
        [(writer.inline.write(line), "Affiliation") for line in affiliations(look)],
        [(run(look.institute), "Author"), (run(issue(look)), "Author"), (run(marks), "CoverMarking")],
    )
    written = ("".join(paragraph(content, style) for content, style in group if content) for group in groups)
    spaced = (gap(max(2, room * share)) + text for text, share in zip(written, _SHARES, strict=True) if text)
    return "".join(spaced) + rule * (not document.title_page)


def _room(document: Document, sheet: Page) -> float:
    """Roughly what the title page's text leaves free, in points."""
    look, width = document.look, sheet.text_width / POINT
    used = 200 + 23 * count_lines(document.title, width / 21) + 14 * count_lines(", ".join(look.authors), width / 12)
    used += 13 * sum(count_lines(name, width / 9.5) for name in look.affiliations)
    return sheet.text_height / POINT - used


def _setup(document: Document, sheet: Page, file: WordFile) -> str:
    """The properties of the sections on this sheet."""
    orientation = "landscape" if sheet.width > sheet.height else "portrait"
    marks = run(" · ".join(document.marks), value("rStyle", "Marking"))
    head = run(_joined(" · ", document.code, document.kind) + "\t") + marks
    inputs = f"Fingerprint of the inputs: {document.fingerprint}" if document.fingerprint else ""
    foot = run(f"{inputs}\tPage ") + field("PAGE", "1") + run(" of ") + field("NUMPAGES", "1")
    references = ""
    for kind, root, content in (("header", "hdr", head), ("footer", "ftr", foot)):
        key = file.part(kind, root, paragraph(content, kind.title(), _right_tab(sheet)), f"{kind}-{orientation}")
        references += f'<w:{kind}Reference w:type="default" r:id="{key}"/>'
    lengths = {"top": sheet.top, "right": sheet.side, "bottom": sheet.bottom, "left": sheet.side}
    lengths |= {"header": _EDGE, "footer": _EDGE, "gutter": 0}
    margins = " ".join(f'w:{name}="{twips(length)}"' for name, length in lengths.items())
    size = f'w:w="{twips(sheet.width)}" w:h="{twips(sheet.height)}" w:orient="{orientation}"'
    return f"<w:sectPr>{references}<w:pgSz {size}/><w:pgMar {margins}/></w:sectPr>"


def _right_tab(sheet: Page) -> str:
    return f'<w:tabs><w:tab w:val="right" w:pos="{twips(sheet.text_width)}"/></w:tabs>'


def _joined(separator: str, *parts: str) -> str:
    return separator.join(filter(None, parts))
