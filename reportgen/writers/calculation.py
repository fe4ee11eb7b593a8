"""The calculation workbook as a file. Every formula is stored with its value, for viewers that do not recalculate."""

from __future__ import annotations

import datetime
import io
import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import xlsxwriter
from xlsxwriter.worksheet import Worksheet

from reportgen.exhibits.calculation.sheet import Block, Label, Sheet, letter

_RED, _WIDTH, _LINE = "#B00020", 12.0, 15
# Headers that repeat in print make LibreOffice slow to open a workbook with more sheets than this.
_MOST_TITLED = 9
_RULES = {"bold": True, "top": 1, "bottom": 1, "valign": "top"}
_STYLES: dict[str, dict[str, Any]] = {
    "input": {"font_color": "#0B3D91", "bg_color": "#FFF8DC"},
    "fixed": {"italic": True, "bg_color": "#E2E2E2"},
    "plain": {"font_color": "#666666"},
    "title": {"bold": True, "font_size": 14},
    "mark": {"bold": True, "font_color": _RED},
    "warning": {"bold": True, "font_color": _RED},
    "paragraph": {"text_wrap": True, "valign": "top"},
    "heading": {"bold": True},
    "header": _RULES | {"align": "right", "text_wrap": True},
    "corner": _RULES | {"align": "left", "indent": 1},
    "name": {"align": "left", "indent": 1},
}
_SUBSCRIPT = re.compile(r"_(R,i|[A-Za-z]+)")


class _Worksheet(Worksheet):  # type: ignore[misc]
    def _prepare_formula(self, formula: str, expand_future_functions: bool = False) -> str:
        """No function here is newer than Excel 2007, and searching each formula for one takes most of the time."""
        return formula.strip("{}").removeprefix("=")


def calculation_workbook(title: str, marks: str, sheets: Sequence[Sheet]) -> bytes:
    """Text is written as text, so that none can become a formula. The same sheets give the same bytes."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        created = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)
        book.set_properties({"title": title, "status": marks, "created": created})
        writer = _Writer(book)
        for sheet in sheets:
            writer.add(sheet, marks, titles=len(sheets) <= _MOST_TITLED)
    return file.getvalue()


class _Writer:
    def __init__(self, book: Any) -> None:
        self.book, self.formats = book, dict[str, Any]()
        self.struck = book.add_format({"font_strikeout": True, "font_color": _RED})
        self.alarm = book.add_format({"font_color": "#FFFFFF", "bg_color": _RED})

    def style(self, name: str, **more: Any) -> Any:
        key = repr((name, more))
        if key not in self.formats:
            self.formats[key] = self.book.add_format(_STYLES.get(name, {}) | more)
        return self.formats[key]

    def add(self, sheet: Sheet, marks: str, *, titles: bool) -> None:
        page = self.book.add_worksheet(sheet.name, _Worksheet)
        page.set_row(0, 2 * _LINE - 6)
        for name, area in sheet.names.items():
            self.book.define_name(f"'{sheet.name}'!{name}", f"={area}")
        for block in sheet.blocks:
            self._block(page, block)
            self._rules(page, block, sheet)
        if sheet.invalid:
            page.conditional_format(2, 0, 2, 13, _while(sheet.invalid, self.alarm))
        for label in sheet.labels:
            self._label(page, label, sheet)
        widths = _widths(sheet)
        for column, width in widths.items():
            page.set_column(column, column, width, None, {"hidden": column >= (sheet.hidden or math.inf)})
        if any(sheet.frozen):
            page.freeze_panes(*sheet.frozen)
        else:
            page.hide_gridlines(2)
        page.set_header(f"&C{marks}")
        page.set_footer("&L&A&R&P")
        page.set_landscape()
        page.set_paper(9)
        if sum(column < (sheet.hidden or math.inf) for column in widths) <= 30:
            page.fit_to_pages(1, 0)
        if titles and any(sheet.frozen):
            page.repeat_rows(sheet.frozen[0] - 1)
            page.repeat_columns(0, 1)

    def _block(self, page: Any, block: Block) -> None:
        style, (height, width) = self.style(block.kind, num_format=block.pattern, bold=block.strong), block.values.shape
        live, values = block.kind == "live", block.values.tolist()
        if live and block.array:
            corners = block.row, block.column, block.row + height - 1, block.column
            page.write_array_formula(*corners, f"{{={block.formula}}}", style, values[0][0])
        letters = [letter(block.column + n) for n in range(width)]
        shown = np.ones((height, width), dtype=bool) if block.shown is None else block.shown
        for i, j in np.argwhere(shown)[int(live and block.array) :].tolist():
            row, column, value = block.row + i, block.column + j, values[i][j]
            if live and not block.array:
                # {above} is the same row of the matrix above, and {mirror} the cell across the diagonal.
                mirror = f"{letters[i]}{block.row + j + 1}" if height == width else ""
                text = block.formula.format(
                    row=row + 1, column=letters[j], j=j + 1, above=row - height - 1, mirror=mirror
                )
                page.write_formula(row, column, f"={text}", style, value if math.isfinite(value) else "")
            elif math.isfinite(value):
                page.write_number(row, column, value, style)

    def _rules(self, page: Any, block: Block, sheet: Sheet) -> None:
        height, width = block.values.shape
        corners = block.row, block.column, block.row + height - 1, block.column + width - 1
        if block.held or block.kind == "fixed":
            page.conditional_format(*corners, _while(sheet.stale, self.struck))
        elif block.kind == "live" and sheet.invalid and block.column < (sheet.hidden or math.inf):
            page.conditional_format(*corners, _while(sheet.invalid, self.struck))
        if block.allowed:
            low, high = block.allowed
            whole = isinstance(low, int)
            limits = f"from {low:g} to {high:g}" if high < 1e30 else f"of at least {low:g}"
            rule = {"validate": "integer" if whole else "decimal", "criteria": "between", "minimum": low}
            message = f"Type a {'whole ' * whole}number {limits}."
            page.data_validation(*corners, rule | {"maximum": high, "error_message": message})

    def _label(self, page: Any, label: Label, sheet: Sheet) -> None:
        place, style = (label.row, label.column), self.style(label.style)
        if label.formula:
            page.write_formula(*place, f"={label.formula}", style, label.text)
        elif label.link:
            page.write_url(*place, f"internal:'{label.link}'!A1", string=label.text)
        elif label.style == "paragraph":
            last = max(sheet.widths)
            page.merge_range(*place, label.row, last, "", style)
            page.write_string(*place, label.text, style)
            room = sum(sheet.widths[column] for column in range(label.column, last + 1))
            page.set_row(label.row, _LINE * math.ceil(len(label.text) / room) + 4)
        elif label.style in ("header", "symbol"):
            self._symbols(page, label)
        else:
            page.write_string(*place, label.text, self.style(label.style, valign="top"))

    def _symbols(self, page: Any, label: Label) -> None:
        header, pieces = label.style == "header", _SUBSCRIPT.split(label.text)
        fonts = [self.style("text", bold=header, font_script=script) for script in (0, 2)]
        if label.unit:
            pieces[-1] += ("\n" * bool(label.text) + label.unit) if header else f", in {label.unit}"
        if header and label.text and label.unit:
            page.set_row(label.row, 2 * _LINE + 4)
        if len(pieces) == 1:
            page.write_string(label.row, label.column, pieces[0], self.style(label.style))
        else:
            runs = [part for n, piece in enumerate(pieces) if piece for part in (fonts[n % 2], piece)]
            page.write_rich_string(label.row, label.column, *runs, self.style(label.style))


def _while(condition: str, style: Any) -> dict[str, Any]:
    return {"type": "formula", "criteria": f"={condition}", "format": style}


def _widths(sheet: Sheet) -> dict[int, float]:
    """Wide enough for each number in its pattern, and for each header."""
    widths: dict[int, float] = {}
    for block in sheet.blocks:
        finite = np.abs(block.values[np.isfinite(block.values)])
        plain = not block.pattern.strip("0.")
        needed = len(block.pattern) + 3 + len(f"{finite.max(initial=0):.0f}") * plain if "∞" not in block.pattern else 0
        for column in range(block.column, block.column + block.values.shape[1]):
            widths[column] = max(widths.get(column, _WIDTH), needed)
    for label in sheet.labels:
        if label.style == "header":
            widths[label.column] = max(widths.get(label.column, _WIDTH), len(label.unit) + 3)
    return widths | sheet.widths
