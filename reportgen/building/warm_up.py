"""What a new worker does while the main process is still reading and analysing."""

from __future__ import annotations


def warm_up() -> None:
    """Analyse and write a tiny comparison, which loads the libraries, fonts and layouts that real ones need."""
    from reportgen.analysis import Options, Result, evaluate
    from reportgen.document.nodes import Document
    from reportgen.exhibits.figure import Box, Diagram, Figure
    from reportgen.exhibits.table import Column, Table
    from reportgen.writers.figures import draw_svg, to_pdf
    from reportgen.writers.latex import write_latex
    from reportgen.writers.typst.engine import FONTS, has_font

    evaluate([Result(lab, 0.0, 1.0) for lab in "ABC"], "median", Options(draws=100))
    to_pdf(draw_svg(Figure(name="a", caption="", content=Diagram(boxes=(Box("A", 0.5, 0.5),), arrows=()))))
    table = Table(name="a", columns=(Column("A"),), rows=(("1.0",),))
    document = Document(name="a", code="A", title="A", kind="A", blocks=(table,))
    write_latex(document, ())
    has_font(FONTS[0])  # setting a PDF would leave its temporary folder behind, if the build ended meanwhile
