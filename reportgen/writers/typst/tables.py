"""Tables in Typst. Every width is worked out beforehand, so that the compiler measures nothing."""

from __future__ import annotations

import re
from collections import Counter
from operator import itemgetter

from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled, Text
from reportgen.writers.fit import GRID_ROW, POINT, Fit, TablePanel, emboldened, header_groups, split_number
from reportgen.writers.fit_blanks import Blanks
from reportgen.writers.fit_measure import string_width
from reportgen.writers.fit_notes import noted_table
from reportgen.writers.fit_pages import FittedTable
from reportgen.writers.typst.engine import string
from reportgen.writers.typst.inline import Inline

_DIGIT = re.compile(r"\d")
_BOLD = 1.15
"""How much wider Computer Modern's bold digits are."""


def write_table(placed: FittedTable, inline: Inline, known_font: bool, blanks: Blanks) -> str:
    """One call of the layout's `table-panel` for each panel. Widths are sure only in the `known_font`, the default."""
    table, layout = emboldened(noted_table(placed.table)), placed.fit
    calls = []
    for panel, whole in zip(layout.panels, placed.whole, strict=True):
        cells = _panel_cells(table, layout, panel, inline, known_font, blanks)
        calls.append(_panel_call(table, layout, panel, cells, inline, whole))
    return "\n\n".join(calls)


def _panel_call(table: Table, layout: Fit, panel: TablePanel, cells: str, inline: Inline, whole: bool) -> str:
    """Cells with their caption: the table's own above the first panel, and its notes below the last."""
    name = string(f"Table {table.number}" if table.number else "")
    caption = f"caption({name}, none, continued: true)"
    if panel is layout.panels[0]:
        caption = f"caption({name}, {inline(table.caption)})" if table.caption else "none"
    notes = "".join(f"{inline(note)}, " for note in table.notes if panel is layout.panels[-1])
    return (
        f"#table-panel(name: {name}, caption: {caption}, notes: ({notes}), size: {layout.font_size}pt, "
        f"width: {sum(panel.widths):.2f}mm, whole: {str(whole).lower()},\n{cells}){inline.anchor(table.name)}"
    )


def _is_even(table: Table, panel: TablePanel) -> bool:
    """Whether every row is one line of plain or bold text."""
    cells = (cell for index in panel.columns for cell in map(itemgetter(index), table.rows))
    kinds = {type(cell.content if isinstance(cell, Styled) and cell.style == "bold" else cell) for cell in cells}
    return all(issubclass(kind, str) for kind in kinds) and not panel.wraps and not table.grid


def _panel_cells(table: Table, layout: Fit, panel: TablePanel, inline: Inline, known_font: bool, blanks: Blanks) -> str:
    # Rows of a stated height spare the compiler from setting each cell twice. They need cells that cannot wrap.
    even = known_font and _is_even(table, panel)
    aligns, insets = [], []
    pad = f"{layout.padding}mm"
    gap = f"({GRID_ROW}mm - 1em) / 2" if table.grid else "1.8 * row-gap" if panel.wraps else "row-gap"
    for index, width in zip(panel.columns, panel.widths, strict=True):
        numbers = sum(layout.digits[index]) * layout.font_size * POINT
        side = "right" if numbers else "left" if table.columns[index].align == "left" else "center"
        aligns.append(f"{side} + horizon" if table.grid else side)
        if numbers:
            sides = f"left: 0mm, right: {(width - numbers) / 2:.2f}mm"
        else:
            sides = f"x: {pad}" if not even else f"left: {pad}, right: -2em" if side == "left" else "x: -1em"
        insets.append(f"({sides}, y: {gap})")
    header, header_rows = _header(table, panel, pad, inline)
    lines = [
        f"table(columns: ({''.join(f'{width}mm, ' for width in panel.widths)}), "
        f"stroke: {'thin-rule' if table.grid else 'none'}",
        f"rows: ({'auto, ' * header_rows}1em + 2 * row-gap,)" if even else "rows: auto",
        f"align: ({', '.join(aligns)},), inset: ({', '.join(insets)},)",
        header,
    ]
    columns = [_cells(table, index, layout.digits[index], pad, inline, known_font) for index in panel.columns]
    for n, row in enumerate(zip(*columns, strict=True)):
        if n and n in table.rules and not table.grid:
            lines.append("table.hline(stroke: thin-rule)")
        cells = (
            f"table.cell(inset: 0pt, block(height: {GRID_ROW}mm) + blank({blanks.cell(table, n, index).number}))"
            if table.grid and not table.rows[n][index]
            else cell
            for index, cell in zip(panel.columns, row, strict=True)
        )
        lines.append(", ".join(cells))
    if not table.grid:
        lines.append("closing-rule")
    return ",\n".join(lines) + ")"


def _header(table: Table, panel: TablePanel, pad: str, inline: Inline) -> tuple[str, int]:
    """The header, and how many rows it takes."""
    groups = header_groups(table, panel.columns)
    tiers = 2 if any(group for group, _ in groups) else 1
    upper, lower = [], []

    def head(index: int, rows: int) -> str:
        side = "left" if table.columns[index].align == "left" else "center"
        return f"head({side}, {pad}, {rows}, {inline(table.columns[index].header)})"

    for group, members in groups:
        if group:
            upper.append(f"group-head({len(members)}, {pad}, {str(not table.grid).lower()}, {inline(group)})")
            lower += [head(index, 1) for index in members]
        else:
            upper.append(head(members[0], tiers))
    top, bottom = "table.hline(stroke: heavy-rule), ", ", table.hline(stroke: thin-rule)"
    if not any(table.columns[index].header or table.columns[index].group for index in panel.columns):
        return "..()" if table.grid else top.rstrip(", "), 0
    return f"table.header({'' if table.grid else top}{', '.join(upper + lower)}{bottom})", tiers


def _cells(
    table: Table, index: int, digits: tuple[float, float], pad: str, inline: Inline, known_font: bool
) -> list[str]:
    """Numbers are set flush right, and filled out with hidden digits until all have the same width after the mark."""
    cells = [row[index] for row in table.rows]
    if not any(digits):
        written = {cell: inline(cell) for cell in set(cells)}
        return [written[cell] for cell in cells]
    shapes = {cell: _shape(cell) for cell in set(cells)}
    counts = {shape: Counter(shape) for shape in set(shapes.values()) if shape is not None}
    widest: Counter[str] = Counter()
    for count in counts.values():
        widest |= count
    fill = {shape: "".join(sorted((widest - count).elements())) for shape, count in counts.items()}
    mixed = any(isinstance(cell, Styled) and shape is not None for cell, shape in shapes.items())
    written = {}
    for cell, shape in shapes.items():
        if shape is None:
            written[cell] = f"centred({pad}, {inline(cell)})" if cell else "[]"
        elif mixed and known_font and not (isinstance(cell, Styled) and cell.style == "italic"):
            own = string_width(shape) * (_BOLD if isinstance(cell, Styled) else 1)
            written[cell] = f"[#{inline(cell)}#h({digits[1] - own:.3f}em)]"
        elif mixed:  # In any other face, what follows the mark has to be measured.
            tail = inline(Styled(cell.style, shape) if isinstance(cell, Styled) else shape)
            written[cell] = f"[#{inline(cell)}#context h({digits[1]}em - measure({tail}).width)]"
        else:
            number = f'"{cell}"' if isinstance(cell, str) else inline(cell)
            written[cell] = f'[#{number}#hide("{fill[shape]}")]' if fill[shape] else number
    return [written[cell] for cell in cells]


def _shape(cell: Text) -> str | None:
    parts = split_number(cell.content if isinstance(cell, Styled) and cell.style in ("bold", "italic") else cell)
    return _DIGIT.sub("0", parts[1]) if parts else None
