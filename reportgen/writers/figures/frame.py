"""A panel's margins, axes and labels."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.exhibits.figure import Bars, Level, Panel, Points
from reportgen.exhibits.text import Text
from reportgen.writers.figures.canvas import INK, LEADING, Canvas, Rectangle
from reportgen.writers.figures.lettering import Lettering, letter
from reportgen.writers.figures.scales import Scale, Tick, scale_for, ticks_for

_TICK = 2.6
_GAP = 3.0
# The least size of a name, in points, that is worth printing in full.
_LEGIBLE = 6.0
_GRID = "#dcdfe2"


@dataclass(frozen=True)
class Plot:
    """Where values fall on the canvas."""

    area: Rectangle
    across: Scale
    up: Scale

    def x(self, value: float) -> float:
        return self.area.left + self.across.fraction(value) * self.area.width

    def y(self, value: float) -> float:
        return self.area.bottom - self.up.fraction(value) * self.area.height


class Frame:
    """Laid out in steps, so that a grid can give its panels common margins: `left`, then `fit_across`, then `draw`."""

    def __init__(self, panel: Panel, width: float, height: float, size: float) -> None:
        self.panel, self.size, self.height = panel, size, height
        self.across = scale_for(panel.x, _extent(panel, horizontal=True))
        self.up = scale_for(panel.y, _extent(panel, horizontal=False))
        if panel.y.categories:
            self.up = Scale(self.up.high, self.up.low)
        self.y_label, self.y_label_size = _fitted(panel.y.label, 0.76 * height, size + 0.5)
        self.name_room = 0.42 * width
        ticks = self._y_ticks(max(height - 4 * size, size))
        widest = max((letter(tick.label).width for tick in ticks), default=0) * size
        self.left = len(self.y_label) * LEADING * self.y_label_size + min(widest, self.name_room) + 2.4 * _GAP
        self.x_ticks: list[Tick] = []
        self.x_size, self.angle, self.x_depth = size, 0, 0.0
        self.top = self.bottom = 0.0

    def fit_across(self, length: float, left: float) -> None:
        """Choose the horizontal ticks and the slant of their labels, and from them the upper and lower margins."""
        panel, size = self.panel, self.size
        self.x_ticks = ticks_for(panel.x, self.across, length, size, horizontal=True)
        self.x_depth = size * LEADING * (2 if any(tick.below for tick in self.x_ticks) else 1)
        if panel.x.categories and self.x_ticks:
            self._slant(length, left)
        self.title, self.title_size = _fitted(panel.title, length, size + 0.5)
        self.x_label, self.x_label_size = _fitted(panel.x.label, length, size + 0.5)
        self.top = len(self.title) * LEADING * self.title_size + 4.5
        self.bottom = _GAP + self.x_depth + (len(self.x_label) * LEADING * self.x_label_size + _GAP)

    def plot(self, area: Rectangle) -> Plot:
        return Plot(area, self.across, self.up)

    def draw_grid(self, canvas: Canvas, plot: Plot) -> None:
        """Faint lines that lead the eye along a chart of bars."""
        if any(isinstance(layer, Bars) for layer in self.panel.layers):
            area = plot.area
            lines = [f"M{plot.x(tick.at):.2f} {area.top:.2f}V{area.bottom:.2f}" for tick in self.x_ticks]
            rows = range(len(self.panel.y.categories) - 1)
            lines += [f"M{area.left:.2f} {plot.y(row + 0.5):.2f}H{area.right:.2f}" for row in rows]
            canvas.path("".join(lines), _GRID, 0.4)

    def draw(self, canvas: Canvas, plot: Plot, cell: Rectangle) -> None:
        area = plot.area
        middle_x, middle_y = area.centre
        y_ticks = self._y_ticks(area.height if self.panel.y.categories else max(self.height - 4 * self.size, self.size))
        if area.height < 1.4 * self.size * sum(bool(tick.label) for tick in y_ticks):
            y_ticks = self._y_ticks(area.height)
        marks = [f"M{plot.x(tick.at):.2f} {area.bottom:.2f}v{-_length(tick)}" for tick in self.x_ticks]
        for tick in y_ticks if not self.panel.y.categories else ():
            y = plot.y(tick.at)
            marks.append(f"M{area.left:.2f} {y:.2f}h{_length(tick)}M{area.right:.2f} {y:.2f}h{-_length(tick)}")
        canvas.path(area.outline() + "".join(marks), INK, 0.5)
        self._write_x_ticks(canvas, plot, cell)
        self._write_y_ticks(canvas, plot, y_ticks)
        canvas.write_lines(self.title, middle_x, area.top - self.top / 2 - 0.7, self.title_size)
        y = area.bottom + 1.7 * _GAP + self.x_depth + len(self.x_label) * LEADING * self.x_label_size / 2
        canvas.write_lines(self.x_label, middle_x, y, self.x_label_size)
        for index, line in enumerate(self.y_label):
            half = line.width * self.y_label_size / 2
            x = area.left - self.left + (index + 0.55) * LEADING * self.y_label_size
            canvas.write(line, x, max(middle_y, cell.top + half), self.y_label_size, angle=90)

    def _y_ticks(self, length: float) -> list[Tick]:
        return ticks_for(self.panel.y, self.up, length, self.size, horizontal=False)

    def _slant(self, length: float, left: float) -> None:
        slot = length / abs(self.across.high - self.across.low)
        widths = [letter(tick.label).width for tick in self.x_ticks]
        widest, deepest = max(*widths, 1), 0.4 * self.height
        wrapped = [letter(tick.label).wrapped(slot / self.size - 0.6) for tick in self.x_ticks]
        lines = max(map(len, wrapped))
        if (lines <= 4 or lines * LEADING * self.size <= deepest) and all(
            line.width + 0.5 <= slot / self.size for label in wrapped for line in label
        ):
            self.x_depth = lines * LEADING * self.size
            return
        reach = math.sqrt(0.5) * self.size
        inside = all(
            (width + 0.5) * reach <= left + self.across.fraction(tick.at) * length
            for width, tick in zip(widths, self.x_ticks, strict=True)
        )
        if slot >= 1.7 * self.size and inside and widest * reach <= deepest:
            self.angle, self.x_depth = 45, (widest + 1) * reach
        else:
            self.x_size = min(self.size, slot / 1.05, max(deepest / widest, _LEGIBLE))
            self.angle, self.x_depth = 90, min(widest * self.x_size, deepest)

    def _write_x_ticks(self, canvas: Canvas, plot: Plot, cell: Rectangle) -> None:
        size, top = self.x_size, plot.area.bottom + _GAP
        slot = plot.area.width / abs(self.across.high - self.across.low) if self.panel.x.categories else math.inf
        for tick in self.x_ticks:
            x, label = plot.x(tick.at), letter(tick.label)
            if self.angle == 90 and label.width * size > self.x_depth + 0.01:
                lines = _within(tick.label, self.x_depth / size, max(int(slot / (LEADING * size)), 1))
                for index, line in enumerate(lines):
                    canvas.write(line, x + (index - (len(lines) - 1) / 2) * LEADING * size, top, size, 1, 90)
                continue
            if self.angle:
                canvas.write(label, x + (self.angle == 45), top + 0.3 * size * (self.angle == 45), size, 1, self.angle)
                continue
            lines = (label, letter(tick.below)) if tick.below else label.wrapped(slot / size - 0.6)
            half = max(line.width for line in lines) * size / 2
            # A label that would run off the edge is left out: moved, it would stand under another value.
            if self.panel.x.categories or x + half <= cell.right + 1:
                canvas.write_lines(lines, x, top + (len(lines) * LEADING - 0.15) * size / 2, size)

    def _write_y_ticks(self, canvas: Canvas, plot: Plot, ticks: list[Tick]) -> None:
        size, slot = self.size, math.inf
        if self.panel.y.categories:
            slot = plot.area.height / abs(self.up.high - self.up.low)
            size = min(size, slot / 1.05)
        for tick in ticks:
            label = letter((tick.label, " ", tick.below) if tick.below else tick.label)
            lines, shrunk = label.wrapped(self.name_room / size), size
            while len(lines) > 1 and len(lines) * LEADING * shrunk > slot:
                shrunk *= 0.95
                lines = label.wrapped(self.name_room / shrunk)
            shrunk = min(shrunk, self.name_room / max(1, *(line.width for line in lines)))
            if self.panel.y.categories and shrunk < (least := min(size, _LEGIBLE)):
                lines, shrunk = (
                    _within(tick.label, self.name_room / least, max(int(slot / (LEADING * least)), 1)),
                    least,
                )
            canvas.write_lines(lines, plot.area.left - _GAP, plot.y(tick.at), shrunk, anchor=1)


def _length(tick: Tick) -> float:
    return _TICK if tick.label else _TICK / 2


def _within(name: Text, width: float, most: int) -> tuple[Lettering, ...]:
    """A name in so many lines. If it is too long it loses its middle, since like names differ at an end."""
    lines, kept = letter(name).wrapped(width), len(name) // 2 if isinstance(name, str) else 0
    while isinstance(name, str) and kept > 1 and (len(lines) > most or any(line.width > width for line in lines)):
        kept -= 1
        lines = letter(f"{name[:kept].rstrip()}… {name[-kept:].lstrip()}").wrapped(width)
    return lines


def _fitted(text: Text, room: float, size: float) -> tuple[tuple[Lettering, ...], float]:
    """The text in at most two lines no longer than `room`, and the size of type that this takes."""
    label = letter(text)
    if not label.glyphs:
        return (), size
    room = max(room, 1)
    if label.width * size * 0.88 <= room:
        return (label,), min(size, room / max(label.width, 1))
    while len(lines := label.wrapped(room / size)) > 2:
        size *= 0.93
    return lines, min(size, room / max(line.width for line in lines))


def _extent(panel: Panel, horizontal: bool) -> Iterator[float]:
    """Every value that an axis must reach."""
    for layer in panel.layers:
        if isinstance(layer, Level):
            if layer.vertical == horizontal:
                yield from (layer.at - layer.band, layer.at + layer.band)
        elif isinstance(layer, Bars):
            yield from (*layer.start, *layer.end) if horizontal else (y + d for y in layer.y for d in (-0.4, 0.4))
        elif horizontal:
            yield from layer.x
        else:
            yield from layer.y
            if isinstance(layer, Points):
                for y, error in zip(layer.y, layer.error, strict=False):
                    yield from (y - error, y + error)
