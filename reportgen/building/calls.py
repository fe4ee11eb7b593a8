"""The writers as calls that a job can make in any process. Each loads its writer only when it runs.

`needs` holds the results of other jobs: exhibits by a path that ends in their name, and the formulas under `FORMULAS`.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING, Any, Literal

from reportgen.document.nodes import Document
from reportgen.errors import Problem
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.table import Table

if TYPE_CHECKING:
    from reportgen.writers.typst import TablePage

FORMULAS = ".formulas"

Needs = Mapping[str, Any]
Layouts = tuple[Path, ...]


def _figures(needs: Needs) -> dict[str, bytes]:
    return {PurePosixPath(path).stem: data for path, data in needs.items() if path != FORMULAS}


def typst_pdf(document: Document, layouts: Layouts, needs: Needs) -> bytes:
    from reportgen.writers.typst import write_pdf

    return write_pdf(document, needs[FORMULAS], layouts, _figures(needs))


def typst_table_page(part: TablePage, needs: Needs) -> bytes:
    from reportgen.writers.typst import set_page

    return set_page(part, needs[FORMULAS])


def latex_source(document: Document, layouts: Layouts) -> bytes:
    from reportgen.writers.latex import write_latex

    return write_latex(document, layouts).encode()


def latex_pdf(document: Document, layouts: Layouts, needs: Needs) -> bytes:
    from reportgen.writers.latex import compile_latex, write_latex

    files = {path: data for path, data in needs.items() if path != FORMULAS}
    return compile_latex(write_latex(document, layouts), document.name, files)


def html_page(document: Document, layouts: Layouts, needs: Needs) -> bytes:
    from reportgen.writers.html import write_html

    return write_html(document, needs[FORMULAS], layouts, _figures(needs)).encode()


def word_file(document: Document, needs: Needs) -> bytes:
    from reportgen.writers.word import write_docx

    return write_docx(document, needs[FORMULAS], _figures(needs))


def table_csv(table: Table) -> bytes:
    from reportgen.writers.csv import write_csv

    return write_csv(table)


def table_tex(table: Table, layouts: Layouts) -> bytes:
    from reportgen.writers.latex import write_table

    return write_table(table, layouts).encode()


def figure_svg(figure: Figure) -> bytes:
    from reportgen.writers.figures import draw_svg

    return draw_svg(figure)


def figure_as(suffix: Literal["pdf", "png"], needs: Needs) -> bytes:
    from reportgen.writers.figures import to_pdf, to_png

    (svg,) = needs.values()
    return to_pdf(svg) if suffix == "pdf" else to_png(svg)


def figure_as_both(draw: Callable[[], bytes], svg: str, pdf: str) -> dict[str, bytes]:
    """The results of a figure's two jobs, by their names."""
    drawn = {svg: draw()}
    return {**drawn, pdf: figure_as("pdf", drawn)}


def glyph_warnings(document: Document, engine: Literal["typst", "latex"]) -> tuple[Problem, ...]:
    from reportgen.writers.glyphs import missing_glyphs

    return tuple(missing_glyphs(document, engine))


def no_warnings(needs: Needs) -> tuple[Problem, ...]:
    return ()
