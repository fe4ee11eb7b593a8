"""The sheets of an xlsx, ods or xls file, as rows of cells."""

from __future__ import annotations

import datetime
import io
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from reportgen import limits
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.grid import Cell, Line, Sheet, tidy
from reportgen.intake.packages import Survey, shown, survey_ods, survey_xlsx

ZIP = b"PK\x03\x04"
_SAVE_AGAIN = "Open it in Excel or LibreOffice and save it as .xlsx, with no password."


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    """Every sheet of a workbook."""
    try:
        return list(_zipped_sheets(data, name) if data.startswith(ZIP) else _xls_sheets(data, name))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # A damaged file raises anything, and a panic in calamine is not an Exception.
        message = "The file is damaged, has a password, or is not an xlsx, xls or ods workbook."
        raise InputError(Problem(Place(name), message, _SAVE_AGAIN)) from error


def _zipped_sheets(data: bytes, name: str) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    with zipfile.ZipFile(io.BytesIO(data)) as package:
        if sum(part.file_size for part in package.infolist()) > limits.MAX_UNPACKED_BYTES:
            message = f"Unpacked, the workbook exceeds the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB."
            raise InputError(Problem(Place(name), message, "Remove pictures and sheets that are not data."))
        surveys = (survey_ods if "content.xml" in package.namelist() else survey_xlsx)(package, name)
    _require_few_sheets(len(surveys), name)
    with CalamineWorkbook.from_filelike(io.BytesIO(data)) as book:
        for sheet in book.sheets_metadata:
            if sheet.typ == SheetTypeEnum.WorkSheet:
                survey = surveys[sheet.name]
                rows = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
                yield Sheet(survey.place, _lines(rows, survey), hidden=sheet.visible != SheetVisibleEnum.Visible)


def _xls_sheets(data: bytes, name: str) -> Iterator[Sheet]:
    """Calamine cannot tell an error from an empty cell, and for this format only xlrd can."""
    import xlrd

    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True, "logfile": io.StringIO()}
    with xlrd.open_workbook(file_contents=data, **options) as book:
        _require_few_sheets(book.nsheets, name)
        cells = 0
        for sheet in map(book.sheet_by_index, range(book.nsheets)):
            survey = Survey(Place(name, sheet=sheet.name), cells)
            survey.reach(
                max((row + 1 for row in range(sheet.nrows) if any(sheet.row_values(row))), default=0), sheet.ncols
            )
            cells = survey.cells_so_far
            rows = ([_xls_cell(book, cell) for cell in row] for row in sheet.get_rows())
            yield Sheet(survey.place, _lines(rows, survey), hidden=bool(sheet.visibility))


def _xls_cell(book: Any, cell: Any) -> object:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#N/A")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < 1e6:
        return xlrd.xldate_as_datetime(cell.value, book.datemode)
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return shown(cell.value, getattr(number_format, "format_str", None) or "")
    return cell.value


def _require_few_sheets(count: int, name: str) -> None:
    if count > limits.MAX_SHEETS:
        message = f"The workbook exceeds the limit of {limits.MAX_SHEETS} sheets."
        raise InputError(Problem(Place(name), message, "Split it."))


def _lines(rows: Iterable[Iterable[object]], survey: Survey) -> list[Line]:
    lines = {number: [_cell(value) for value in row] for number, row in enumerate(rows, 1)}
    for (number, column), cell in survey.cells.items():
        cells = lines.setdefault(number, [])
        cells.extend([""] * (column - len(cells)))
        cells[column - 1] = cell
    return [(number, lines[number]) for number in sorted(lines) if any(cell != "" for cell in lines[number])]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value)
    if isinstance(value, datetime.datetime):
        return value.date()
    return value if isinstance(value, datetime.date) else tidy(str(value))
