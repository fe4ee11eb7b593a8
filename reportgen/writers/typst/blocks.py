"""A document's blocks as Typst source, and the PDF made from it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise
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
from reportgen.writers.fit import page
from reportgen.writers.fit_measure import full_width
from reportgen.writers.fit_notes import noted_caption, unnoted
from reportgen.writers.fit_pages import (
    FittedTable,
    Run,
    box_height,
    fits_one_page,
    heading_words,
    logo_width,
    printed_width,
    runs,
    targets,
)
from reportgen.writers.formulas import Formulas
from reportgen.writers.glyphs_text import clean, verbatim_lines
from reportgen.writers.layouts import overridden, render_layout
from reportgen.writers.typst.engine import compile_pdf, font_list, string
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
    logo = look.logo and writer.image(look.logo, logo_width(look.logo, document.compact))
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
        logo=logo or "",
        body="\n\n".join(writer.run(run, first=not n) for n, run in enumerate(parts)),
    )
    return compile_pdf(source, writer.files, look.font, own_layout)


class _Writer:
    def __init__(self, document: Document, parts: list[Run], formulas: Formulas, exhibits: Mapping[str, bytes]) -> None:
        self.known_font = not document.look.font
        self.paper = document.look.paper
        self.sheet = page(self.paper)
        self.exhibits = exhibits
        self.files: dict[str, bytes] = {}
        self.inline = Inline(formulas, targets(parts))
        self.headings = [block for run in parts for block in run.blocks if isinstance(block, Heading)]

    def run(self, run: Run, first: bool) -> str:
        self.sheet = page(self.paper, run.landscape)
        sheet = "turned-page" if run.landscape else "upright-page"
        opening = "" if first else f"#pagebreak(weak: true)\n#set page(..{sheet})\n"
        return opening + self.blocks(run.blocks)

    def blocks(self, blocks: Sequence[Block | FittedTable]) -> str:
        written = list(map(self.block, blocks))
        for n, (block, following) in enumerate(pairwise(blocks)):
            # A line or two that leads into a list, a formula or a table stays on its page.
            leads = isinstance(following, Items | Equation | FittedTable)
            if isinstance(block, Paragraph) and leads and full_width(block.text) < 80:
                written[n] = f"#block(sticky: true, width: 100%, par[{written[n]}])"
        return "\n\n".join(written)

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
                return write_table(block, inline, self.known_font)
            case Figure() | Picture():
                name = string(f"Figure {block.number}" if block.number else "")
                caption = f"caption({name}, {inline(noted_caption(block.caption))})" if block.caption else "none"
                image = self.image(block, printed_width(block, self.sheet))
                return f"#illustration({image}, {caption}){inline.anchor(block.name)}"
            case Form(rows, title):
                fields = "".join(f"({''.join(map(self.field, row))}),\n" for row in rows if row)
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

    def field(self, field: Field) -> str:
        choices = "".join(f"{self.inline(choice)}, " for choice in field.choices)
        return (
            f"(label: {self.inline(field.label)}, value: {self.inline(field.value)}, "
            f"height: {box_height(field)}mm, choices: ({choices})), "
        )

    def image(self, image: Figure | Picture, width: float) -> str:
        data = image.data if isinstance(image, Picture) else self.exhibits[image.name]
        suffix = image.suffix if isinstance(image, Picture) else "pdf" if data.startswith(b"%PDF") else "svg"
        return f'image("{self.file(data, suffix)}", width: {width}mm)'

    def file(self, data: bytes, suffix: str) -> str:
        name = f"image-{len(self.files) + 1}.{suffix}"
        self.files[name] = data
        return name
