"""Tables as the sheets of a workbook. Numbers are numbers, shown with the digits that a document prints."""

from __future__ import annotations

import datetime
import io
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

from reportgen.exhibits.numbers import parsed
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Column, Table
from reportgen.writers.workbook.names import sheet_names
from reportgen.writers.workbook.styles import number_pattern

# A spreadsheet keeps no more digits than this; a longer number is written as text.
_MOST_DIGITS = 15
_DATE = re.compile(r"(19|2\d)\d\d-\d\d-\d\d")


def tables_workbook(title: str, marks: Sequence[str], sheets: Sequence[tuple[str, Table]]) -> bytes:
    """Each table with the name of its sheet. Text is written as text, so that none can become a formula."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"constant_memory": True}) as book:
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)})
        style = cache(lambda **properties: book.add_format(properties))
        for name, (_, table) in zip(sheet_names(name for name, _ in sheets), sheets, strict=True):
            _write(book.add_worksheet(name), style, title, marks, table)
    return file.getvalue()


def _write(page: Any, style: Callable[..., Any], title: str, marks: Sequence[str], table: Table) -> None:
    page.write_string(0, 0, title, style(bold=True))
    page.write_string(0, 2, "; ".join(marks), style(bold=True, font_color="#B00020"))
    for row, line in enumerate((table.caption, *table.notes), 1):
        page.write_string(row, 0, plain(line))
    top = len(table.notes) + 3
    for index, column in enumerate(table.columns):
        header = f"{plain(column.group)} {plain(column.header)}".strip()
        align = "right" if column.align == "decimal" else column.align
        page.write_string(top, index, header, style(bold=True, top=1, bottom=1, align=align))
        page.set_column(index, index, min(50, max(map(len, [header, *(plain(own[index]) for own in table.rows)])) + 3))
    for row, cells in enumerate(table.rows, top + 1):  # Row by row, so that none need stay in memory.
        for index, (column, text) in enumerate(zip(table.columns, map(plain, cells), strict=True)):
            if text:
                _cell(page, style, (row, index), column, text)
    page.freeze_panes(top + 1, table.key_columns)
    page.set_paper(9)
    page.repeat_rows(top)
    if marks:
        page.set_header(f"&C{'; '.join(marks)}")


def _cell(page: Any, style: Callable[..., Any], place: tuple[int, int], column: Column, text: str) -> None:
    number = parsed(text) if column.align == "decimal" else None
    if number is not None and len(number.as_tuple().digits) <= _MOST_DIGITS:
        page.write_number(*place, float(number), style(num_format=number_pattern(number)))
    elif column.align == "center" and _DATE.fullmatch(text):
        page.write_datetime(*place, datetime.date.fromisoformat(text), style(num_format="yyyy-mm-dd", align="center"))
    else:
        page.write_string(*place, text, style(align="right" if column.align == "decimal" else column.align))
