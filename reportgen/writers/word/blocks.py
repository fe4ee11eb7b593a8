"""Blocks as WordprocessingML."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from reportgen.document import nodes
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.writers.fit import POINT, page
from reportgen.writers.fit_pages import FittedTable, printed_width
from reportgen.writers.markup import apart_from_notes, heading_number, listed_headings, starts_page
from reportgen.writers.pictures import redrawn
from reportgen.writers.word.elements import (
    cell,
    field,
    field_end,
    field_start,
    for_word_only,
    gap,
    paragraph,
    row,
    run,
    table,
    twips,
    value,
)
from reportgen.writers.word.forms import write_form
from reportgen.writers.word.formulas import portable
from reportgen.writers.word.inline import Inline
from reportgen.writers.word.styles import BULLETS, LIST_INDENT
from reportgen.writers.word.tables import write_table

_NUMBER_WIDTH = 12.0


class Blocks:
    """Writes the blocks of one document. `page` is that of the section being written."""

    def __init__(self, document: nodes.Document, figures: Mapping[str, bytes], inline: Inline) -> None:
        self.document, self.figures, self.inline, self.file = document, figures, inline, inline.file
        self.page = page(document.look.paper, document.landscape)

    def write(self, blocks: Sequence[nodes.Block | FittedTable], style: str = "BodyText", depth: int = 0) -> str:
        """`style` is that of the paragraphs, and `depth` the number of lists that they are in."""
        return "".join(self._block(block, style, depth) for block in blocks)

    def _block(self, block: nodes.Block | FittedTable, style: str, depth: int) -> str:
        match block:
            case nodes.Heading():
                return self._heading(block)
            case nodes.Paragraph(text):
                indent = f'<w:ind w:left="{LIST_INDENT * depth}"/>' if depth else ""
                return paragraph(self.inline.write(text), style, indent, keep=plain(text).endswith(":"))
            case nodes.Items():
                return self._items(block, "ListParagraph" if style == "BodyText" else style, depth)
            case nodes.Callout(blocks):
                return self.write(blocks, "Callout", depth)
            case nodes.Verbatim(text):
                return paragraph(run("\n".join(text.splitlines())), "Verbatim")
            case nodes.Equation():
                return self._equation(block)
            case FittedTable():
                return write_table(block, self.page, self.inline)
            case Figure():
                return self._image(block, "png", self.figures[block.name])
            case nodes.Picture():
                return self._image(block, *redrawn(block, "png"))
            case nodes.Form():
                return write_form(block, self.page.text_width, self.inline)
            case nodes.Contents():
                return self._contents()
            case nodes.Bibliography(sources):
                return "".join(self._source(number, source) for number, source in enumerate(sources, 1))
        raise TypeError(f"not in a run of pages: {block!r}")

    def _heading(self, heading: nodes.Heading) -> str:
        """The number is text, so that it is the same as in the other formats whatever is done to the file."""
        before, _, after = heading_number(heading).rpartition(heading.number) if heading.number else ("", "", "")
        number = (
            run(before) + self.inline.bookmark(heading.label, run(heading.number)) + run(after + _after_number(heading))
        )
        return paragraph(number + self.inline.write(heading.text), f"Heading{heading.level}")

    def _items(self, items: nodes.Items, style: str, depth: int) -> str:
        level = min(depth, 8)
        number = self.file.numbered_list(level) if items.ordered else BULLETS
        marker = f"<w:numPr>{value('ilvl', level)}{value('numId', number)}</w:numPr>"
        parts = []
        for item in items.items:
            lead = item[0] if item and isinstance(item[0], nodes.Paragraph) else None
            parts.append(paragraph(self.inline.write(lead.text) if lead else "", style, marker))
            parts.append(self.write(item[1:] if lead else item, style, depth + 1))
        return "".join(parts)

    def _equation(self, equation: nodes.Equation) -> str:
        """Word sets a formula at display size only when it is alone in its paragraph, so the number needs a cell."""
        room = (self.page.text_width - 2 * _NUMBER_WIDTH) / (12 * POINT)
        omml = portable(self.inline.formulas[equation.math.tex, True].omml, room)
        formula = paragraph(f"<m:oMathPara>{omml}</m:oMathPara>", "Equation")
        if not equation.number:
            return formula
        number = run("(") + self.inline.counted("Equation", equation.label, equation.number) + run(")")
        widths = [twips(_NUMBER_WIDTH), twips(self.page.text_width - 2 * _NUMBER_WIDTH), twips(_NUMBER_WIDTH)]
        contents = (paragraph("", "Equation"), formula, paragraph(number, "Equation", value("jc", "right")))
        cells = (cell(content, width, align="center") for content, width in zip(contents, widths, strict=True))
        return table([row(cells)], widths, "LayoutTable", 0) + gap(5)

    def _image(self, image: Figure | nodes.Picture, suffix: str, data: bytes) -> str:
        width = printed_width(image, self.page)
        picture = self.file.picture(data, suffix, width, width * image.height / image.width, plain(image.caption))
        if not image.caption:
            return paragraph(picture, "Figure") + gap(9)
        caption = self.inline.caption("Figure", image.name, image.number, image.caption)
        return paragraph(picture, "Figure", keep=True) + paragraph(caption, "Caption")

    def _contents(self) -> str:
        """No page number is stored, since each program breaks the pages in its own way and fills in its own.

        LibreOffice does that only outside a table of contents, so Word alone is told that this is one.
        """
        headings = listed_headings(self.document)
        parts = [paragraph(run("Contents"), "TOCHeading")] if headings else []
        for heading in headings:
            words = self.inline.write(apart_from_notes(heading.text)[0], links=False)
            text = run(heading_number(heading) + _after_number(heading)) + words
            name = self.inline.bookmark_name(heading.label)
            number = run("\t") + field(rf"PAGEREF {name} \h", "–")
            entry = f'<w:hyperlink w:anchor="{name}">{text}{number}</w:hyperlink>'
            start = for_word_only(field_start(r'TOC \o "1-2" \h')) * (heading is headings[0])
            end = for_word_only(field_end()) * (heading is headings[-1])
            parts.append(paragraph(start + entry + end, f"TOC{heading.level}"))
            self.file.cites_pages = True
        return "".join(parts) + gap(9)

    def _source(self, number: int, source: nodes.Source) -> str:
        label = run("[") + self.inline.bookmark(f"source {source.key}", run(str(number))) + run("]\t")
        return paragraph(label + self.inline.write(source.text), "Bibliography")


def _after_number(heading: nodes.Heading) -> str:
    return "" if not heading.number else " " if starts_page(heading) else "\u2003"
