"""Large tables. Each page is set once, as a PDF of its own, and placed in every document that shows it.

Setting cells is most of a long report's time. The drafts share their large tables, and a changed value alters one page.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.exhibits.table import Table
from reportgen.writers.fit import POINT, Fit, TablePanel, fit, page
from reportgen.writers.fit_measure import count_lines
from reportgen.writers.fit_pages import fitted
from reportgen.writers.formulas import Formulas
from reportgen.writers.layouts import render_layout
from reportgen.writers.typst.engine import compile_pdf, font_list
from reportgen.writers.typst.inline import Inline
from reportgen.writers.typst.tables import is_even, panel_call, panel_cells

# Millimetres left free on a page: for "(continued)"; on the first, for a heading, a few lines and the caption.
_ABOVE, _ABOVE_FIRST = 12.0, 48.0
# Notes, as the layout sets them: their type size in points, their least width and a line's height in millimetres.
_NOTE_SIZE, _NOTE_WIDTH, _NOTE_LINE = 8.5, 70.0, 4.0
_ROW = 1.42  # em
_FEWEST_ROWS = 3
# With this many rows, it is no loss that a table starts on a page of its own.
_LONG = 150


@dataclass(frozen=True)
class TablePage:
    """The rows and columns of a table that fill one page. `name` tells it from the other exhibits."""

    name: str
    table: Table
    layout: Fit
    panel: TablePanel


def table_pages(table: Table, paper: str) -> list[TablePage]:
    """None if the cells wrap, since their height is then not known, or if the table should flow on from the text."""
    layout, pages = fit(table, paper), list[TablePage]()
    whole = all(fitted(table, layout, page(paper, layout.landscape)).whole)
    if (whole or len(table.rows) >= _LONG) and all(is_even(table, panel) for panel in layout.panels):
        everything = ((panel, range(len(table.rows))) for panel in layout.panels)
        for panel, rows in everything if whole else _parts(table, layout, paper):
            rules = tuple(rule - rows.start for rule in table.rules if rule in rows)
            part = Table(name="", columns=table.columns, rows=table.rows[rows.start : rows.stop], rules=rules)
            pages.append(TablePage(f"{table.name} {len(pages) + 1}", part, layout, panel))
    return pages


def set_page(part: TablePage, formulas: Formulas) -> bytes:
    """A PDF that is just as large as the cells."""
    cells = panel_cells(part.table, part.layout, part.panel, Inline(formulas, ()), known_font=True)
    source = render_layout("table.typ.jinja", (), fonts=font_list(""), size=part.layout.font_size, cells=cells)
    return compile_pdf(source, {}, "", None)


def place_pages(table: Table, pages: Sequence[TablePage], files: Sequence[str], inline: Inline) -> str:
    """The pages, which are in `files`, under the table's caption."""
    calls = []
    for part, file in zip(pages, files, strict=True):
        image = f'image("{file}", width: {sum(part.panel.widths):.2f}mm)'
        ends = {"first": part is pages[0], "last": part is pages[-1]}
        calls.append(panel_call(table, part.layout, part.panel, image, inline, whole=True, **ends))
    return "\n\n".join(calls)


def _parts(table: Table, layout: Fit, paper: str) -> Iterator[tuple[TablePanel, range]]:
    """The rows of each panel that fill one page."""
    total, row = len(table.rows), _ROW * layout.font_size * POINT
    for panel in layout.panels:
        room = page(paper, layout.landscape).text_height - (panel.height - total * row)
        measure = max(sum(panel.widths), _NOTE_WIDTH) / (_NOTE_SIZE * POINT)
        notes = _NOTE_LINE * sum(count_lines(note, measure) + 1 for note in table.notes if panel is layout.panels[-1])
        start = 0
        while start < total:
            free = room - (_ABOVE_FIRST if panel is layout.panels[0] and not start else _ABOVE)
            stop = total
            if (total - start) * row + notes > free and total - start > _FEWEST_ROWS:
                stop = min(start + max(int(free / row), 1), total - _FEWEST_ROWS)
            yield panel, range(start, stop)
            start = stop
