"""Tables of many pages. Each is set once, as a PDF of its own, whose pages every document that shows it then places.

Setting cells is most of a long report's time, and the drafts share their long tables.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportgen.document.nodes import Document
from reportgen.exhibits.table import Table
from reportgen.writers.fit import POINT, Fit, TablePanel, fit, page
from reportgen.writers.formulas import Formulas
from reportgen.writers.layouts import render_layout
from reportgen.writers.typst.engine import compile_pdf, font_list, string
from reportgen.writers.typst.inline import Inline
from reportgen.writers.typst.tables import is_even, panel_call, panel_cells

# Millimetres left free on a page: for "(continued)"; on the first, for a heading, a few lines and the caption.
_ABOVE, _ABOVE_FIRST, _NOTE = 12.0, 48.0, 8.0
_ROW = 1.42  # em
_FEWEST_ROWS = 3


def set_table(table: Table, paper: str, formulas: Formulas) -> bytes:
    """One page for each part of the table; nothing if its cells wrap, since their height is then not known."""
    layout, inline = fit(table, paper), Inline(formulas, ())
    if not all(is_even(table, panel) for panel in layout.panels):
        return b""
    pages = []
    for panel, rows in _parts(table, layout, paper):
        rules = tuple(rule - rows.start for rule in table.rules if rule in rows)
        part = replace(table, rows=table.rows[rows.start : rows.stop], rules=rules)
        pages.append(f"#{panel_cells(part, layout, panel, inline, known_font=True)}")
    source = render_layout(
        "table.typ.jinja",
        (),
        document=Document(name="", code="", title="", kind=""),
        text=inline,
        string=lambda text: string(""),
        fonts=font_list(""),
        upright=page(paper),
        turned=page(paper, landscape=True),
        landscape=False,
        body=f"#set text(size: {layout.font_size}pt)\n" + "\n#pagebreak()\n".join(pages),
    )
    return compile_pdf(source, {}, "", None)


def place_table(table: Table, layout: Fit, paper: str, file: str, inline: Inline) -> str:
    """The pages of `set_table`, which is in `file`, under the table's caption."""
    count = len(list(_parts(table, layout, paper)))
    calls = (
        panel_call(
            table,
            layout,
            panel,
            f'image("{file}", page: {n}, width: {sum(panel.widths):.2f}mm)',
            inline,
            first=n == 1,
            last=n == count,
            whole=True,
        )
        for n, (panel, _) in enumerate(_parts(table, layout, paper), 1)
    )
    return "\n\n".join(calls)


def _parts(table: Table, layout: Fit, paper: str) -> Iterator[tuple[TablePanel, range]]:
    """The rows of each panel that fill one page."""
    total, row = len(table.rows), _ROW * layout.font_size * POINT
    for panel in layout.panels:
        room = page(paper, layout.landscape).text_height - (panel.height - total * row)
        notes = _NOTE * len(table.notes) * (panel is layout.panels[-1])
        start = 0
        while start < total:
            free = room - (_ABOVE_FIRST if panel is layout.panels[0] and not start else _ABOVE)
            stop = total
            if (total - start) * row + notes > free and total - start > _FEWEST_ROWS:
                stop = min(start + max(int(free / row), 1), total - _FEWEST_ROWS)
            yield panel, range(start, stop)
            start = stop
