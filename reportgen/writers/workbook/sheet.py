"""The page of a record or a budget: a title, notes, labelled cells, and a table that is open at the bottom."""

from __future__ import annotations

import math
from typing import Any

from reportgen.exhibits.forms.records import Field, Sheet, Workbook
from reportgen.writers.workbook import formulas
from reportgen.writers.workbook.styles import Styles
from reportgen.writers.workbook.validation import validation

# How many rows below the headings the validation and the totals reach.
_REACH = 500
# Heights are in points, widths in characters.
_LINE = 15
_WIDTH = 14
_WIDTHS = {"quantity": 46, "remarks": 24, "type": 7, "unit": 9}
_FIRST_WIDTH = 18
_PAPERS = {"a4": 9, "letter": 1}


def write_instructions(page: Any, workbook: Workbook, styles: Styles) -> None:
    width = 110
    page.set_column(0, 0, width)
    page.write_string(0, 0, f"Forms for {workbook.code}", styles.title)
    page.set_row(0, 2 * _LINE)
    steps = (f"{number}.  {text}" for number, text in enumerate(workbook.instructions, 1))
    for row, text in enumerate([workbook.title, f"To be filled in by {workbook.addressee}", "", *steps], 1):
        page.write_string(row, 0, text, styles.label if row < 3 else styles.text)
        page.set_row(row, _height(text, width + 15) + 5)  # Prose is narrower than the digits that widths count.
    _set_up_printing(page, workbook)


def write_sheet(page: Any, sheet: Sheet, workbook: Workbook, styles: Styles) -> None:
    _Page(page, sheet, styles).write()
    _set_up_printing(page, workbook)


class _Page:
    """Rows count from 0, as xlsxwriter's do. Text goes through `write_string`, which never makes a formula."""

    def __init__(self, page: Any, sheet: Sheet, styles: Styles) -> None:
        from xlsxwriter.utility import xl_col_to_name

        self.page, self.sheet, self.styles = page, sheet, styles
        self.letters = {field.name: xl_col_to_name(index) for index, field in enumerate(sheet.columns)}
        self.widths = [_WIDTHS.get(field.name, _WIDTH) for field in sheet.columns]
        self.widths[0] = max(self.widths[0], _FIRST_WIDTH)
        self.first_label = len(sheet.notes) + 2
        self.header = self.first_label + len(sheet.labels) + 1

    def write(self) -> None:
        page, sheet = self.page, self.sheet
        page.write_string(0, 0, sheet.title, self.styles.title)
        page.set_row(0, 2 * _LINE)
        for row, note in enumerate(sheet.notes, 1):
            self._write_across(row, 0, len(self.widths) - 1, note, self.styles.note)
            page.set_row(row, _height(note, sum(self.widths)))
        for row, field in enumerate(sheet.labels, self.first_label):
            self._write_label(row, field)
        for index, field in enumerate(sheet.columns):
            self._write_column(index, field)
        headings = zip(sheet.columns, self.widths, strict=True)
        page.set_row(self.header, max(_height(field.heading, width - 4) for field, width in headings) + 4)
        for row, text in enumerate(sheet.listed, self.header + 1):
            page.write_string(row, 0, text, self.styles.words)
            page.set_row(row, _height(text, self.widths[0]))
        page.repeat_rows(self.header)

    def _write_across(self, row: int, first: int, last: int, text: str, style: Any) -> None:
        self.page.merge_range(row, first, row, last, "", style)
        if text:
            self.page.write_string(row, first, text, style)

    def _write_label(self, row: int, field: Field) -> None:
        page, styles = self.page, self.styles
        page.write_string(row, 0, field.heading, styles.label)
        page.set_row(row, _height(field.heading, self.widths[0]))
        # From the headings down, so that a row inserted at the very top is inside too.
        columns = {name: f"{x}{self.header + 1}:{x}{self.header + _REACH}" for name, x in self.letters.items()}
        if field.name == "total_u":
            page.write_array_formula(row, 1, row, 1, formulas.total_u(columns), styles.total, "")
        elif field.name == "total_dof":
            page.write_array_formula(row, 1, row, 1, formulas.total_dof(columns, f"B{row}"), styles.total, "")
        else:
            style = styles.given if field.value else styles.words if field.kind == "text" else styles.setting
            if self.sheet.kind == "record":
                self._write_across(row, 1, 2, field.value, style)
            elif field.value:
                page.write_string(row, 1, field.value, style)
            else:
                page.write_blank(row, 1, None, style)
            self._validate(field, row, row, 1, f"B{row + 1}")

    def _write_column(self, index: int, field: Field) -> None:
        page, styles, first = self.page, self.styles, self.header + 1
        page.set_column(index, index, self.widths[index])
        page.write_string(self.header, index, field.heading, styles.heading)
        formula = self._formula(field)
        style = {"date": styles.date, "text": styles.words}.get(field.kind, styles.number)
        rows = range(first, first + self.sheet.lines)
        if formula:
            for row in rows:
                # With no stored result, every spreadsheet calculates it on opening.
                page.write_formula(row, index, formula.format(row=row + 1), styles.calculated, "")
        else:
            page.write_column(first, index, [None] * len(rows), style)
        self._validate(field, first, self.header + _REACH - 1, index, f"{self.letters[field.name]}{first + 1}")

    def _formula(self, field: Field) -> str:
        cells = {name: letter + "{row}" for name, letter in self.letters.items()}
        if self.sheet.kind == "budget":
            return formulas.contribution(cells) if field.name == "contribution" else ""
        return formulas.combined(cells) if field.name == "u" and {"u_a", "u_b"} <= cells.keys() else ""

    def _validate(self, field: Field, first: int, last: int, column: int, cell: str) -> None:
        if rule := validation(field, cell, zero_allowed=self.sheet.kind == "budget"):
            self.page.data_validation(first, column, last, column, rule)


def _height(text: str, width: int) -> int:
    return _LINE * max(math.ceil(len(text) / width), 1)


def _set_up_printing(page: Any, workbook: Workbook) -> None:
    page.hide_gridlines(2)
    page.set_landscape()
    page.set_paper(_PAPERS[workbook.paper])
    page.fit_to_pages(1, 0)
    page.set_footer(f"&L{workbook.code[:80].replace('&', '&&')}&C&A&RPage &P of &N")
