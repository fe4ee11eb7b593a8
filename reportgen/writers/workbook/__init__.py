"""A workbook to fill in, as an xlsx file.

    sheet         the page of a record or a budget; `styles` has its formats
    validation    what a cell accepts
    formulas      the combined uncertainty and its degrees of freedom
    names         names that Excel accepts for sheets

The same description gives the same bytes.
"""

from __future__ import annotations

import datetime
import io

from reportgen.exhibits.forms.records import Workbook
from reportgen.writers.workbook.names import sheet_names
from reportgen.writers.workbook.sheet import write_instructions, write_sheet
from reportgen.writers.workbook.styles import Styles


def to_xlsx(workbook: Workbook) -> bytes:
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        title = f"{workbook.code}: forms for {workbook.addressee}"
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)})
        styles = Styles(book)
        first, *names = sheet_names(["Instructions", *(sheet.name for sheet in workbook.sheets)])
        write_instructions(book.add_worksheet(first), workbook, styles)
        for name, sheet in zip(names, workbook.sheets, strict=True):
            write_sheet(book.add_worksheet(name), sheet, workbook, styles)
    return file.getvalue()
