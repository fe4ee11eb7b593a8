"""The workbook for the key comparison database. The same sheets give the same bytes."""

from __future__ import annotations

import datetime
import io
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from reportgen.exhibits.database import DegreeSheet
from reportgen.exhibits.numbers import TIMES_TEN, reported
from reportgen.writers.workbook.names import sheet_names

_HEADERS = {"Laboratory": "left", "D_i": "right", "U_i": "right", "Unit": "center", "Remark": "left"}
_HEADER_ROW = 4


def database_workbook(title: str, sheets: Sequence[DegreeSheet]) -> bytes:
    """Text is written as text, so that none can become a formula."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)})
        for name, sheet in zip(sheet_names(sheet.name for sheet in sheets), sheets, strict=True):
            _write(book, book.add_worksheet(name), sheet)
    return file.getvalue()


def _write(book: Any, page: Any, sheet: DegreeSheet) -> None:
    bold, centred = book.add_format({"bold": True}), book.add_format({"align": "center"})
    for row, line in enumerate(sheet.heading):
        page.write_string(row, 0, line, None if row else bold)
    if sheet.mark:
        page.write_string(_HEADER_ROW - 1, 0, sheet.mark, book.add_format({"bold": True, "font_color": "#B00020"}))
        page.set_header(f"&C{sheet.mark}")
    for column, (text, align) in enumerate(_HEADERS.items()):
        style = book.add_format({"bold": True, "top": 1, "bottom": 1, "align": align})
        page.write_string(_HEADER_ROW, column, text, style)
    for row, entry in enumerate(sheet.entries, _HEADER_ROW + 1):
        page.write_string(row, 0, entry.lab)
        for column, number in ((1, entry.D), (2, entry.U)):
            page.write_number(row, column, float(number), book.add_format({"num_format": _pattern(number)}))
        page.write_string(row, 3, sheet.unit, centred)
        if entry.remark:
            page.write_string(row, 4, entry.remark)
    widest = max(
        len(_pattern(number) if "E" in _pattern(number) else f"{number:f}")
        for entry in sheet.entries
        for number in (entry.D, entry.U)
    )
    page.set_column(0, 0, max(18, 4 + max(len(entry.lab) for entry in sheet.entries)))
    page.set_column(1, 4, max(13, widest + 3, len(sheet.unit) + 3))
    page.freeze_panes(_HEADER_ROW + 1, 0)
    page.set_paper(9)
    page.fit_to_pages(1, 0)


def _pattern(number: Decimal) -> str:
    """
    >>> _pattern(Decimal("-0.050")), _pattern(Decimal("1230"))
    ('0.000', '0')
    >>> _pattern(Decimal("1.25E-42"))
    '0.00E+00'
    """
    if TIMES_TEN in reported(number):
        return ("0." + "0" * (len(number.as_tuple().digits) - 1)).rstrip(".") + "E+00"
    return ("0." + "0" * len(f"{number:f}".partition(".")[2])).rstrip(".")
