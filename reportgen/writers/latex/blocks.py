"""A document's blocks as LaTeX."""

from __future__ import annotations

import re
import textwrap
import uuid
from collections.abc import Sequence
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
from reportgen.document.walk import find
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.text import Footnote
from reportgen.writers.fit import page
from reportgen.writers.fit_blanks import Blanks
from reportgen.writers.fit_measure import full_width
from reportgen.writers.fit_notes import lifted, noted_caption, unnoted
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
from reportgen.writers.glyphs_text import verbatim_lines
from reportgen.writers.latex.characters import definitions, has_greek
from reportgen.writers.latex.inline import Inline, blank_arguments, bookmark, escape, formula, label_name
from reportgen.writers.latex.tables import environment, table_source
from reportgen.writers.layouts import overridden, render_layout

_LEVELS = ("section", "subsection", "subsubsection")
_DEEPEST_LIST = 4


def write_latex(document: Document, layouts: Sequence[Path]) -> str:
    """The source of `<name>.tex`, which finds its figures in the output folder's `figures/`."""
    parts = runs(document)
    writer = _Writer(document, parts)
    look, inline = document.look, writer.inline
    body = "\n\n".join(writer.run(run, parts[n - 1] if n else None) for n, run in enumerate(parts))
    front = (document.code, document.title, document.kind, *document.marks, document.fingerprint)
    printed = body + inline(
        (*front, *look.authors, *look.affiliations, look.institute, look.report_number, look.version, look.date)
    )
    if writer.blanks.found:
        body = _enclosed("Form", body)
    date = issue_date(look)
    # A user's own PDF picture may hold, and a user's own layout may load, what PDF/A rules out.
    foreign = any(picture.suffix == "pdf" for picture in find(document, Picture)) or any(
        overridden(name, layouts) for name in ("document.tex.jinja", "preamble.tex.jinja")
    )
    source = render_layout(
        "document.tex.jinja",
        layouts,
        document=document,
        text=inline,
        string=bookmark,
        characters=definitions(printed),
        archival=bool(date) and not (writer.blanks.found or foreign),
        date=date,
        identifier=uuid.uuid5(uuid.NAMESPACE_OID, printed),
        greek=has_greek(printed),
        upright=page(look.paper),
        turned=page(look.paper, landscape=True),
        landscape=parts[0].landscape,
        logo=writer.image(look.logo, logo_width(look.logo, document.compact)) if look.logo else "",
        body=body,
    )
    marks = render_layout("marks.tex.jinja", (), fields=bool(writer.blanks.found))
    return re.sub(r"(?m)^[^%\n]*\\begin\{document\}", lambda line: marks + line[0], source, count=1)


class _Counters:
    """Follows TeX's counters, and steps in only where TeX would not arrive at the tree's number by itself."""

    def __init__(self) -> None:
        self.values = dict.fromkeys((*_LEVELS, "table", "figure", "equation"), 0)
        self.overruled: set[str] = set()

    def step(self, counter: str, number: str) -> str:
        self.values[counter] += 1
        expected = str(self.values[counter])
        if counter in _LEVELS:
            depth = _LEVELS.index(counter) + 1
            self.values |= dict.fromkeys(_LEVELS[depth:], 0)
            expected = ".".join(str(self.values[level]) for level in _LEVELS[:depth])
        if number == expected and counter not in self.overruled:
            return ""
        self.overruled |= set(_LEVELS[_LEVELS.index(counter) :]) if counter in _LEVELS else {counter}
        return f"\\gdef\\the{counter}{{{escape(number)}}}\n"


class _Writer:
    def __init__(self, document: Document, parts: list[Run]) -> None:
        self.paper = document.look.paper
        self.sheet = page(self.paper)
        self.folder = "../" * document.name.count("/") + "figures/"
        self.inline = Inline(targets(parts))
        self.blanks = Blanks()
        self.counters = _Counters()
        self.labelled = {""}
        self.depth = 0
        self.listed = any(isinstance(block, Heading) and block.number for run in parts for block in run.blocks)

    def run(self, run: Run, previous: Run | None) -> str:
        self.sheet = page(self.paper, run.landscape)
        if previous is None:
            return self.blocks(run.blocks)
        turn = r"\turnedpages" if run.landscape else r"\uprightpages"
        return (r"\clearpage" if run.landscape == previous.landscape else turn) + "\n" + self.blocks(run.blocks)

    def blocks(self, blocks: Sequence[Block | FittedTable]) -> str:
        source, free = "", floating(blocks)
        for n, block in enumerate(blocks):
            # A table that cannot float must not overtake one that does, nor a figure a figure.
            ahead = next((m for m in range(n, len(blocks)) if not isinstance(blocks[m], Heading)), n)
            fixed = isinstance(blocks[ahead], Figure | Picture | FittedTable) and ahead not in free
            if n and not isinstance(blocks[n - 1], Heading) and (fixed or stops_floats(blocks, n)):
                source += "\n\n" + r"\FloatBarrier"
            elif opens_section(blocks, n) and min(free, default=n) < n:
                source += "\n\n" + r"\sectionbarrier"
            if opens_appendix(blocks, n):
                source += "\n\n" + rf"\Needspace*{{{APPENDIX_ROOM:g}mm}}"
            elif _opens_long_table(blocks, n):
                source += "\n\n" + r"\Needspace*{50mm}"
            # An empty line before a displayed formula would add a line of space.
            source += ("\n" if isinstance(block, Equation) else "\n\n") + self.block(
                block, "!htbp" if n in free else "H"
            )
        return source.strip("\n")

    def block(self, block: Block | FittedTable, position: str = "H") -> str:
        if isinstance(block, Callout | Form):  # TeX loses a footnote that is set inside a box.
            marked, notes = lifted(block)
            if notes:
                return self.block(marked) + self.footnotes(notes)
        match block:
            case Heading():
                return self.heading(block)
            case Paragraph(text):
                return textwrap.fill(self.inline(text), 110, break_long_words=False, break_on_hyphens=False)
            case Items():
                return self.items(block)
            case Callout(blocks):
                return _enclosed("callout", self.blocks(blocks))
            case Verbatim(text):
                typed = (r"\mbox{" + escape(line).replace(" ", "~") + r"}\par" for line in verbatim_lines(text))
                return _enclosed("typed", "\n".join(typed))
            case Equation():
                return self.equation(block)
            case FittedTable(table):
                number = self.counters.step("table", table.number) if table.caption and table.number else ""
                label = self.label(table.name)
                return number + table_source(
                    block,
                    self.sheet,
                    self.inline,
                    label if table.number else None,
                    position=position,
                    blanks=self.blanks,
                )
            case Figure() | Picture():
                return self.figure(block, position)
            case Form(rows, title):
                lines = [rf"\formtitle{{{self.inline(title)}}}"] * bool(title) + [
                    self.fields(block, r) for r in rows if r
                ]
                return _enclosed("form" if fits_one_page(block, self.sheet) else "longform", "\n".join(lines))
            case Contents():
                return r"\tableofcontents" if self.listed else ""
            case Bibliography(sources):
                entries = "\n".join(rf"\bibitem{{{label_name(s.key)}}} {self.inline(s.text)}" for s in sources)
                return _enclosed("thebibliography", entries, f"{{{len(sources)}}}") if sources else ""
        raise TypeError(f"not a block: {block!r}")

    def footnotes(self, notes: Sequence[Footnote]) -> str:
        return "".join(rf"\footnotetext[{note.number}]{{{self.inline(note.content)}}}" for note in notes)

    def label(self, label: str) -> str:
        if label in self.labelled:
            return ""
        self.labelled.add(label)
        return rf"\label{{{label_name(label)}}}"

    def heading(self, heading: Heading) -> str:
        level, label = _LEVELS[heading.level - 1], self.label(heading.label)
        number, words = heading_words(heading)
        title = self.inline.title(unnoted(words))
        marked, notes = lifted(words)
        if notes:  # The contents and the bookmark have the bare title.
            noted = self.inline(marked) + self.footnotes(notes)
            if number:
                return rf"{self.counters.step(level, number)}\{level}[{{{title}}}]{{{noted}}}{label}"
            listed = rf"\addcontentsline{{toc}}{{{level}}}{{{title}}}" if heading.number else ""
            current = rf"\expandafter\def\csname @currentlabel\endcsname{{{escape(heading.number)}}}"
            return rf"\phantomsection\{level}*{{{noted}}}{listed}{current}{label}"
        if number:
            return rf"{self.counters.step(level, number)}\{level}{{{title}}}{label}"
        if heading.number:
            return rf"\annex{{{escape(heading.number)}}}{{{title}}}{label}"
        return rf"\unnumbered{{{heading.level}}}{{{title}}}{label}"

    def items(self, block: Items) -> str:
        self.depth += 1
        items = [self.blocks(item) for item in block.items]
        self.depth -= 1
        if self.depth >= _DEEPEST_LIST or not items:
            return "\n\n".join(f"{f'{n}.' if block.ordered else '–'}~{item}" for n, item in enumerate(items, 1))
        return _enclosed("enumerate" if block.ordered else "itemize", "\n".join(rf"\item {item}" for item in items))

    def equation(self, block: Equation) -> str:
        tex = formula(block.math)
        if full_width(block.math) > 30:
            tex = rf"\withinline{{{tex}}}"
        if not block.number:
            return _enclosed("equation*", tex)
        return self.counters.step("equation", block.number) + _enclosed("equation", tex, self.label(block.label))

    def figure(self, block: Figure | Picture, position: str) -> str:
        from pylatex import Figure as Float

        lines = [r"\centering", self.image(block, printed_width(block, self.sheet))]
        number, caption = "", self.inline(noted_caption(block.caption))
        if block.number:
            number = self.counters.step("figure", block.number)
            lines.append(rf"\caption{{{caption}}}{self.label(block.name)}")
        elif block.caption:
            lines.append(rf"\caption*{{{caption}}}")
        return number + environment(Float(position=position), lines)

    def image(self, image: Figure | Picture, width: float) -> str:
        suffix = image.suffix if isinstance(image, Picture) and image.suffix != "svg" else "pdf"
        return rf"\includegraphics[width={width:g}mm]{{{self.folder}{image.name}.{suffix}}}"

    def fields(self, form: Form, row: Sequence[Field]) -> str:
        labels = "".join(rf"\fieldlabel{{{self.inline(field.label)}}}" for field in row)
        height = max(map(box_height, row))
        answers = []
        for field in row:
            ticks = " ".join(
                rf"\tick{{\tickblank{blank_arguments(self.blanks.tick(form, field, choice))}{self.inline(choice)}}}"
                for choice in field.choices
            )
            value = self.inline(field.value)
            if not (value or ticks):
                blank = self.blanks.text(form, field)
                value = rf"\boxblank{blank_arguments(blank)}{{{height:g}mm}}{{{str(blank.multiline).lower()}}}"
            box = rf"\fieldbox{{{height:g}mm}}{{{value}}}"
            answers.append(rf"\fieldticks{{{ticks}}}" if ticks else box)
        return f"\\formrow{{{len(row)}}}{{{labels}}}\n  {{{''.join(answers)}}}"


def _opens_long_table(blocks: Sequence[Block | FittedTable], n: int) -> bool:
    """Whether a longtable, or the headings just above one, start here. It would part from them at a page's foot."""
    if n and isinstance(blocks[n - 1], Heading):
        return False
    while n < len(blocks) - 1 and isinstance(blocks[n], Heading):
        n += 1
    block = blocks[n]
    return isinstance(block, FittedTable) and not block.whole[0]


def _enclosed(name: str, body: str, argument: str = "") -> str:
    return f"\\begin{{{name}}}{argument}\n{body}\n\\end{{{name}}}"
