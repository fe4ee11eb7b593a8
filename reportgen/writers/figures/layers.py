"""Points, lines, levels and bars inside a panel."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest

from reportgen.exhibits.figure import Bars, Layer, Level, Line, Points
from reportgen.exhibits.text import Text
from reportgen.writers.figures import styles
from reportgen.writers.figures.canvas import Canvas, Rectangle, arrowhead, polyline
from reportgen.writers.figures.frame import Plot
from reportgen.writers.figures.overflow import Overflow, write_overflows

# A point on the very edge of the range is inside it.
_SLACK = 1e-6


def draw_layers(canvas: Canvas, plot: Plot, layers: Sequence[Layer], dashes: Mapping[Text, str], size: float) -> None:
    """Bands lowest and markers on top, whatever the order of the layers. `dashes` is by the label of a level."""
    levels = [layer for layer in layers if isinstance(layer, Level) and math.isfinite(layer.at)]
    for level in levels:
        _band(canvas, plot, level)
    for layer in layers:
        if isinstance(layer, Bars):
            _bars(canvas, plot, layer)
    for level in levels:
        _level(canvas, plot, level, dashes[level.label])
    for layer in layers:
        if isinstance(layer, Line):
            _line(canvas, plot, layer)
    series = [layer for layer in layers if isinstance(layer, Points)]
    crowd = sum(len(points.x) for points in series)
    marker = round(max(2.2, min(0.52 * size, 0.75 * plot.area.width / max(crowd, 1))), 1)
    taken: list[Rectangle] = []
    overflows = [overflow for points in series for overflow in _points(canvas, plot, points, marker, taken)]
    write_overflows(canvas, plot.area, overflows, taken, size - 1.5)


def _cropped(plot: Plot, xs: Sequence[float], ys: Sequence[float]) -> Rectangle | None:
    area = plot.area
    box = Rectangle(
        max(min(xs), area.left), max(min(ys), area.top), min(max(xs), area.right), min(max(ys), area.bottom)
    )
    return box if box.width >= 0 and box.height >= 0 else None


def _across(plot: Plot, level: Level, half_width: float) -> Rectangle | None:
    edges = (level.at - half_width, level.at + half_width)
    if level.vertical:
        return _cropped(plot, [*map(plot.x, edges)], (-math.inf, math.inf))
    return _cropped(plot, (-math.inf, math.inf), [*map(plot.y, edges)])


def _band(canvas: Canvas, plot: Plot, level: Level) -> None:
    if level.band > 0 and (box := _across(plot, level, level.band)):
        canvas.path(box.outline(), fill=styles.BAND)


def _level(canvas: Canvas, plot: Plot, level: Level, dashes: str) -> None:
    if box := _across(plot, level, 0):
        canvas.path(polyline([(box.left, box.top), (box.right, box.bottom)]), styles.GREY, dashes=dashes)


def _bars(canvas: Canvas, plot: Plot, bars: Bars) -> None:
    outlines = []
    for y, start, end in zip(bars.y, bars.start, bars.end, strict=True):
        xs = (plot.x(start), max(plot.x(end), plot.x(start) + 1))
        if box := _cropped(plot, xs, (plot.y(y - 0.3), plot.y(y + 0.3))):
            outlines.append(box.outline())
    canvas.path("".join(outlines), "#222", 0.35, fill=styles.fill(bars.style))


def _line(canvas: Canvas, plot: Plot, line: Line) -> None:
    points = [(plot.x(x), plot.y(y)) for x, y in zip(line.x, line.y, strict=True) if math.isfinite(x + y)]
    if len(points) > 1:
        area = plot.area
        inside = all(area.left <= x <= area.right and area.top <= y <= area.bottom for x, y in points)
        dashes = styles.DASHES[line.dashed]
        canvas.path(polyline(points), styles.colour(line.style), 0.8, dashes=dashes, within=None if inside else area)


def _points(canvas: Canvas, plot: Plot, points: Points, size: float, taken: list[Rectangle]) -> list[Overflow]:
    """Draw one series, add the room it takes to `taken`, and return the labels that its clipped results need."""
    area, cap = plot.area.grown(_SLACK), 0.42 * size
    centres, bars, heads, overflows = [], [], [], []
    for at, value, error, label in zip_longest(points.x, points.y, points.error, points.overflow):
        x, y = plot.x(at), plot.y(value)
        if not (area.left <= x <= area.right) or math.isnan(y):
            continue
        top, bottom = sorted((plot.y(value + error), plot.y(value - error))) if error and error > 0 else (y, y)
        above, below = top < area.top, bottom > area.bottom
        if area.top <= y <= area.bottom:
            centres.append((x, y))
            taken.append(Rectangle(x, y, x, y).grown(0.7 * size))
        start, end = max(top, area.top + 2), min(bottom, area.bottom - 2)
        start, end = start if above else top, end if below else bottom
        if start < end:
            bars.append(f"M{x:.2f} {start:.2f}V{end:.2f}")
            bars += [f"M{x - cap:.2f} {e:.2f}h{2 * cap:.2f}" for e, cut in ((top, above), (bottom, below)) if not cut]
            taken.append(Rectangle(x - 1, start, x + 1, end))
        for clipped, edge, sense in ((above, area.top, -1), (below, area.bottom, 1)):
            if clipped:
                heads.append(arrowhead((x, edge), sense * math.pi / 2))
                taken.append(Rectangle(x - 2, edge - 5, x + 2, edge + 5))
        if label and (above or below):
            overflows.append(Overflow(label, x, at_top=above and y <= area.bottom, style=points.style))
    canvas.path("".join(bars), styles.colour(points.style), 0.7 if size > 4 else 0.5)
    canvas.path("".join(heads), fill=styles.colour(points.style))
    styles.draw_markers(canvas, centres, points.style, points.open, size)
    return overflows
