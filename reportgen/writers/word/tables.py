"""Tables, in the type size, column widths and panels that `fit` chooses."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled
from reportgen.writers.fit import GRID_ROW, POINT, Fit, Page, TablePanel, header_groups, split_number
from reportgen.writers.fit_measure import string_width
from reportgen.writers.fit_pages import FittedTable
from reportgen.writers.markup import apart_from_notes
from reportgen.writers.word import elements
from reportgen.writers.word.elements import border, cell, gap, paragraph, row, run, twips, value
from reportgen.writers.word.inline import STRONG, Inline
from reportgen.writers.word.styles import table_text

_ABOVE = '<w:spacing w:before="160" w:after="80"/>'
_LEAST_NOTE_WIDTH = 110.0
_RAISED = 0.6
"""The size of a footnote's mark, as a part of the text's."""


def write_table(placed: FittedTable, page: Page, inline: Inline) -> str:
    table, fitted = placed.table, placed.fit
    if not table.columns:
        return ""
    inline.file.table_sizes.add(fitted.font_size)
    parts = []
    for index, panel in enumerate(fitted.panels):
        if table.caption and not index:
            caption = inline.caption("Table", table.name, table.number, table.caption)
            parts.append(paragraph(caption, "Caption", _ABOVE, keep=True))
        elif index:
            number = (
                run("Table\u00a0", STRONG) + inline.reference(table.name, table.number, STRONG) if table.number else ""
            )
            parts.append(paragraph(number + run(" (continued)"), "Caption", _ABOVE, keep=True))
        parts.append(_Panel(table, fitted, panel, placed.whole[index], inline).write())
    left = max(0, page.text_width - sum(fitted.panels[-1].widths)) / 2
    right = max(0, min(left, page.text_width - left - _LEAST_NOTE_WIDTH))
    indent = f'<w:ind w:left="{twips(left)}" w:right="{twips(right)}"/>'
    parts += [paragraph(inline.write(note, small=True), "TableNote", indent) for note in table.notes]
    return "".join(parts) + gap(9)


class _Panel:
    def __init__(self, table: Table, fitted: Fit, panel: TablePanel, whole: bool, inline: Inline) -> None:
        self.table, self.fitted, self.panel, self.inline = table, fitted, panel, inline
        self.widths = {index: twips(width) for index, width in zip(panel.columns, panel.widths, strict=True)}
        self.style = table_text(fitted.font_size)
        self.whole = whole

    def write(self) -> str:
        style = "TableGrid" if self.table.grid else "ReportTable"
        return elements.table([*self._head(), *self._body()], list(self.widths.values()), style, self.fitted.padding)

    def _head(self) -> Iterator[str]:
        columns = [self.table.columns[index] for index in self.panel.columns]
        grouped = any(column.group for column in columns)
        if not grouped and not any(column.header for column in columns):
            return
        upper, lower = [], []
        for group, members in header_groups(self.table, self.panel.columns):
            if group:
                rule = "" if self.table.grid else f"<w:pBdr>{border('bottom', space=1)}</w:pBdr>"
                text = paragraph(
                    self.inline.write(group, small=True), self.style, rule + value("jc", "center"), keep=True
                )
                upper.append(cell(text, sum(self.widths[n] for n in members), span=len(members), align="bottom"))
                lower += [self._header(index, "") for index in members]
            else:
                upper.append(self._header(members[0], "restart" * grouped))
                lower.append(self._header(members[0], "continue"))
        # Word shows no footnote whose mark is in a row that repeats.
        repeats = not any(apart_from_notes((column.group, column.header))[1] for column in columns)
        yield from (row(cells, header=repeats) for cells in (upper, lower)[: 1 + grouped])

    def _header(self, index: int, merge: str) -> str:
        text = "" if merge == "continue" else self.inline.write(self.table.columns[index].header, small=True)
        content = paragraph(text, self.style, self._alignment(index), keep=True)
        return cell(content, self.widths[index], merge=merge, borders=border("bottom"), align="bottom")

    def _body(self) -> Iterator[str]:
        table, last = self.table, len(self.table.rows) - 1
        for number, texts in enumerate(table.rows):
            noted = bool(table.notes) and self.panel is self.fitted.panels[-1]
            keep = noted if number == last else self.whole or number in (0, last - 1)
            rule = border("top", 2, "777777") if number in table.rules else ""
            cells = []
            for index, width in self.widths.items():
                bare, notes = apart_from_notes(texts[index])
                digits = split_number(bare) if table.columns[index].align == "decimal" else None
                marks = "".join(str(note.number) for note in notes)
                settings = self._on_decimal_mark(index, digits[1], marks) if digits else self._alignment(index)
                text = Styled("bold", texts[index]) if number in table.strong else texts[index]
                content = paragraph(self.inline.write(text, small=True), self.style, settings, keep=keep)
                cells.append(cell(content, width, borders=rule, align="center" * table.grid))
            yield row(cells, GRID_ROW * table.grid)

    def _alignment(self, index: int) -> str:
        return "" if self.table.columns[index].align == "left" else value("jc", "center")

    def _on_decimal_mark(self, index: int, fraction: str, marks: str) -> str:
        """Set right, short of the digits it lacks. A decimal tab would depend on the reader's regional settings."""
        em, padding = self.fitted.font_size * POINT, twips(self.fitted.padding)
        before, after = self.fitted.digits[index]
        spare = max(0, self.widths[index] - 2 * padding - twips((before + after) * em))
        right = spare // 2 + twips((after - string_width(fraction) - _RAISED * string_width(marks)) * em)
        return f'<w:ind w:left="{-padding}" w:right="{right}"/>{value("jc", "right")}'
