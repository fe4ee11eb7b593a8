"""Forms: a row of labels over a row of boxes, for each row of fields."""

from __future__ import annotations

from itertools import pairwise

from reportgen.document.nodes import Field, Form
from reportgen.exhibits.plain import plain
from reportgen.writers.fit_pages import box_height
from reportgen.writers.word.elements import box, cell, gap, paragraph, quoted, row, run, table, twips, value
from reportgen.writers.word.inline import Inline

_GUTTER = twips(3.0)
_SYMBOLS = '<w:rFonts w:ascii="MS Gothic" w:eastAsia="MS Gothic" w:hAnsi="MS Gothic" w:hint="eastAsia"/>'


def write_form(form: Form, width: float, inline: Inline) -> str:
    title = paragraph(inline.write(form.title), "FormHeading") if form.title else ""
    lines = [fields for fields in form.rows if fields]
    if not lines:
        return title
    edges = [_edges(len(fields), twips(width)) for fields in lines]
    grid = sorted({edge for line in edges for edge in line})
    rows = []
    for number, (fields, line) in enumerate(zip(lines, edges, strict=True), 1):
        labels, entries = [], []
        for position, (left, right) in enumerate(pairwise(line)):
            field = None if position % 2 else fields[position // 2]
            span = grid.index(right) - grid.index(left)
            label = paragraph(inline.write(field.label, small=True) if field else "", "FormLabel", keep=True)
            labels.append(cell(label, right - left, span=span, align="bottom"))
            entry = paragraph(_entry(field, inline) if field else "", "FormEntry", keep=number < len(lines))
            entries.append(cell(entry, right - left, span=span, borders=box() if field and not field.choices else ""))
        rows += [row(labels), row(entries, max(map(box_height, fields)))]
    return title + table(rows, [right - left for left, right in pairwise(grid)], "LayoutTable", 1.2) + gap(9)


def _edges(count: int, width: int) -> list[int]:
    """The left and right edge of each field."""
    pitch = (width + _GUTTER) / count
    return [edge for n in range(count) for edge in (round(n * pitch), round((n + 1) * pitch) - _GUTTER)]


def _entry(field: Field, inline: Inline) -> str:
    if not field.choices:
        return inline.write(field.value) if field.value else text_box(plain(field.label), field.lines > 1)
    return run("     ").join(
        _tick_box(choice == field.value) + inline.write(f"\u00a0{choice}") for choice in field.choices
    )


def text_box(label: str, several_lines: bool = False) -> str:
    """A place to type in, which prints blank. Word allows its title 64 characters."""
    title = value("alias", quoted(label[:64])) if label else ""
    blank = run("\u2003" * 2, value("rStyle", "PlaceholderText"))
    return (
        f'<w:sdt><w:sdtPr>{title}<w:showingPlcHdr/><w:text w:multiLine="{int(several_lines)}"/></w:sdtPr>'
        f"<w:sdtContent>{blank}</w:sdtContent></w:sdt>"
    )


def _tick_box(ticked: bool) -> str:
    """A box that a click ticks."""
    return (
        f'<w:sdt><w:sdtPr><w14:checkbox><w14:checked w14:val="{int(ticked)}"/>'
        '<w14:checkedState w14:val="2612" w14:font="MS Gothic"/>'
        '<w14:uncheckedState w14:val="2610" w14:font="MS Gothic"/>'
        f"</w14:checkbox></w:sdtPr><w:sdtContent>{run('☐☒'[ticked], _SYMBOLS)}</w:sdtContent></w:sdt>"
    )
