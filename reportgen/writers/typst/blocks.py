"""A document's blocks as Typst source, and the PDF made from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import count
from pathlib import Path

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
    Paragraph,
    Picture,
    Verbatim,
)
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.writers.fit import POINT, page
from reportgen.writers.fit_blanks import Blanks
from reportgen.writers.fit_measure import full_width
from reportgen.writers.fit_notes import noted_caption, unnoted
from reportgen.writers.fit_pages import (
    APPENDIX_ROOM,
    FittedTable,
    Run,
    box_height,
    fits_one_page,
    floating,
    heading_words,
    issue_date,
    logo_width,
    opens_appendix,
    opens_section,
    printed_width,
    runs,
    stops_floats,
    targets,
)
from reportgen.writers.formulas import Formulas
from reportgen.writers.glyphs_text import clean, verbatim_lines
from reportgen.writers.layouts import overridden, render_layout
from reportgen.writers.typst.engine import font_list, string, typesetter
from reportgen.writers.typst.floats import Exhibit, Section, settle
from reportgen.writers.typst.inline import Inline
from reportgen.writers.typst.tables import write_table

_LAYOUT = "document.typ.jinja"


def write_pdf(document: Document, formulas: Formulas, layouts: Sequence[Path], exhibits: Mapping[str, bytes]) -> bytes:
    """The document as PDF. `exhibits` holds, by name, each figure as SVG or PDF."""
    parts = runs(document)
    writer = _Writer(document, parts, formulas, exhibits)
    look, inline = document.look, writer.inline
    own_layout = overridden(_LAYOUT, layouts)
    writer.known_font &= own_layout is None
    logo = look.logo and writer.image(look.logo, logo_width(look.logo, document.compact), "Logo")
    source = render_layout(
        _LAYOUT,
        layouts,
        document=document,
        text=inline,
        string=lambda text: string(clean(plain(text))),
        fonts=font_list(look.font),
        upright=page(look.paper),
        turned=page(look.paper, landscape=True),
        landscape=parts[0].landscape,
        date=issue_date(look),
        logo=logo or "",
        body="\n\n".join(writer.run(run, first=not n) for n, run in enumerate(parts)),
    )
    source = render_layout("marks.typ.jinja", ()) + source
    with typesetter(source, writer.files, look.font, own_layout) as engine:
        places = settle(writer.placed, engine.locate)
        spots = engine.locate(places) if writer.blanks.found else {}
        if not any(kind == "top-left" for kind, _ in spots):
            return engine.pdf(places, archival=bool(look.date))
        # Readers open PDF/A for reading only, so a form is not declared to be one.
        pdf = engine.pdf(places, archival=False)
    from reportgen.writers.typst.fields import with_fields

    return with_fields(pdf, writer.blanks.found, spots)


class _Writer:
    def __init__(self, document: Document, parts: list[Run], formulas: Formulas, exhibits: Mapping[str, bytes]) -> None:
        self.known_font = not document.look.font
        self.paper = document.look.paper
        self.sheet = page(self.paper)
        self.exhibits = exhibits
        self.files: dict[str, bytes] = {}
        self.blanks = Blanks()
        self.placed: list[list[Exhibit | Section]] = []
        self.inline = Inline(formulas, targets(parts))
        self.headings = [block for run in parts for block in run.blocks if isinstance(block, Heading)]

    def run(self, run: Run, first: bool) -> str:
        self.sheet = page(self.paper, run.landscape)
        sheet = "turned-page" if run.landscape else "upright-page"
        opening = "" if first else f"#pagebreak(weak: true)\n#set page(..{sheet})\n"
        blocks, written, free = run.blocks, self.each(run.blocks), floating(run.blocks)
        numbers = count(sum(map(len, self.placed)))
        foot = (self.sheet.height - self.sheet.bottom) / POINT
        self.placed.append([])
        for n, block in enumerate(blocks):
            if isinstance(block, Figure | Picture | FittedTable):
                long = isinstance(block, FittedTable) and block.whole != (True,)
                exhibit = Exhibit(next(numbers), isinstance(block, FittedTable), n in free, foot, waits=long)
                self.placed[-1].append(exhibit)
                written[n] = f"#exhibit({exhibit.number})[{written[n]}]"
                lead = n
                while lead and (isinstance(blocks[lead - 1], Heading) or _leads(blocks, lead - 1)):
                    lead -= 1
                written[lead] = f"#before-exhibit({exhibit.number})\n{written[lead]}"
            if opens_appendix(blocks, n):
                written[n] = f"#need-room({APPENDIX_ROOM}mm)\n{written[n]}"
            if stops_floats(blocks, n):
                written[n] = f"#place.flush()\n{written[n]}"
            elif opens_section(blocks, n):
                section = Section(next(numbers), self.sheet.height / 2 / POINT)
                self.placed[-1].append(section)
                written[n] = f"#before-exhibit({section.number})\n{written[n]}"
        return opening + "\n\n".join(written)

    def blocks(self, blocks: Sequence[Block]) -> str:
        return "\n\n".join(self.each(blocks))

    def each(self, blocks: Sequence[Block | FittedTable]) -> list[str]:
        written = enumerate(map(self.block, blocks))
        return [f"#block(sticky: true, width: 100%, par[{one}])" if _leads(blocks, n) else one for n, one in written]

    def block(self, block: Block | FittedTable) -> str:
        inline = self.inline
        match block:
            case Heading():
                return self.heading(block)
            case Paragraph(text):
                return f"#{inline(text)}"
            case Items(items, ordered):
                entries = "".join(f"[{self.blocks(item)}], " for item in items)
                return f"#{'enum' if ordered else 'list'}({entries})"
            case Callout(blocks):
                return f"#callout[{self.blocks(blocks)}]"
            case Verbatim(text):
                return "#raw(block: true, " + string("\n".join(verbatim_lines(text))) + ")"
            case Equation(math, label, number):
                call = "wide-equation" if full_width(math) > 30 else "equation"
                return f"#{call}({string(number)}, $ {inline.formula(math, True)} $){inline.anchor(label)}"
            case FittedTable():
                return write_table(block, inline, self.known_font, self.blanks)
            case Figure() | Picture():
                name = string(f"Figure {block.number}" if block.number else "")
                caption = f"caption({name}, {inline(noted_caption(block.caption))})" if block.caption else "none"
                image = self.image(block, printed_width(block, self.sheet), plain(block.caption) or "Picture")
                return f"#illustration({image}, {caption}){inline.anchor(block.name)}"
            case Form(rows, title):
                fields = "".join(f"({''.join(self.field(block, field) for field in row)}),\n" for row in rows if row)
                whole = str(fits_one_page(block, self.sheet)).lower()
                return f"#form({inline(title) if title else 'none'}, whole: {whole},\n{fields})"
            case Contents():
                return self.contents()
            case Bibliography(sources):
                listed = (f"[#block({inline(s.text)}){inline.anchor(f'source {s.key}')}]" for s in sources)
                return f"#references({', '.join(listed)})"
        raise TypeError(f"not a block: {block!r}")

    def heading(self, heading: Heading) -> str:
        number, words = heading_words(heading)
        numbering = f"(..) => {string(number)}" if number else "none"
        call = f"#heading(level: {heading.level}, numbering: {numbering}, {self.inline(words)})"
        return call + self.inline.anchor(heading.label)

    def contents(self) -> str:
        entries = []
        for heading in self.headings:
            if heading.number and heading.level <= 2:
                number, words = heading_words(heading)
                target = self.inline.labels.get(heading.label, "none")
                entries.append(f"({heading.level}, {string(number)}, {self.inline(unnoted(words))}, {target}),\n")
        return f"#contents({''.join(entries)})" if entries else ""

    def field(self, form: Form, field: Field) -> str:
        ticks = "".join(f"{self.blanks.tick(form, field, choice).number}, " for choice in field.choices)
        blank = "none" if field.value or field.choices else self.blanks.text(form, field).number
        choices = "".join(f"{self.inline(choice)}, " for choice in field.choices)
        return (
            f"(label: {self.inline(field.label)}, value: {self.inline(field.value)}, "
            f"height: {box_height(field)}mm, choices: ({choices}), blank: {blank}, ticks: ({ticks})), "
        )

    def image(self, image: Figure | Picture, width: float, description: str) -> str:
        data = image.data if isinstance(image, Picture) else self.exhibits[image.name]
        suffix = image.suffix if isinstance(image, Picture) else "pdf" if data.startswith(b"%PDF") else "svg"
        return f'image("{self.file(data, suffix)}", width: {width}mm, alt: {string(clean(description))})'

    def file(self, data: bytes, suffix: str) -> str:
        name = f"image-{len(self.files) + 1}.{suffix}"
        self.files[name] = data
        return name


def _leads(blocks: Sequence[Block | FittedTable], n: int) -> bool:
    """A line or two that leads into a list or a table stays on its page, as does a paragraph before a formula."""
    block, following = blocks[n], blocks[n + 1] if n + 1 < len(blocks) else None
    longest = 400 if isinstance(following, Equation) else 80 if isinstance(following, Items | FittedTable) else 0
    return isinstance(block, Paragraph) and full_width(block.text) < longest
