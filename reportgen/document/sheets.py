"""A CSV file or a workbook's sheet as a table, with the cells as their author shows them."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path

from reportgen.document.marks import Mistake, Store
from reportgen.document.tables import typed_table
from reportgen.errors import InputError, Problem, nearest
from reportgen.exhibits.table import Table
from reportgen.intake.date_formats import shown_moment
from reportgen.intake.files import read_sheets
from reportgen.intake.formats import in_notation, is_fraction
from reportgen.intake.grid import Cell, CellError, Face, Sheet, Shown, as_text, column_letter, require_result
from reportgen.intake.records import Settings
from reportgen.intake.symbol_font import from_symbol

SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
OPTIONS = ("sheet", "cells", "decimal")
MAX_CELLS = 20_000
_RANGE = re.compile(r"([A-Z]{1,2})([0-9]{1,7}):([A-Z]{1,2})([0-9]{1,7})")
# Numbers with signs and brackets, and perhaps a unit; not words, as in "1,2-dichloroethane", nor a list, as "1,2,3".
_QUANTITY = re.compile(
    r"(?:[-−–+±()<>≤≥≈~×·/;^% 0-9⁰¹²³⁴-⁹⁻]|(?<=[0-9])[,eE](?=[-+0-9]))+(?:(?<![-–])(?![-–])[^\s0-9,.]{1,9})?"
)
_COMMA, _LIST = re.compile(r"(?<=[0-9]),(?=[0-9])"), re.compile(r",[0-9]+,")
_GROUPED = re.compile(r"[-−+]?[1-9][0-9]{0,2}(?:\.[0-9]{3})+(?:,[0-9]+)?")

# The texts that are shown, by line and then by position.
_Rows = dict[int, dict[int, str]]


def sheet_table(path: Path, name: str, options: Mapping[str, str], settings: Settings, store: Store) -> Table:
    """Lines of one cell above the header, such as a title, become the table's notes."""
    sheets, warnings = read_sheets(path, name, settings, None)
    store.warnings += warnings
    sheet = _chosen(sheets, name, options.get("sheet"))
    decimal = options.get("decimal", settings.decimal or "point")
    if decimal not in ("comma", "point"):
        raise Mistake(f"'{decimal}' is no decimal mark.", "Write decimal=comma or decimal=point.")
    rows = _shown(sheet, options.get("cells"), decimal == "comma", store)
    lines = list(rows)
    merged = [merge for merge in sheet.merges if merge.left < merge.right]
    start = next((index for index, line in enumerate(lines) if _is_header(rows, line, sheet)), 0)
    notes = tuple(text.lstrip("# ") for line in lines[:start] for text in rows[line].values())
    if len(lines := lines[start:]) < 2:
        raise Mistake(f"There is no table in {sheet.place}.", "It needs a header and at least one row.")
    positions = sorted({position for line in lines for position in rows[line]})
    if len(lines) * len(positions) > MAX_CELLS:
        raise Mistake(f"The table in {sheet.place} has over {MAX_CELLS} cells.", "Take a part, as in cells=A1:F40.")
    header, *body = ([rows[line].get(position, "") for position in positions] for line in lines)
    spans = [merge for merge in merged if merge.top == lines[0]]
    groups = [next((rows[m.top].get(m.left, "") for m in spans if m.left <= p <= m.right), "") for p in positions]
    if any(groups) and len(body) > 1:
        titles = zip(groups, header, body.pop(0), strict=True)
        header = [below if group else f"{above} {below}".strip() for group, above, below in titles]
        return typed_table(header, body, groups, notes)
    return typed_table(header, body, notes=notes)


def _is_header(rows: _Rows, line: int, sheet: Sheet) -> bool:
    """One cell can be a header too, if it does not stand over the first column."""
    first = min(position for row in rows.values() for position in row)
    comment = sheet.separator is not None and rows[line].get(0, "").startswith("# ")
    return not comment and (len(rows[line]) > 1 or first not in rows[line])


def _chosen(sheets: Sequence[Sheet], name: str, wanted: str | None) -> Sheet:
    named = {sheet.place.sheet: sheet for sheet in sheets if sheet.place.sheet}
    if wanted is not None:
        if wanted not in named:
            raise Mistake(f"'{name}' has no sheet '{wanted}'.", nearest(wanted, named) or "Leave out 'sheet='.")
        return named[wanted]
    filled = [sheet for sheet in sheets if sheet.lines and not sheet.hidden]
    if not filled:
        raise Mistake(f"There is no table in {name}.", "It needs a header and at least one row.")
    if len(filled) > 1:
        titles = ", ".join(f"'{sheet.place.sheet}'" for sheet in filled)
        raise Mistake(f"'{name}' has the sheets {titles}.", f'Name one, as in {{sheet="{filled[0].place.sheet}"}}.')
    return filled[0]


def _range(cells: str) -> tuple[range, range]:
    """
    >>> _range("B2:AA3")
    (range(2, 4), range(1, 27))
    """
    if not (found := _RANGE.fullmatch(cells.upper())):
        raise Mistake(f"'{cells}' is not a range of cells.", "Write it as in cells=A1:F40.")
    letters = [column_letter(position) for position in range(27 * 26)]
    return range(int(found[2]), int(found[4]) + 1), range(letters.index(found[1]), letters.index(found[3]) + 1)


def _shown(sheet: Sheet, cells: str | None, comma: bool, store: Store) -> _Rows:
    wanted = _range(cells) if cells else None
    rows: _Rows = {}
    hidden = []
    for line, row in sheet.lines:
        for position, cell in enumerate(row):
            if cell == "" or (wanted and not (line in wanted[0] and position in wanted[1])):
                continue
            mark, place = sheet.marks.get((line, position)), sheet.at(line, column_letter(position))
            if mark and mark.hidden:
                hidden.append(place)
                continue
            if mark and mark.struck:
                message = "The cell is struck through, which a printed table would not show."
                raise InputError(Problem(place, message, "Delete it, hide its row, or take the line away."))
            try:
                require_result(cell)
                if comma and isinstance(cell, str) and _GROUPED.fullmatch(cell):
                    mend = "Remove points between thousands, or write decimal=point to print the cells as they are."
                    raise CellError(f"The point in '{cell}' would be taken for a decimal mark.", mend)
            except CellError as error:
                raise InputError(error.problem(place)) from None
            face = sheet.faces.get((line, position))
            rows.setdefault(line, {})[position] = text = _text(cell, comma, face)
            if comma and isinstance(cell, str) and _COMMA.search(text):
                message = f"The comma in '{text}' may not be a decimal mark, and is printed as it is."
                store.warn(place, message, "If it is one, type a point; if not, put a space after it.")
            if face and is_fraction(face.code):
                message = f"The cell shows a fraction, but is printed as {text}."
                store.warn(place, message, "Give it a format with decimals, or type the fraction as text.")
    if hidden:
        message = f"Hidden cells are left out of the printed table: {len(hidden)}, starting with this one."
        store.warn(hidden[0], message, "Show them if they belong in it.")
    return rows


def _text(cell: Cell, comma: bool, face: Face | None = None) -> str:
    """
    >>> _text(0.00001, False), _text("-1,50", True), _text("-1,50", False)
    ('0.00001', '-1.50', '-1,50')
    """
    text = (_faced(face) if face else "") or _unfaced(cell)
    text = from_symbol(text) if face and face.symbol else text
    numbers = comma and isinstance(cell, str) and _QUANTITY.fullmatch(text) and not _LIST.search(text)
    return _COMMA.sub(".", text) if numbers else text


def _faced(face: Face) -> str:
    if isinstance(face.value, str):
        return face.value
    if isinstance(face.value, float | int):
        return in_notation(face.value, face.code)
    return shown_moment(face.value, face.code)


def _unfaced(cell: Cell) -> str:
    if isinstance(cell, Shown):
        return cell.shown
    if isinstance(cell, float) and 1e-9 <= abs(cell) < 1:
        return f"{Decimal(as_text(cell)):f}"
    return as_text(cell)
