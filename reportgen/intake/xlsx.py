"""The sheets of an xlsx file, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText
from openpyxl.utils.cell import range_boundaries

from reportgen import limits
from reportgen.errors import Place
from reportgen.intake.grid import Formula, Merge, Sheet, require_size
from reportgen.intake.sheet_builder import Run, SheetBuilder, require_few_sheets
from reportgen.intake.symbol_font import is_symbol

_CELL = re.compile(rb"<(?:\w+:)?c[ >]")
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_RANGE = re.compile(rb"<(?:\w+:)?(?:mergeCell|hyperlink)\s[^>]*?\bref\s*=\s*[\"']([^\"']*)")
_UNCALCULATED = re.compile(rb"fullCalcOnLoad\s*=\s*[\"'](?:1|true)")
# The namespaces of Excel's "Strict Open XML", which differs in little else.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


def xlsx_sheets(package: zipfile.ZipFile, name: str) -> Iterator[Sheet]:
    parts = {part: package.read(part) for part in package.namelist()}
    xml = [content for part, content in parts.items() if part.endswith((".xml", ".rels"))]
    _require_modest(xml, name)
    data = _repacked(parts)
    with warnings.catch_warnings(action="ignore"):
        book = openpyxl.load_workbook(data, data_only=True, rich_text=True, keep_links=False)
        # A formula and its stored result cannot be had from one reading.
        written = openpyxl.load_workbook(data, keep_links=False) if any(map(_FORMULA.search, xml)) else book
    require_few_sheets(len(book.sheetnames), name)
    # Programs that write formulas without calculating them store 0, and ask for a calculation on opening.
    calculated, cells = not any(map(_UNCALCULATED.search, xml)), 0
    for sheet, formulas in zip(book.worksheets, written.worksheets, strict=True):
        builder = SheetBuilder(Place(name, sheet=sheet.title), cells)
        _fill(builder, sheet, formulas, calculated)
        cells = builder.cells_so_far
        yield builder.sheet(hidden=sheet.sheet_state != "visible")


def _require_modest(xml: list[bytes], name: str) -> None:
    """openpyxl makes an object of every cell, also of those that a range merely covers."""
    cells = 0
    for content in xml:
        if b"<!DOCTYPE" in content.replace(b"\0", b""):
            raise ValueError("a document type declaration")
        cells += sum(1 for _ in _CELL.finditer(content))
        for reference in _RANGE.findall(content):
            left, top, right, bottom = range_boundaries(reference.decode())
            cells += ((right or limits.MAX_CELLS) - (left or 1) + 1) * ((bottom or limits.MAX_CELLS) - (top or 1) + 1)
    require_size(Place(name), 0, 0, cells)


def _repacked(parts: dict[str, bytes]) -> io.BytesIO:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as package:
        for part, content in parts.items():
            package.writestr(
                part.replace("\\", "/"), _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", content)
            )
    return data


def _fill(builder: SheetBuilder, sheet: Any, formulas: Any, calculated: bool) -> None:
    rows = {line for line, row in sheet.row_dimensions.items() if row.hidden or row.height == 0}
    columns = [
        (item.min or 0, item.max or 0) for item in sheet.column_dimensions.values() if item.hidden or item.width == 0
    ]
    # The public iterators would lay out every empty cell up to the furthest formatted one.
    for (line, column), cell in sheet._cells.items():
        value, formula = cell.value, getattr(formulas._cells.get((line, column)), "data_type", "") == "f"
        if value is None and not formula and cell.comment is None:
            continue
        struck, comment = bool(cell.font.strike), cell.comment.text if cell.comment else ""
        hidden = line in rows or any(first <= column <= last for first, last in columns)
        if formula and ((value is None and cell.data_type != "str") or (value == 0 and cell.data_type == "n")):
            content = Formula(zero=value is not None and calculated)
            builder.add(line, column - 1, content, hidden=hidden, struck=struck, comment=comment)
        else:
            symbol = is_symbol(cell.font.name)
            value = [_run(part, struck, symbol) for part in value] if isinstance(value, CellRichText) else value
            builder.add_stored(
                line,
                column - 1,
                value,
                cell.number_format,
                hidden=hidden,
                struck=struck,
                comment=comment,
                symbol=symbol,
            )
    builder.merges += [Merge(r.min_row, r.max_row, r.min_col - 1, r.max_col - 1) for r in sheet.merged_cells.ranges]


def _run(part: Any, struck: bool, symbol: bool) -> Run:
    """A piece with no font of its own has the cell's."""
    if isinstance(part, str):
        return Run(part, struck, symbol=symbol)
    symbol = is_symbol(part.font.rFont) if part.font.rFont else symbol
    return Run(part.text, bool(part.font.strike), part.font.vertAlign == "superscript", symbol)
