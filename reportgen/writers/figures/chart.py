"""Panels in a grid. Those of a column share their left margin, and those of a row their upper and lower margins."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.exhibits.figure import Chart, Layer, Level
from reportgen.exhibits.text import Text
from reportgen.writers.figures.canvas import Canvas, Rectangle
from reportgen.writers.figures.frame import Frame
from reportgen.writers.figures.layers import draw_layers
from reportgen.writers.figures.legend import draw_legend
from reportgen.writers.figures.styles import DASHES

_RIGHT_MARGIN = 8.0
_LEAST = 10.0


def draw_chart(canvas: Canvas, chart: Chart, area: Rectangle) -> None:
    if not chart.panels:
        return
    layers = [layer for panel in chart.panels for layer in panel.layers]
    dashes = _level_dashes(layers)
    columns = max(1, min(chart.columns, len(chart.panels)))
    rows = -(-len(chart.panels) // columns)
    width, height = area.width / columns, (area.height - draw_legend(canvas, layers, dashes, area)) / rows
    size = 9.0 if width > 300 else 8.0 if width > 180 else 7.5
    frames = [Frame(panel, width, height, size) for panel in chart.panels]
    lefts = [max(frame.left for frame in frames[column::columns]) for column in range(columns)]
    length = max((area.width - sum(lefts)) / columns - _RIGHT_MARGIN, _LEAST)
    for row in range(rows):
        in_row = list(zip(frames[row * columns : (row + 1) * columns], lefts, strict=False))
        for frame, left in in_row:
            frame.fit_across(length, left)
        top = max(frame.top for frame, _ in in_row)
        depth = max(height - top - max(frame.bottom for frame, _ in in_row), _LEAST)
        x, y = area.left, area.top + row * height
        for frame, left in in_row:
            cell = Rectangle(x, y, x + left + length + _RIGHT_MARGIN, y + height)
            plot = frame.plot(Rectangle(x + left, y + top, x + left + length, y + top + depth))
            frame.draw_grid(canvas, plot)
            draw_layers(canvas, plot, frame.panel.layers, dashes, size)
            frame.draw(canvas, plot, cell)
            x = cell.right


def _level_dashes(layers: Sequence[Layer]) -> dict[Text, str]:
    """A pattern for each label of a level. Unlabelled levels, such as a line at zero, are solid."""
    labels = sorted(dict.fromkeys(layer.label for layer in layers if isinstance(layer, Level)), key=bool)
    return {label: DASHES[index % len(DASHES)] for index, label in enumerate(labels)}
