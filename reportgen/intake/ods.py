"""The sheets of an ods file. No library gives its styles and repeats within limits, so its XML is read here."""

from __future__ import annotations

import datetime
import re
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from reportgen import limits
from reportgen.errors import Place
from reportgen.intake.formats import as_displayed
from reportgen.intake.grid import Cell, Face, Formula, Merge, Sheet, Shown, as_text, tidy
from reportgen.intake.sheet_builder import Run, SheetBuilder, require_few_sheets
from reportgen.intake.symbol_font import is_symbol

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SPACES = {"text:tab": " ", "text:line-break": " ", "text:s": " "}


def ods_sheets(package: zipfile.ZipFile, name: str) -> Iterator[Sheet]:
    content = _parsed(package.read("content.xml"))
    styles = _Styles([_parsed(package.read("styles.xml"))] if "styles.xml" in package.namelist() else [], content)
    # A chart or a link to another file holds tables too, which have no name.
    tables = [table for table in content.iter("table:table") if table.get("table:name") or table is content]
    require_few_sheets(len(tables), name)
    cells = 0
    for table in tables:
        builder = SheetBuilder(Place(name, sheet=table.get("table:name", "")), cells)
        _fill(builder, table, styles)
        cells = builder.cells_so_far
        yield builder.sheet(hidden=styles.get(table.get("table:style-name"), "table:display") == "false")


def _parsed(xml: bytes) -> Element:
    def refuse(*_: object) -> None:
        raise ValueError("a document type declaration")

    parser, builder = expat.ParserCreate(), TreeBuilder()
    parser.buffer_text, parser.StartDoctypeDeclHandler = True, refuse
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler = builder.data
    parser.Parse(xml, True)
    return builder.close()


class _Styles:
    def __init__(self, common: list[Element], content: Element) -> None:
        self._styles = {
            style.get("style:name"): style for root in (*common, content) for style in root.iter("style:style")
        }

    def get(self, name: str | None, key: str) -> str | None:
        """A property, which a style may inherit."""
        for _ in range(20):
            if name is None or (style := self._styles.get(name)) is None:
                break
            if found := next(filter(None, (part.get(key) for part in style)), None):
                return found
            name = style.get("style:parent-style-name")
        return None

    def font(self, name: str | None, outer: Run) -> Run:
        line, position = self.get(name, "style:text-line-through-style"), self.get(name, "style:text-position")
        line = line or self.get(name, "style:text-line-through-type")
        raised = outer.raised if position is None else not position.startswith(("sub", "-", "0%"))
        family = self.get(name, "style:font-name") or self.get(name, "fo:font-family")
        symbol = is_symbol(family.rstrip("0123456789")) if family else outer.symbol
        return Run("", outer.struck if line is None else line != "none", raised, symbol)


def _fill(builder: SheetBuilder, table: Element, styles: _Styles) -> None:
    columns = [
        column
        for span, column in _repeated(table.iter("table:table-column"), "columns")
        for _ in span[: limits.MAX_COLUMNS]
    ][: limits.MAX_COLUMNS]
    characters = 0
    for lines, row in _repeated(table.iter("table:table-row"), "rows"):
        for numbers, cell in _repeated((cell for cell in row if cell.tag in _CELLS), "columns"):
            if not len(cell) and not any(key.startswith("office:") or key == "table:formula" for key in cell.attrib):
                continue
            builder.reach(lines[-1], numbers[-1] - 1)
            characters += len(lines) * len(numbers) * sum(map(len, cell.itertext()))
            if characters > limits.MAX_UNPACKED_BYTES:
                raise ValueError("repeated text beyond the limit on unpacked size")
            for number in numbers:
                column = columns[number - 1] if number <= len(columns) else Element("")
                _add(builder, lines, number - 1, cell, (row, column), styles)


def _add(
    builder: SheetBuilder, lines: range, position: int, cell: Element, around: tuple[Element, Element], styles: _Styles
) -> None:
    """`around` are its row and its column."""
    defaults = (item.get("table:default-cell-style-name") for item in around)
    font = styles.font(cell.get("table:style-name") or next(filter(None, defaults), None), Run(""))._replace(
        raised=False
    )
    runs = [
        run for part in cell if part.tag == "text:p" for run in (*_runs(part, font, styles), font._replace(text=" "))
    ]
    notes = (part for note in cell.iter("office:annotation") for part in note.iter("text:p"))
    comment, content = " ".join("".join(part.itertext()) for part in notes), _content(cell, runs)
    hidden = any(item.get("table:visibility", "visible") != "visible" for item in around)
    # A format can leave the cell of a number blank.
    hidden |= isinstance(content, float) and bool(content) and bool(runs) and not "".join(r.text for r in runs).strip()
    down, across = (int(cell.get(f"table:number-{what}-spanned", 1)) for what in ("rows", "columns"))
    face = _face(content, tidy("".join(run.text for run in runs)), font.symbol)
    for line in lines:
        builder.add(line, position, content, hidden=hidden, struck=font.struck, comment=comment, face=face)
        if down * across > 1:
            builder.merges.append(Merge(line, line + down - 1, position, position + across - 1))


def _face(content: Cell | list[Run], text: str, symbol: bool) -> Face | None:
    """The file has the text that each cell shows."""
    if isinstance(content, datetime.date) and text:
        return Face(text, "", symbol)
    if isinstance(content, float) and re.search(r"[0-9]E[-+]?[0-9]|[0-9]/[0-9]", text):
        return Face(re.sub(r"(?<=[0-9]),(?=[0-9])", ".", text), "", symbol)
    if isinstance(content, float) and (symbol or text.startswith("+")):
        shown = content.shown if isinstance(content, Shown) else as_text(content)
        return Face("+" * text.startswith("+") + shown, "", symbol)
    return None


def _content(cell: Element, runs: list[Run]) -> Cell | list[Run]:
    kind, stored, text = cell.get("office:value-type"), cell.get("office:value"), "".join(run.text for run in runs)
    if cell.get("calcext:value-type") == "error":
        return text.strip() or "#N/A"
    if "table:formula" in cell.attrib and (kind is None or stored == "0") and (stored or not len(cell)):
        return Formula(zero=kind is not None)
    if stored is not None:
        return as_displayed(float(stored), text, percent=kind == "percentage")
    if kind == "date":
        return datetime.date.fromisoformat(cell.get("office:date-value", "")[:10])
    if kind == "boolean":
        return cell.get("office:boolean-value", "").upper()
    return runs or [Run(cell.get("office:string-value", ""))]


def _runs(element: Element, font: Run, styles: _Styles) -> Iterator[Run]:
    yield font._replace(text=_SPACES.get(element.tag) or element.text or "")
    for child in element:
        yield from _runs(child, styles.font(child.get("text:style-name"), font), styles)
        yield font._replace(text=child.tail or "")


def _repeated(elements: Iterator[Element], what: str) -> Iterator[tuple[range, Element]]:
    """Each with the numbers, from 1, of the rows or columns that it stands for."""
    span = range(1, 1)
    for element in elements:
        count = int(element.get(f"table:number-{what}-repeated", 1))
        if not 1 <= count <= 2**24:
            raise ValueError(f"{count} repeated {what}")
        yield (span := range(span.stop, span.stop + count)), element
