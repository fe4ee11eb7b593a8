"""Blocks as HTML."""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Mapping, Sequence
from html import escape
from typing import assert_never

from reportgen.document import nodes
from reportgen.document.walk import find
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Footnote, Text
from reportgen.writers.fit_measure import full_width
from reportgen.writers.formulas import Formulas
from reportgen.writers.html.inline import anchor, caption, inline, note_link
from reportgen.writers.html.tables import Tables
from reportgen.writers.markup import apart_from_notes, heading_number, listed_headings, starts_page
from reportgen.writers.pictures import redrawn

_LINE_EMS = 45
_FEW_HEADINGS = 3
_SUBTYPES = {"png": "png", "jpg": "jpeg", "svg": "svg+xml"}
# No text of the user's can look like this, since its ">" would be escaped.
_IMAGE = re.compile(r'src="image:(\d+)">')


def picture_address(picture: nodes.Picture) -> str:
    return _address(*redrawn(picture, "svg"))


def _address(suffix: str, data: bytes) -> str:
    return f"data:image/{_SUBTYPES[suffix]};base64,{b64encode(data).decode()}"


class Blocks:
    """Writes the blocks of one document."""

    def __init__(self, document: nodes.Document, formulas: Formulas, figures: Mapping[str, bytes]) -> None:
        self.document, self.formulas, self.figures = document, formulas, figures
        self.tables = Tables(document, formulas)
        self._addresses: list[str] = []

    def write(self, blocks: Sequence[nodes.Block]) -> str:
        return "\n".join(map(self._block, blocks))

    def body(self) -> str:
        """All the blocks, and then their footnotes, each with a link back to its first mark."""
        notes = {note.number: self._text(note.content) for note in find(self.document.blocks, Footnote)}
        written = self.write(self.document.blocks)
        if not notes:
            return written
        entries = "".join(
            f'<li id="note:{number}" value="{number}">{text} '
            f'<a class="back" href="#mark:{number}" role="doc-backlink" aria-label="Back to the text">↑</a></li>'
            for number, text in sorted(notes.items())
        )
        written += f'\n<section class="footnotes" role="doc-endnotes" aria-label="Notes"><ol>{entries}</ol></section>'
        for number in notes:
            written = written.replace(f"<a {note_link(number)}>", f'<a id="mark:{number}" {note_link(number)}>', 1)
        return written

    def navigation(self) -> str:
        """The sections and subsections as items of a list; nothing for a form or a short document."""
        headings = [b for b in self.document.blocks if isinstance(b, nodes.Heading) and b.level <= 2 and b.label]
        return "" if self.document.compact or len(headings) < _FEW_HEADINGS else self._entries(headings)

    def with_images(self, page: str) -> str:
        """Images go in last: they are half of a page, which is copied and searched several times before."""
        return _IMAGE.sub(lambda found: f'src="{self._addresses[int(found[1])]}">', page)

    def _text(self, text: Text, links: bool = True) -> str:
        return inline(text, self.formulas, links)

    def _block(self, block: nodes.Block) -> str:
        match block:
            case nodes.Heading():
                tag, kind = f"h{block.level + 1}", ' class="annex"' * starts_page(block)
                return f"<{tag}{anchor(block.label)}{kind}>{self._title(block, links=True)}</{tag}>"
            case nodes.Paragraph(text):
                return f"<p>{self._text(text)}</p>"
            case nodes.Items(items, ordered):
                tag = "ol" if ordered else "ul"
                return f"<{tag}>{''.join(f'<li>{self.write(item)}</li>' for item in items)}</{tag}>"
            case nodes.Callout(blocks):
                return f'<div class="callout">{self.write(blocks)}</div>'
            case nodes.Verbatim(text):
                return f"<pre>\n{escape(text)}</pre>"
            case nodes.Equation():
                return self._equation(block)
            case Table():
                return self.tables.write(block)
            case Figure():
                return self._image(block, _address("svg", self.figures[block.name]))
            case nodes.Picture():
                return self._image(block, picture_address(block))
            case nodes.Form(rows, title):
                legend = f"<legend>{self._text(title)}</legend>" if title else ""
                lines = "\n".join(f'<div class="fields">{"".join(map(self._field, row))}</div>' for row in rows)
                return f'<fieldset class="form">{legend}{lines}</fieldset>'
            case nodes.Contents():
                return self._contents()
            case nodes.Bibliography(sources):
                entries = (f'<li id="source:{n}">{self._text(source.text)}</li>' for n, source in enumerate(sources, 1))
                return f'<ol class="references">{"".join(entries)}</ol>'
            case nodes.PageBreak():
                return '<div class="page-break"></div>'
        assert_never(block)

    def _equation(self, equation: nodes.Equation) -> str:
        long = " long" * (full_width(equation.math) > _LINE_EMS)
        number = f"<span>({escape(equation.number)})</span>" if equation.number else ""
        mathml = self.formulas[equation.math.tex, True].mathml
        return f'<div class="equation{long}"{anchor(equation.label)}><div>{mathml}</div>{number}</div>'

    def _title(self, heading: nodes.Heading, links: bool) -> str:
        number = f'<span class="number">{escape(heading_number(heading))}</span> ' if heading.number else ""
        return number + self._text(heading.text if links else apart_from_notes(heading.text)[0], links)

    def _entries(self, headings: Sequence[nodes.Heading]) -> str:
        return "\n".join(
            f'<li class="level-{heading.level}"><a href="#{escape(heading.label)}">'
            f"{self._title(heading, False)}</a></li>"
            for heading in headings
        )

    def _contents(self) -> str:
        entries = self._entries(listed_headings(self.document))
        return (
            f'<nav class="contents" aria-label="Contents"><h2>Contents</h2><ul>{entries}</ul></nav>' if entries else ""
        )

    def _image(self, image: Figure | nodes.Picture, content: str) -> str:
        self._addresses.append(content)
        address = f"image:{len(self._addresses) - 1}"
        size = f"width:{image.width:g}mm;aspect-ratio:{image.width:g}/{image.height:g}"
        return (
            f'<figure{anchor(image.name)}><img alt="{escape(plain(image.caption))}" style="{size}" src="{address}">'
            f"{caption('Figure', image.number, image.caption, self.formulas)}</figure>"
        )

    def _field(self, field: nodes.Field) -> str:
        label = f'<div class="label">{self._text(field.label)}</div>'
        if field.choices:
            boxes = "".join(
                f'<label><input type="checkbox"{" checked" * (choice == field.value)}> {escape(choice)}</label>'
                for choice in field.choices
            )
            return f'<div class="field">{label}<div class="choices">{boxes}</div></div>'
        editable = f'contenteditable role="textbox" aria-label="{escape(plain(field.label))}"'
        box = f'<div class="box" style="--lines:{field.lines}" {editable}>{self._text(field.value)}</div>'
        return f'<div class="field">{label}{box}</div>'
