"""The sheets of an xls file, through xlrd."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import xlrd

from reportgen.errors import Place
from reportgen.intake.grid import Merge, Sheet
from reportgen.intake.sheet_builder import Run, SheetBuilder, require_few_sheets
from reportgen.intake.symbol_font import is_symbol


def xls_sheets(data: bytes, name: str) -> Iterator[Sheet]:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **options) as book:
        require_few_sheets(book.nsheets, name)
        cells = 0
        for sheet in map(book.sheet_by_index, range(book.nsheets)):
            builder = SheetBuilder(Place(name, sheet=sheet.name), cells)
            _fill(builder, book, sheet)
            cells = builder.cells_so_far
            yield builder.sheet(hidden=bool(sheet.visibility))


def _fill(builder: SheetBuilder, book: Any, sheet: Any) -> None:
    builder.merges += [Merge(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
    rows = {row for row, info in sheet.rowinfo_map.items() if info.hidden or not info.height}
    columns = {column for column, info in sheet.colinfo_map.items() if info.hidden or not info.width}
    for row, cells in enumerate(sheet.get_rows()):
        for column, cell in enumerate(cells):
            note = sheet.cell_note_map.get((row, column))
            if cell.value == "" and note is None:
                continue
            style = book.xf_list[cell.xf_index]
            runs = sheet.rich_text_runlist_map.get((row, column))
            builder.add_stored(
                row + 1,
                column,
                _runs(book, cell.value, [(0, style.font_index), *runs]) if runs else _value(book, cell),
                getattr(book.format_map.get(style.format_key), "format_str", None) or "",
                hidden=row in rows or column in columns,
                struck=bool(book.font_list[style.font_index].struck_out),
                comment=note.text if note else "",
                symbol=is_symbol(book.font_list[style.font_index].name),
            )
            # xlrd makes a date of a duration too.
            face = builder.faces.get((row + 1, column))
            if face and isinstance(face.value, datetime.date) and re.search(r"(?i)\[(h+|m+|s+)\]", face.code):
                builder.faces[row + 1, column] = face._replace(value=datetime.timedelta(days=cell.value))


def _runs(book: Any, text: str, starts: list[tuple[int, int]]) -> list[Run]:
    return [
        Run(text[start:end], bool(font.struck_out), font.escapement == 1, is_symbol(font.name))
        for (start, index), (end, _) in pairwise([*starts, (len(text), 0)])
        for font in [book.font_list[index]]
    ]


def _value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    return cell.value
