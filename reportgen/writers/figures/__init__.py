"""Figures, drawn once as SVG and converted from that to PDF and PNG.

matplotlib supplies the fonts, outlines, markers and tick steps. Its Axes and font manager are not used: they cost
seconds a build, and would let a user's settings and fonts change the bytes.

    glyphs      outlines from the fonts that ship with matplotlib
    lettering   text and simple formulas to rows of glyphs
    canvas      the SVG file
    styles      markers, colours and dashes
    scales      an axis's range and ticks
    frame       a panel's margins, axes and labels
    layers      points, lines, levels and bars
    overflow    where the labels of clipped results go
    legend      the key under a chart
    chart       panels in a grid
    diagram     boxes and arrows
    labels      outlines back to text, for PDF
    convert     SVG to PDF and PNG
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from reportgen.exhibits.figure import Chart, Figure
from reportgen.writers.figures.convert import to_pdf, to_png

if TYPE_CHECKING:
    from reportgen.writers.figures.canvas import Canvas

__all__ = ["draw_svg", "missing_glyphs", "to_pdf", "to_png"]


def draw_svg(figure: Figure) -> bytes:
    """The figure at its size on paper. Letters are outlines, so it looks the same wherever it is opened."""
    return draw(figure).svg()


def missing_glyphs(figure: Figure) -> str:
    """The characters that no bundled font has. They stay text in the SVG, for the reader's own fonts to show."""
    return "".join(sorted(draw(figure).missing))


def draw(figure: Figure) -> Canvas:
    """The canvas with the figure on it."""
    from reportgen.writers.figures.canvas import POINTS_PER_MM, Canvas, Rectangle
    from reportgen.writers.figures.chart import draw_chart
    from reportgen.writers.figures.diagram import draw_diagram

    canvas = Canvas(figure.width * POINTS_PER_MM, figure.height * POINTS_PER_MM)
    top = canvas.stamp(figure.marks) if figure.marks else 1
    area = Rectangle(1, top, canvas.width - 1, canvas.height - 1)
    if isinstance(figure.content, Chart):
        draw_chart(canvas, figure.content, area)
    else:
        draw_diagram(canvas, figure.content, area)
    return canvas
