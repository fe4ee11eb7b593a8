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
from collections.abc import Iterable
from html import escape
from typing import Any

import matplotlib
import matplotlib.figure

from reportgen.exhibits.figure import Chart, Figure
from reportgen.writers.figures.chart import draw_chart
from reportgen.writers.figures.diagram import draw_diagram
from reportgen.writers.figures.labels import lacking, literal
from reportgen.writers.figures.style import MARKS, styled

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
    """By format: svg, pdf or png."""
    drawing, written = draw(figure), {}
    with styled(figure.style):
        for suffix in formats:
            # Letters that no bundled font has stay text in an SVG, for the reader's own fonts to show.
            as_text = suffix == "svg" and bool(missing_glyphs(figure))
            matplotlib.rcParams["svg.fonttype"] = "none" if as_text else "path"
            data = io.BytesIO()
            drawing.savefig(data, format=suffix, dpi=ppi if suffix == "png" else 72, metadata=_UNDATED[suffix])
            outlined = suffix == "svg" and not as_text
            written[suffix] = _searchable(data.getvalue(), drawing) if outlined else data.getvalue()
    return written


def missing_glyphs(figure: Figure) -> str:
    """The characters of its labels that no bundled font has."""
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
