"""Tables in LaTeX: booktabs rules, dcolumn for the decimal mark, longtable where one runs over the page."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled, Text
from reportgen.writers.fit import (
    GRID_ROW,
    POINT,
    Fit,
    Page,
    TablePanel,
    emboldened,
    fit,
    header_groups,
    page,
    split_number,
)
from reportgen.writers.fit_blanks import Blanks
from reportgen.writers.fit_notes import noted_table
from reportgen.writers.fit_pages import FittedTable, fitted
from reportgen.writers.latex.characters import definitions, has_greek
from reportgen.writers.latex.inline import Inline, blank_arguments, label_name
from reportgen.writers.layouts import render_layout

# In em: a digit, a decimal mark. dcolumn reserves room in whole digits.
_DIGIT, _MARK = 0.5, 0.278
_FACES = {"bold": "mathbf", "italic": "mathit"}
_NUMBER = str.maketrans({"−": "-", "±": r"\pm ", "\u202f": r"\,", "\u2009": r"\,"})


def write_table(table: Table, layouts: Sequence[Path]) -> str:
    r"""A table as a file that compiles on its own and, with the docmute package, can be `\input`."""
    layout = fit(table, "a4")
    sheet = page("a4", layout.landscape)
    marks = " · ".join(table.marks)
    body = table_source(fitted(table, layout, sheet), sheet, Inline({}), rf"\label{{{label_name(table.name)}}}", marks)
    values = {"characters": definitions(body), "greek": has_greek(body)}
    return render_layout("table.tex.jinja", layouts, table=table, sheet=sheet, body=body, **values)


def table_source(
    placed: FittedTable,
    sheet: Page,
    inline: Inline,
    label: str | None,
    marks: str = "",
    position: str = "H",
    blanks: Blanks | None = None,
) -> str:
    """The environments for a table's panels. Without a `label` it has no number; `marks` are added to each caption.

    With `blanks`, the empty cells of a table that is to be filled in become fields.
    """
    table, layout = emboldened(noted_table(placed.table)), placed.fit
    marked = f" {inline(Styled('bold', marks))}" if marks else ""
    name = r"\textbf{\tablename~\thetable} " if table.caption and label is not None else ""
    continued = rf"\caption*{{{name}(continued){marked}}}"
    caption = rf"\caption*{{{marked.strip()}}}" if marks else ""
    if table.caption:
        words = inline(table.caption) + marked
        caption = rf"\caption*{{{words}}}" if label is None else rf"\caption{{{words}}}{label}"
    written = []
    for n, (panel, whole) in enumerate(zip(layout.panels, placed.whole, strict=True)):
        writer = _Panel(table, layout, panel, sheet, inline, blanks)
        notes = writer.notes() if n == len(layout.panels) - 1 else []
        first = continued if n else caption
        written.append(writer.short(first, notes, position) if whole else writer.long(first, continued, notes))
    return "\n\n".join(written)


class _Panel:
    def __init__(
        self, table: Table, layout: Fit, panel: TablePanel, sheet: Page, inline: Inline, blanks: Blanks | None
    ) -> None:
        self.blanks = blanks
        self.table, self.inline, self.columns = table, inline, panel.columns
        self.wraps = panel.wraps
        self.groups = header_groups(table, panel.columns)
        self.bar = "|" if table.grid else ""
        self.places = {index: _places(*layout.digits[index]) for index in panel.columns if any(layout.digits[index])}
        self.widths: dict[int, float] = {}
        for index, width in zip(panel.columns, panel.widths, strict=True):
            numbers = sum(self.places.get(index, ())) * _DIGIT + _MARK if index in self.places else 0.0
            self.widths[index] = round(max(width - 2 * layout.padding, numbers * layout.font_size * POINT), 2)
        room = sheet.text_width - sum(self.widths.values()) - 0.2 - 0.15 * table.grid * (len(self.columns) + 1)
        self.padding = math.floor(100 * min(layout.padding, room / (2 * len(self.columns)))) / 100
        self.setup = rf"\tablestyle{{{layout.font_size:g}}}{{{self.padding:g}mm}}"

    def short(self, caption: str, notes: list[str], position: str) -> str:
        from pylatex import Table as Float
        from pylatex import Tabular

        cells = Tabular(_raw(self._specification()), width=len(self.columns))
        environment(cells, [*self._head(), *self._rows(), *self._foot()])
        below = [r"\par\nointerlineskip", *notes] if notes else []
        return environment(Float(position=position), [r"\centering" + self.setup, caption, cells.dumps(), *below])

    def long(self, caption: str, continued: str, notes: list[str]) -> str:
        from pylatex import LongTable

        cells = LongTable(_raw(self._specification()), width=len(self.columns))
        cells._star_latex_name = not caption.startswith(r"\caption{")  # The starred form takes no number.
        lines = [caption and rf"{caption}\\", *self._head(), r"\endfirsthead", rf"{continued}\\", *self._head()]
        lines += [r"\endhead", *self._foot(), r"\endfoot"]
        rows = list(self._rows(keep_ends=True))
        if notes:
            # As a last row the notes stay with the rows above; in a foot they could open a page.
            count = len(self.columns)
            rule = "" if self.table.grid else rf"\closingrule{{{count}}}"
            lines += [r"\noalign{\kern0pt}", r"\endlastfoot"]
            rows += [rule, rf"\multicolumn{{{count}}}{{c}}{{{notes[0]}}} \\"]
        lines += rows
        return "\n".join([r"\begingroup" + self.setup, environment(cells, lines), r"\endgroup"])

    def notes(self) -> list[str]:
        width = max(70.0, self._span(self.columns) + 2 * self.padding)
        notes = "\\par\n".join(map(self.inline, self.table.notes))
        return [rf"\tablenotetext{{{width:.2f}mm}}{{{notes}}}"] if notes else []

    def _specification(self) -> str:
        kinds = [
            "d{{{}.{}}}".format(*self.places[index]) if index in self.places else self._text_column(index)
            for index in self.columns
        ]
        if self.table.grid:
            kinds[0] = rf">{{\gridstrut{{{GRID_ROW:g}mm}}}}{kinds[0]}"
        return self.bar + (self.bar or " ").join(kinds) + self.bar

    def _text_column(self, index: int) -> str:
        return f"{'L' if self.table.columns[index].align == 'left' else 'C'}{{{self.widths[index]:g}mm}}"

    def _span(self, members: Sequence[int]) -> float:
        return sum(self.widths[index] for index in members) + 2 * self.padding * (len(members) - 1)

    def _spanning(self, members: Sequence[int], kind: str, text: Text) -> str:
        left = self.bar if members[0] == self.columns[0] else ""
        column = f"{left}{kind}{{{round(self._span(members), 2):g}mm}}{self.bar}"
        return rf"\multicolumn{{{len(members)}}}{{{column}}}{{{self.inline(text)}}}"

    def _head(self) -> Iterator[str]:
        columns = self.table.columns
        yield r"\hline" if self.table.grid else r"\toprule"
        if any(group for group, _ in self.groups):
            yield " & ".join(self._spanning(members, "H", group) for group, members in self.groups) + r" \\"
            rule = r"\cline" if self.table.grid else r"\cmidrule(lr)"
            spans = ((self.columns.index(members[0]), len(members)) for group, members in self.groups if group)
            yield " ".join(f"{rule}{{{start + 1}-{start + count}}}" for start, count in spans)
        elif not any(columns[index].header for index in self.columns):
            return
        heads = (
            self._spanning([n], "G" if columns[n].align == "left" else "H", columns[n].header) for n in self.columns
        )
        yield "\n  & ".join(heads) + r" \\"
        yield r"\hline" if self.table.grid else r"\midrule"

    def _foot(self) -> list[str]:
        return [] if self.table.grid else [r"\bottomrule"]

    def _rows(self, keep_ends: bool = False) -> Iterator[str]:
        count = len(self.table.rows)
        distinct = {index: dict.fromkeys(row[index] for row in self.table.rows) for index in self.columns}
        written = {index: {cell: self._cell(index, cell) for cell in cells} for index, cells in distinct.items()}
        for n, row in enumerate(self.table.rows):
            if n and n in self.table.rules and not self.table.grid:
                yield r"\midrule"
            elif n and self.wraps and not self.table.grid:
                yield r"\addlinespace[0.3em]"
            line = " & ".join([written[index][row[index]] or self._blank(n, index) for index in self.columns])
            if self.table.grid:
                yield rf"{_guarded(line)} \\ \hline"
            else:
                yield _guarded(line) + (r" \\*" if keep_ends and (n < 2 or n >= count - 3) else r" \\")

    def _blank(self, row: int, index: int) -> str:
        if not (self.blanks and self.table.grid):
            return ""
        field = rf"\cellblank{blank_arguments(self.blanks.cell(self.table, row, index))}{{{GRID_ROW:g}mm}}"
        column = f"{self.bar * (index == self.columns[0])}C{{{self.widths[index]:g}mm}}{self.bar}"
        return rf"\multicolumn{{1}}{{{column}}}{{{field}}}" if index in self.places else field

    def _cell(self, index: int, cell: Text) -> str:
        if index not in self.places or not cell:
            return self.inline(cell)
        if parts := split_number(cell):
            return "".join(parts).translate(_NUMBER)
        if isinstance(cell, Styled) and cell.style in _FACES and (parts := split_number(cell.content)):
            return ".".join(
                rf"\{_FACES[cell.style]}{{{side}}}" for side in "".join(parts).translate(_NUMBER).split(".", 1)
            )
        return self._spanning([index], "C", cell)


def _places(before: float, after: float) -> tuple[int, int]:
    return math.ceil(before / _DIGIT - 0.02), max(0, math.ceil((after - _MARK) / _DIGIT - 0.02))


def _guarded(row: str) -> str:
    """A star at the start of a row would be read as part of the line break before it."""
    return "{}" + row if row.lstrip().startswith("*") else row


def _raw(source: str) -> str:
    from pylatex import NoEscape

    raw: str = NoEscape(source)
    return raw


def environment(container: Any, lines: Sequence[str]) -> str:
    """A PyLaTeX environment around lines that are LaTeX already."""
    container.content_separator = "\n"
    container.append(_raw("\n".join(filter(None, lines))))
    return str(container.dumps()).strip()
