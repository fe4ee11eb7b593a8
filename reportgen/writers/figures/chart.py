"""Panels in a grid, with their axes. A long name wraps, and never shrinks the others."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis as MatplotlibAxis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from reportgen.exhibits.figure import Bars, Cells, Chart, Level, Panel, Points
from reportgen.writers.figures.labels import LEGIBLE, boxed, close_up, depth, fitted, label, width, wrapped
from reportgen.writers.figures.layers import draw_layers, level_dashes
from reportgen.writers.figures.legend import draw_legend
from reportgen.writers.figures.overflow import write_overflows
from reportgen.writers.figures.scales import Scale, Tick, clear_of, scale_for, ticks_for

# In points: the least room for a name that stands upright; the margin beside a panel; the least height of a strip.
_SLOT, _MARGIN, _STRIP = 1.08 * LEGIBLE, 45.0, 72.0


def draw_chart(figure: Figure, chart: Chart) -> None:
    if not chart.panels:
        return
    layers = [layer for panel in chart.panels for layer in panel.layers]
    dashes = level_dashes(layers)
    chart = _in_strips(chart, figure.bbox.width, figure.bbox.height)
    columns = max(1, min(chart.columns, len(chart.panels)))
    rows = -(-len(chart.panels) // columns)
    across, down = figure.bbox.width / columns, (figure.bbox.height - draw_legend(figure, layers, dashes)) / rows
    size = matplotlib.rcParams["font.size"] * (1 if across > 300 else 8 / 9 if across > 180 else 7.5 / 9)
    grid = figure.add_gridspec(rows, columns)
    frames = [(figure.add_subplot(grid[index]), panel) for index, panel in enumerate(chart.panels)]
    margins = [_vertical(axes, panel, across, down, size) for axes, panel in frames]
    lefts = [max(margins[column::columns]) for column in range(columns)]
    length = max(across - sum(lefts) / columns - 8, 10)
    for index, (axes, panel) in enumerate(frames):
        height = _height(panel, down, size)
        _horizontal(axes, panel, min(length, height) if panel.square else length, lefts[index % columns], down, size)
        draw_layers(axes, panel.layers, dashes, size, length, height)
    close_up(figure)
    # Laid out once, so that every format has the same margins and the last labels can be placed between the data.
    ConstrainedLayoutEngine().execute(figure)
    figure.set_layout_engine(None)
    for axes, panel in frames:
        if panel.square:  # Only now, or the layout would leave no margin for a title above a shrunken frame.
            axes.set_box_aspect(1)
            axes.apply_aspect()
        write_overflows(axes, panel.layers, max(size - 1, 7.0))


def _in_strips(chart: Chart, across: float, down: float) -> Chart:
    """A single panel with too many names for one line, as strips on one scale, if the figure is high enough."""
    panel, *others = chart.panels
    count = len(panel.x.categories)
    strips = math.ceil(count * _SLOT / max(across - _MARGIN, _SLOT))
    if others or panel.x.limits or not 1 < strips <= down / _STRIP:
        return chart
    each = math.ceil(count / strips)
    edge = 0.5 if any(isinstance(layer, Cells) for layer in panel.layers) else 0.6
    axes = (replace(panel.x, limits=(first - edge, first + each - 1 + edge)) for first in range(0, count, each))
    return Chart(panels=tuple(replace(panel, x=x, title="" if n else panel.title) for n, x in enumerate(axes)))


def _height(panel: Panel, down: float, size: float) -> float:
    """About that of the frame, in a panel that is so many points high."""
    named = bool(panel.title) + bool(panel.x.label)
    return max(down * (0.88 if panel.x.categories else 1) - (3 + 1.3 * named) * size, size)


def _vertical(axes: Axes, panel: Panel, across: float, down: float, size: float) -> float:
    """The vertical axis of a panel that has so many points in all. Returns about the margin that it takes."""
    y = scale_for(panel.y, _extent(panel, horizontal=False))
    if any(isinstance(layer, Points) and any(layer.overflow) for layer in panel.layers):
        y = clear_of(y, _extent(panel, horizontal=False))
    if y.log:
        axes.set_yscale("log")
    axes.set_ylim((y.high, y.low) if panel.y.categories else (y.low, y.high))
    y_label, y_size = fitted(label(panel.y.label), 0.76 * down, size + 0.5)
    axes.set_ylabel(y_label, size=y_size)
    height = _height(panel, down, size)
    y_ticks = ticks_for(panel.y, y, height, size, horizontal=False)
    _set_ticks(axes.yaxis, y_ticks, size)
    if panel.y.categories:
        slot = height / abs(y.high - y.low)
        _set_names(axes.yaxis, y_ticks, 0.42 * across, slot, min(size, slot / 1.05))
        axes.tick_params(axis="y", length=0)
    widest = max((width(text.get_text(), float(text.get_fontsize())) for text in axes.get_yticklabels()), default=0)
    return bool(y_label) * depth(y_label, y_size) + widest + 8


def _horizontal(axes: Axes, panel: Panel, length: float, left: float, down: float, size: float) -> None:
    x = scale_for(panel.x, _extent(panel, horizontal=True))
    if x.log:
        axes.set_xscale("log")
    axes.set_xlim(x.low, x.high)
    x_ticks = ticks_for(panel.x, x, length, size, horizontal=True)
    # Where there is no room for every name, every second or third is given, at a size that can be read.
    every = math.ceil(0.85 * LEGIBLE * abs(x.high - x.low) / length) if panel.x.categories else 1
    every = math.ceil(_SLOT * abs(x.high - x.low) / length) if every > 1 else 1
    x_ticks = x_ticks[::every]
    _set_ticks(axes.xaxis, x_ticks, size)
    if panel.x.categories and x_ticks:
        _slant(axes, x_ticks, x, every, length, left, 0.4 * down, size)
    title, title_size = fitted(label(panel.title), length, size + 0.5)
    axes.set_title(title, size=title_size, y=1)
    x_label, x_size = fitted(label(panel.x.label), length, size + 0.5)
    axes.set_xlabel(x_label, size=x_size)


def _set_ticks(axis: MatplotlibAxis, ticks: Sequence[Tick], size: float) -> None:
    named = [tick for tick in ticks if tick.label]
    between = "\n" if axis.axis_name == "x" else " "  # type: ignore[attr-defined]
    axis.set_tick_params(labelsize=size)
    axis.set_ticks([tick.at for tick in named], [label(t.label) + (between + t.below) * bool(t.below) for t in named])
    axis.set_ticks([tick.at for tick in ticks if not tick.label], [], minor=True)


def _set_names(axis: MatplotlibAxis, ticks: Sequence[Tick], room: float, slot: float, size: float, **how: Any) -> None:
    names = [boxed(str(tick.label), room, slot, size) for tick in ticks if tick.label]
    for text, (_, own) in zip(axis.set_ticklabels([lines for lines, _ in names], **how), names, strict=True):
        text.set_fontsize(own)


def _slant(
    axes: Axes, ticks: Sequence[Tick], scale: Scale, every: int, length: float, left: float, deepest: float, size: float
) -> None:
    """Names stand level if they can be wrapped, or else at 45° or upright."""
    slot = every * length / abs(scale.high - scale.low)
    level = [wrapped(label(tick.label), slot - 0.6 * size, size) for tick in ticks if tick.label]
    if all(width(name, size) + 0.5 * size <= slot and depth(name, size) <= max(deepest, 5 * size) for name in level):
        axes.set_xticklabels(level)
        return
    reaches = [(math.sqrt(0.5) * (width(label(tick.label), size) + size / 2), tick.at) for tick in ticks]
    if slot >= 1.7 * size and all(reach <= min(deepest, left + scale.fraction(at) * length) for reach, at in reaches):
        axes.set_xticklabels(
            [label(t.label) for t in ticks if t.label], rotation=45, ha="right", rotation_mode="anchor"
        )
    else:
        size = min(size, max(slot / 1.05, LEGIBLE if slot > LEGIBLE else 1))
        _set_names(axes.xaxis, ticks, deepest, slot, size, rotation=90, multialignment="right")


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
