"""The key under a chart. Layers with the same label share one entry."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from reportgen.exhibits.figure import Bars, Layer, Level, Line, Points
from reportgen.exhibits.text import Text
from reportgen.writers.figures import styles
from reportgen.writers.figures.canvas import Canvas, Rectangle, polyline
from reportgen.writers.figures.lettering import Lettering, letter

_SIZE = 8.5
_SAMPLE = 16.0
_SPACE = 13.0


def draw_legend(canvas: Canvas, layers: Sequence[Layer], dashes: Mapping[Text, str], area: Rectangle) -> float:
    """Draw it at the foot of the area, and return the height that it took."""
    entries: dict[Text, dict[type, Layer]] = {}
    for layer in layers:
        if layer.label:
            entries.setdefault(layer.label, {}).setdefault(type(layer), layer)
    if not entries:
        return 0.0
    labels, size = [letter(label) for label in entries], _SIZE
    size = min(size, (area.width - _SAMPLE - 4) / max(1, *(label.width for label in labels)))
    while (
        rows := -(-len(labels) // len(widths := _columns(labels, size, area.width)))
    ) * 1.35 * size > area.height / 3:
        size *= 0.92
    left = area.centre[0] - (sum(widths) - _SPACE) / 2
    for index, (label, samples) in enumerate(zip(labels, entries.values(), strict=True)):
        row, column = divmod(index, len(widths))
        x, y = left + sum(widths[:column]), area.bottom - (rows - row - 0.5) * 1.35 * size
        for layer in sorted(samples.values(), key=lambda layer: isinstance(layer, Points)):
            _sample(canvas, layer, Rectangle(x, y - 0.4 * size, x + _SAMPLE, y + 0.4 * size), dashes)
        canvas.write(label, x + _SAMPLE + 3, y, size, anchor=0)
    return rows * 1.35 * size + 2


def _columns(labels: Sequence[Lettering], size: float, room: float) -> list[float]:
    """The widths of the columns that give the fewest rows."""
    for rows in range(1, len(labels) + 1):
        count = -(-len(labels) // rows)
        widths = [max(label.width for label in labels[n::count]) * size + _SAMPLE + 3 + _SPACE for n in range(count)]
        if sum(widths) - _SPACE <= room:
            break
    return widths


def _sample(canvas: Canvas, layer: Layer, box: Rectangle, dashes: Mapping[Text, str]) -> None:
    x, y = box.centre
    stroke = polyline([(box.left, y), (box.right, y)])
    match layer:
        case Points():
            styles.draw_markers(canvas, [(x, y)], layer.style, layer.open, round(0.66 * box.height, 1))
        case Line():
            canvas.path(stroke, styles.colour(layer.style), 0.8, dashes=styles.DASHES[layer.dashed])
        case Level():
            canvas.path(box.outline() if layer.band else "", fill=styles.BAND)
            upright = polyline([(x, box.top - 1.5), (x, box.bottom + 1.5)])
            canvas.path(upright if layer.vertical else stroke, styles.GREY, dashes=dashes[layer.label])
        case Bars():
            canvas.path(box.outline(), "#222", 0.35, fill=styles.fill(layer.style))
