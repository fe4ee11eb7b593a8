"""The workbook for the key comparison database. The same sheets give the same bytes."""

from __future__ import annotations

import datetime
import io
import textwrap
from collections.abc import Sequence
from typing import Any

from reportgen.exhibits.database import Sheet
from reportgen.exhibits.numbers import parsed
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.writers.workbook.names import sheet_names
from reportgen.writers.workbook.styles import number_pattern

_FIRST_ROW = 4
# A spreadsheet keeps no more digits of a number.
_DIGITS = 15
_ROW_HEIGHT = 15 * 25.4 / 72
_LINE = 90


def database_workbook(title: str, sheets: Sequence[Sheet], mark: str) -> bytes:
    """Text is written as text, so that none can become a formula. The `mark` stands on every sheet."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_properties({"title": title, "created": datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)})
        formats: dict[object, Any] = {}
        for name, sheet in zip(sheet_names(sheet.name for sheet in sheets), sheets, strict=True):
            _Page(book, name, formats).write(sheet, mark)
    return file.getvalue()


class _Page:
    def __init__(self, book: Any, name: str, formats: dict[object, Any]) -> None:
        self.book, self.page, self.formats = book, book.add_worksheet(name), formats
        self.widths = {0: 18}

    def write(self, sheet: Sheet, mark: str) -> None:
        """Notes and graphs stand beside a table that opens the sheet, so that nothing but its rows is below it."""
        for row, line in enumerate(sheet.heading):
            self._text(row, 0, line, bold=not row)
        beside = bool(sheet.tables) and not sheet.tables[0].caption
        if mark:
            self._text(len(sheet.heading), 0, mark, bold=True, font_color="#B00020")
            self.page.set_header(f"&C{mark}")
        row, column = (_FIRST_ROW, len(sheet.tables[0].columns) + 1) if beside else (len(sheet.heading) + 1, 0)
        row = self._lines(row, column, sheet.notes) + bool(sheet.notes)
        for table in sheet.tables:
            below = self._table(_FIRST_ROW if beside else row, table) + 1
            row = row if beside else below
        for figure in sheet.figures:
            from reportgen.writers.figures import write_figure

            picture, caption = io.BytesIO(write_figure(figure, ["png"])["png"]), plain(figure.caption)
            options = {"image_data": picture, "description": caption, "object_position": 2}
            self.page.insert_image(row, column, f"{figure.name}.png", options)
            row = self._lines(row + int(figure.height / _ROW_HEIGHT) + 1, column, [caption]) + 1
        for index, width in self.widths.items():
            self.page.set_column(index, index, width)
        self.page.hide_gridlines(2)
        self.page.set_paper(9)
        self.page.set_landscape()
        self.page.fit_to_pages(1, 0)

    def _format(self, **properties: object) -> Any:
        if (key := tuple(properties.items())) not in self.formats:
            self.formats[key] = self.book.add_format(properties)
        return self.formats[key]

    def _text(self, row: int, column: int, text: str, **properties: object) -> None:
        self.page.write_string(row, column, text, self._format(**properties))

    def _lines(self, row: int, column: int, paragraphs: Sequence[str]) -> int:
        lines = [line for paragraph in paragraphs for line in textwrap.wrap(paragraph, _LINE)]
        for number, line in enumerate(lines, row):
            self._text(number, column, line)
        return row + len(lines)

    def _table(self, row: int, table: Table) -> int:
        """Returns the first row below it."""
        row = self._lines(row, 0, [plain(table.caption)])
        grouped = any(column.group for column in table.columns)
        for index, column in enumerate(table.columns):
            align, header = column.align.replace("decimal", "right"), plain(column.header)
            if grouped:
                self._text(row, index, plain(column.group), bold=True, top=1, align=align)
            self._text(row + grouped, index, header, bold=True, top=int(not grouped), bottom=1, align=align)
            texts = [plain(cells[index]) for cells in table.rows]
            for number, text in enumerate(texts, row + grouped + 1):
                value = parsed(text) if column.align == "decimal" else None
                if value is not None and len(value.as_tuple().digits) <= _DIGITS:
                    self.page.write_number(number, index, float(value), self._format(num_format=number_pattern(value)))
                elif text:
                    self._text(number, index, text, align=align)
            longest = max(map(len, (header, plain(column.group), *texts)))
            self.widths[index] = max(self.widths.get(index, 9), longest + 3)
        return self._lines(row + grouped + 1 + len(table.rows), 0, [*map(plain, table.notes)])
