"""Named styles, list numbering and settings. Spacing and type sizes are in points."""

from __future__ import annotations

from collections.abc import Iterable

from reportgen.writers.word.elements import border, box, quoted, twips, value
from reportgen.writers.word.notes import SEPARATORS

DEFAULT_FONT = "Times New Roman"
LIST_INDENT = 400
BULLETS = 1
"""The number of the list that all bullets share. Numbered lists follow it."""

_BOLD = "<w:b/>"
_KEEP = "<w:keepNext/><w:keepLines/>"
_CENTRED = value("jc", "center")
_TINT = '<w:shd w:val="clear" w:color="auto" w:fill="F2F5F8"/>'
_SOFT, _ACCENT = value("color", "565C63"), value("color", "005A96")
_SETTINGS = "http://schemas.microsoft.com/office/word"


def table_text(size: float) -> str:
    """The id of the paragraph style for cells in type of this size."""
    return f"TableText{round(2 * size)}"


def styles(font: str, table_sizes: Iterable[float], text_width: float) -> str:
    defaults = _font(font or DEFAULT_FONT) + _size(11) + value("lang", "en-GB")
    cells = [
        _style("paragraph", f"Table Text {size:g} pt", _space(1, 1), _size(size), table_text(size))
        for size in sorted(table_sizes)
    ]
    return (
        f"<w:docDefaults><w:rPrDefault><w:rPr>{defaults}</w:rPr></w:rPrDefault></w:docDefaults>"
        '<w:style w:type="paragraph" w:default="1" w:styleId="Normal"><w:name w:val="Normal"/><w:qFormat/>'
        "<w:pPr><w:widowControl/></w:pPr></w:style>"
        + "".join(_style("paragraph", *entry) for entry in _paragraph_styles(text_width))
        + "".join(cells)
        + _style("character", "Hyperlink", "", _ACCENT)
        + _style("character", "Strong", "", _BOLD)
        + _style("character", "footnote reference", "", value("vertAlign", "superscript"))
        + _style("character", "Placeholder Text", "", _SOFT)
        + _style("character", "Code", "", _font("Courier New"))
        + _style("character", "Marking", "", _BOLD + value("color", "A01818"))
        + _table_style("Layout Table", "")
        + _table_style("Report Table", border("top", 8) + border("bottom", 8))
        + _table_style("Table Grid", box() + border("insideH", colour="555555") + border("insideV", colour="555555"))
    )


def _paragraph_styles(text_width: float) -> list[tuple[str, str, str]]:
    """Each style's name, paragraph properties and run properties. Word knows its own styles by these names."""
    rule = f"<w:pBdr>{border('left', 18, '005A96', 8)}</w:pBdr>"
    leader = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(text_width)}"/></w:tabs>'
    return [
        ("Body Text", '<w:spacing w:after="120" w:line="259" w:lineRule="auto"/>', ""),
        ("Title", _KEEP + _space(6, 10) + _CENTRED, _BOLD + _size(19)),
        ("Subtitle", _KEEP + _space(0, 8) + _CENTRED, _size(14)),
        ("Comparison Code", _KEEP + _space(18, 0) + _CENTRED, _BOLD + _ACCENT + _size(14)),
        ("Author", _space(0, 2) + _CENTRED, ""),
        ("Affiliation", _space(0, 1) + _CENTRED, _size(9.5)),
        ("Cover Marking", _space(18, 0) + _CENTRED, _BOLD + value("color", "A01818") + _size(14)),
        ("Form Title", _KEEP + _space(0, 2), _BOLD + _size(14)),
        ("heading 1", _KEEP + _space(18, 7) + value("outlineLvl", 0), _BOLD + _size(14)),
        ("heading 2", _KEEP + _space(13, 5) + value("outlineLvl", 1), _BOLD + _size(12)),
        ("heading 3", _KEEP + _space(10, 4) + value("outlineLvl", 2), _BOLD + "<w:i/>"),
        ("TOC Heading", _KEEP + _space(18, 5), _BOLD + _size(14)),
        ("toc 1", leader + _space(3, 0), ""),
        ("toc 2", leader + '<w:ind w:left="360"/>', _size(10)),
        ("List Paragraph", _space(0, 4), ""),
        ("Callout", "<w:keepLines/>" + rule + _TINT + _space(8, 8) + '<w:ind w:left="200"/>', ""),
        ("Verbatim", _TINT + _space(8, 8), _font("Courier New") + _size(9)),
        ("Equation", _space(2, 2) + _CENTRED, ""),
        ("Figure", _space(8, 0) + _CENTRED, ""),
        ("caption", "<w:keepLines/>" + _space(5, 10) + _CENTRED, _size(10)),
        ("Table Note", "<w:keepLines/>" + _space(3, 0), _size(9)),
        ("Form Heading", _KEEP + _space(8, 0), _BOLD),
        ("Form Label", _space(5, 1), _size(9)),
        ("Form Entry", _space(2, 2), _size(10.5)),
        ("Bibliography", "<w:keepLines/>" + _space(0, 4) + '<w:ind w:left="480" w:hanging="480"/>', _size(10)),
        ("footnote text", _space(0, 2), _size(9)),
        ("header", f"<w:pBdr>{border('bottom', 4, 'AAAAAA', 3)}</w:pBdr>", _SOFT + _size(9)),
        ("footer", "", _SOFT + _size(9)),
        ("Gap", "", _size(1)),
    ]


def numbering(numbered_lists: Iterable[int]) -> str:
    """Bullets, and for each numbered list (given by its depth) a count of its own that starts at 1."""
    kinds = []
    for kind, form in enumerate(("bullet", "decimal")):
        levels = "".join(
            f'<w:lvl w:ilvl="{level}">{value("start", 1)}{value("numFmt", form)}'
            f"{value('lvlText', f'%{level + 1}.' if kind else '•–'[level % 2])}{value('lvlJc', 'left')}"
            f'<w:pPr><w:ind w:left="{LIST_INDENT * (level + 1)}" w:hanging="{LIST_INDENT - 80}"/></w:pPr></w:lvl>'
            for level in range(9)
        )
        kinds.append(f'<w:abstractNum w:abstractNumId="{kind}">{levels}</w:abstractNum>')
    lists = [
        f'<w:num w:numId="{number}">{value("abstractNumId", 1)}'
        f'<w:lvlOverride w:ilvl="{level}">{value("startOverride", 1)}</w:lvlOverride></w:num>'
        for number, level in enumerate(numbered_lists, BULLETS + 1)
    ]
    return "".join([*kinds, f'<w:num w:numId="{BULLETS}">{value("abstractNumId", 0)}</w:num>', *lists])


def settings(footnotes: bool, page_numbers: bool) -> str:
    """With `page_numbers` Word fills in fields as it opens the file. Without the last two settings it
    opens the file in compatibility mode.
    """
    rules = "".join(f'<w:footnote w:id="{number}"/>' for number in SEPARATORS)
    wanted = value("updateFields", "true") * page_numbers + f"<w:footnotePr>{rules}</w:footnotePr>" * footnotes
    return wanted + (
        f'<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="{_SETTINGS}" w:val="15"/></w:compat>'
        '<m:mathPr><m:mathFont m:val="Cambria Math"/><m:dispDef/></m:mathPr>'
    )


def _style(kind: str, name: str, layout: str, look: str, key: str = "") -> str:
    key = key or name.title().replace(" ", "").replace("Toc", "TOC")
    family = value("basedOn", "Normal") * (kind == "paragraph") + value("next", "BodyText") * name.startswith("heading")
    return (
        f'<w:style w:type="{kind}" w:styleId="{key}">{value("name", name)}{family}<w:qFormat/>'
        f"{layout and f'<w:pPr>{layout}</w:pPr>'}{look and f'<w:rPr>{look}</w:rPr>'}</w:style>"
    )


def _table_style(name: str, borders: str) -> str:
    return (
        f'<w:style w:type="table" w:styleId="{name.replace(" ", "")}">{value("name", name)}'
        f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr></w:style>"
    )


def _space(before: int, after: int) -> str:
    return f'<w:spacing w:before="{20 * before}" w:after="{20 * after}"/>'


def _size(points: float) -> str:
    return value("sz", round(2 * points))


def _font(family: str) -> str:
    name = quoted(family)
    return f'<w:rFonts w:ascii="{name}" w:hAnsi="{name}" w:cs="{name}"/>'
