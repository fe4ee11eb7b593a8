"""The elements of WordprocessingML (ECMA-376, part 1), as text. Lengths are given in millimetres."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from html import escape

from reportgen.writers.markup import printable

_BREAKS = {"\t": "<w:tab/>", "\n": "<w:br/>"}


def twips(length: float) -> int:
    """Word's unit, a twentieth of a point."""
    return round(length * 1440 / 25.4)


def quoted(text: str) -> str:
    """The text, fit to stand in an element or an attribute."""
    return escape(printable(text))


def value(name: str, content: object) -> str:
    return f'<w:{name} w:val="{content}"/>'


def border(side: str, eighths: int = 4, colour: str = "000000", space: int = 0) -> str:
    """A rule whose thickness is in eighths of a point."""
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def box(colour: str = "555555") -> str:
    return "".join(border(side, colour=colour) for side in ("top", "left", "bottom", "right"))


def run(text: str, look: str = "") -> str:
    pieces = (
        _BREAKS.get(piece) or f'<w:t xml:space="preserve">{quoted(piece)}</w:t>'
        for piece in re.split(r"([\t\n])", text)
        if piece
    )
    return _run("".join(pieces), look) if text else ""


def _run(content: str, look: str) -> str:
    return f"<w:r><w:rPr>{look}</w:rPr>{content}</w:r>" if look else f"<w:r>{content}</w:r>"


def field_start(instruction: str, look: str = "") -> str:
    code = f'<w:instrText xml:space="preserve"> {instruction} </w:instrText>'
    return _field_mark("begin", look) + _run(code, look) + _field_mark("separate", look)


def field_end(look: str = "") -> str:
    return _field_mark("end", look)


def _field_mark(kind: str, look: str) -> str:
    return _run(f'<w:fldChar w:fldCharType="{kind}"/>', look)


def field(instruction: str, result: str, look: str = "") -> str:
    """A field with its result stored, so that it reads correctly without being updated."""
    return field_start(instruction, look) + run(result, look) + field_end(look)


def for_word_only(runs: str) -> str:
    """The runs, emptied for a program that does not claim the extensions of Word 2013, as LibreOffice does not."""
    choice = r'<mc:AlternateContent><mc:Choice Requires="w15">\1</mc:Choice><mc:Fallback/></mc:AlternateContent>'
    return re.sub("<w:r>(.*?)</w:r>", f"<w:r>{choice}</w:r>", runs)


def paragraph(content: str, style: str, settings: str = "", *, keep: bool = False) -> str:
    """`settings` are further properties, in the schema's order; `keep` holds it on the page of the next."""
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{"<w:keepNext/>" * keep}{settings}</w:pPr>{content}</w:p>'


def cell(content: str, width: int, *, span: int = 1, merge: str = "", borders: str = "", align: str = "") -> str:
    """`width` is in twips; `merge` is "restart" or "continue" for cells joined downwards."""
    settings = (
        (value("gridSpan", span) if span > 1 else "")
        + (merge and value("vMerge", merge))
        + (borders and f"<w:tcBorders>{borders}</w:tcBorders>")
        + (align and value("vAlign", align))
    )
    return f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/>{settings}</w:tcPr>{content}</w:tc>'


def row(cells: Iterable[str], height: float = 0, header: bool = False) -> str:
    least = f'<w:trHeight w:val="{twips(height)}" w:hRule="atLeast"/>' if height else ""
    return f"<w:tr><w:trPr><w:cantSplit/>{least}{'<w:tblHeader/>' * header}</w:trPr>{''.join(cells)}</w:tr>"


def table(rows: Iterable[str], widths: Sequence[int], style: str, padding: float) -> str:
    """A centred table with columns of fixed widths, in twips."""
    margins = "".join(f'<w:{side} w:w="{twips(padding)}" w:type="dxa"/>' for side in ("left", "right"))
    grid = "".join(f'<w:gridCol w:w="{width}"/>' for width in widths)
    return (
        f'<w:tbl><w:tblPr>{value("tblStyle", style)}<w:tblW w:w="{sum(widths)}" w:type="dxa"/>{value("jc", "center")}'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar></w:tblPr>'
        f"<w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
    )


def gap(points: float, settings: str = "") -> str:
    """An empty paragraph. Word joins tables that have none between them."""
    return paragraph("", "Gap", f'{settings}<w:spacing w:line="{round(20 * points)}" w:lineRule="exact"/>')
