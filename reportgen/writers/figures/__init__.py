"""Figures, drawn by matplotlib without pyplot.

style       the settings that replace the user's own; markers, colours and dashes
labels      text and formulas as matplotlib sets them, measured and wrapped
scales      an axis's range and ticks
chart       panels in a grid, with their axes
layers      points, lines, levels and bars
overflow    where the labels of clipped results go
legend      the key under a chart
diagram     boxes and arrows
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable
from html import escape
from typing import Any, Literal

import matplotlib
import matplotlib.figure

from reportgen.exhibits.figure import Chart, Figure
from reportgen.writers.figures.chart import draw_chart
from reportgen.writers.figures.diagram import draw_diagram
from reportgen.writers.figures.labels import lacking, literal
from reportgen.writers.figures.style import FONTS, MARKS, styled

_UNDATED: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None, "Format": None, "Type": None},
    "pdf": {"CreationDate": None, "Creator": None, "Producer": None},
    "png": {"Software": None},
}


class Drawing(matplotlib.figure.Figure):
    """Shows in a notebook even if pyplot was never loaded."""

    def _repr_png_(self) -> bytes:
        self.savefig(data := io.BytesIO(), format="png", dpi=130)
        return data.getvalue()


def draw(figure: Figure) -> Drawing:
    """At its size on paper, and laid out. One unit of its display coordinates is a point."""
    with styled(figure.style):
        drawing = Drawing(figsize=(figure.width / 25.4, figure.height / 25.4), dpi=72, layout="constrained")
        if figure.marks:
            marks = literal(" · ".join(figure.marks))
            drawing.suptitle(marks, x=0.995, ha="right", size=8.5, weight="bold", color=MARKS)
        if isinstance(figure.content, Chart):
            draw_chart(drawing, figure.content)
        else:
            draw_diagram(drawing, figure.content, top=11.0 * bool(figure.marks))
        return drawing


def write_figure(figure: Figure, formats: Iterable[str], ppi: int = 200) -> dict[str, bytes]:
    """By format: svg, pdf, png, or typst, which is SVG whose labels are left for the document's own font to set."""
    drawing, written = draw(figure), {}
    with styled(figure.style):
        for suffix in formats:
            if suffix == "typst":
                written[suffix] = _for_typst(figure, drawing)
            elif suffix == "svg":
                written[suffix] = _svg(figure, drawing)
            else:
                written[suffix] = _saved(drawing, suffix, dpi=ppi if suffix == "png" else 72)
    return written


def svg_with_places(figure: Figure) -> tuple[bytes, dict[str, tuple[float, float, float, float]]]:
    """The figure as SVG, and the left, top, width and height in points of each category's part of its one panel."""
    assert isinstance(figure.content, Chart)
    drawing, places = draw(figure), {}
    for axes in drawing.axes:  # There are several if it is drawn in strips.
        (low, high), top = axes.get_xlim(), drawing.bbox.height - axes.bbox.y1
        for x, name in enumerate(figure.content.panels[0].x.categories):
            if low < x < high:
                left, right = (float(axes.transData.transform((x + side, 0))[0]) for side in (-0.5, 0.5))
                places[name] = (left, top, right - left, axes.bbox.height)
    with styled(figure.style):
        return _svg(figure, drawing), places


def _saved(drawing: Drawing, suffix: str, dpi: int = 72, letters: Literal["path", "none"] = "path") -> bytes:
    matplotlib.rcParams["svg.fonttype"] = letters
    drawing.savefig(data := io.BytesIO(), format=suffix, dpi=dpi, metadata=_UNDATED[suffix])
    return data.getvalue()


def _svg(figure: Figure, drawing: Drawing) -> bytes:
    """Letters that none of its fonts has stay text, for the reader's own fonts to show."""
    if missing_glyphs(figure):
        return _saved(drawing, "svg", letters="none")
    return _searchable(_saved(drawing, "svg"), drawing)


def _for_typst(figure: Figure, drawing: Drawing) -> bytes:
    """Typst has Computer Modern too, but perhaps not a style's font, and not the pieces of roots and large brackets."""
    if not any(key.startswith(("font.", "mathtext.")) for key, _ in figure.style):
        svg = _saved(drawing, "svg", letters="none")
        if not re.search(b"STIXSize|STIXNonUni", svg):
            return svg.replace(f"'{FONTS[0]}'".encode(), b"'New Computer Modern'")
    return _svg(figure, drawing)


def missing_glyphs(figure: Figure) -> str:
    """The characters of its labels that none of its fonts has."""
    with styled(figure.style):
        return "".join(sorted(filter(lacking, set(repr(figure.content)))))


def _searchable(svg: bytes, drawing: Drawing) -> bytes:
    """Letters are outlines, so that they look the same anywhere. Unseen text lies over them for searches to find."""
    texts: list[Any] = [*drawing.texts, *(text for legend in drawing.legends for text in legend.texts)]
    for axes in drawing.axes:
        texts += [axes.title, *axes.texts]
        texts += [label for axis in (axes.xaxis, axes.yaxis) if axes.axison for label in axis.get_majorticklabels()]
    unseen = []
    for text in texts:
        if words := " ".join(text.get_text().replace(r"\$", "$").split()):
            x, y = text.get_transform().transform(text.get_unitless_position())
            place = f'x="{x:.1f}" y="{drawing.bbox.height - y:.1f}"'
            unseen.append(f'<text {place} font-size="8" text-anchor="middle" fill-opacity="0">{escape(words)}</text>\n')
    return svg.replace(b"</svg>", "".join(unseen).encode() + b"</svg>")
