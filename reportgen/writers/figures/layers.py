"""Points, lines, levels and bars inside a panel."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.path import Path

from reportgen.exhibits.figure import Bars, Cells, Layer, Level, Line, Points
from reportgen.exhibits.text import Text
from reportgen.writers.figures.labels import LEGIBLE, literal
from reportgen.writers.figures.style import BAND, DASHES, GREY, SHADES, colour, fill, marker


class Shown(NamedTuple):
    """A result as far as its axis reaches. A bar that is cut `below` or `above` has an `overflow` text.

    It is `sunk` if the value itself is below the axis.
    """

    x: float
    y: float
    low: float
    high: float
    below: bool
    above: bool
    overflow: str
    sunk: bool


def level_dashes(layers: Sequence[Layer]) -> dict[Text, Any]:
    """A pattern for each label of a level. Unlabelled levels, such as a line at zero, are solid."""
    labels = sorted(dict.fromkeys(layer.label for layer in layers if isinstance(layer, Level)), key=bool)
    return {label: DASHES[index % len(DASHES)] for index, label in enumerate(labels)}


def draw_layers(
    axes: Axes, layers: Sequence[Layer], dashes: Mapping[Text, Any], size: float, length: float, height: float
) -> None:
    """Bands lowest and markers on top, whatever the order of the layers. The panel is `length` by `height` points."""
    left, right = sorted(axes.get_xlim())
    crowd = sum(left <= x <= right for layer in layers if isinstance(layer, Points) for x in layer.x)
    for layer in layers:
        match layer:
            case Level() if math.isfinite(layer.at):
                span, line = (axes.axvspan, axes.axvline) if layer.vertical else (axes.axhspan, axes.axhline)
                if 0 < layer.band < math.inf:
                    span(layer.at - layer.band, layer.at + layer.band, color=BAND, linewidth=0, zorder=0.2)
                line(layer.at, color=GREY, linewidth=0.6, linestyle=dashes[layer.label], zorder=1.5)
            case Bars():
                least = abs(axes.viewLim.width) / length
                lengths = [max(end - start, least) for start, end in zip(layer.start, layer.end, strict=True)]
                axes.barh(layer.y, lengths, 0.6, layer.start, color=fill(layer.style), edgecolor="#222", linewidth=0.35)
            case Cells():
                _cells(axes, layer, size, length, height)
            case Line():
                axes.plot(layer.x, layer.y, color=colour(layer.style), linewidth=0.8, linestyle=DASHES[layer.dashed])
            case Points():
                _points(axes, layer, round(max(2.2, min(0.52 * size, 0.75 * length / max(crowd, 1))), 1))
    if any(isinstance(layer, Bars) for layer in layers):  # Faint lines lead the eye along them.
        axes.grid(axis="x", which="both")
        axes.set_yticks([tick + 0.5 for tick in axes.get_yticks()[:-1]], minor=True)
        axes.tick_params(axis="y", which="minor", length=0)
        axes.grid(axis="y", which="minor")


def _cells(axes: Axes, cells: Cells, size: float, length: float, height: float) -> None:
    across, down = length / abs(axes.viewLim.width), height / abs(axes.viewLim.height)
    (face, ink), places = SHADES[cells.shade], list(zip(cells.x, cells.y, strict=True))
    squares = [[(x + dx, y + dy) for dx, dy in ((-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5))] for x, y in places]
    edge = min(1.0, across / 12, down / 12)
    axes.add_collection(PolyCollection(squares, facecolors=face, edgecolors="white", linewidths=edge), autolim=False)
    axes.tick_params(which="both", length=0)
    size = min(size, 0.85 * down, 0.9 * across / (0.5 * max(4, *map(len, cells.texts))))
    for (x, y), text in zip(places, cells.texts, strict=True) if size >= LEGIBLE else ():
        if axes.viewLim.containsx(x):
            axes.text(x, y, literal(text), ha="center", va="center_baseline", size=size, color=ink, in_layout=False)


def shown(axes: Axes, points: Points) -> Iterator[Shown]:
    (left, right), (bottom, top) = sorted(axes.get_xlim()), sorted(axes.get_ylim())
    slack = 1e-9 * (top - bottom) if axes.get_yscale() == "linear" else 0.0  # The very edge is inside.
    for x, y, error, overflow in zip_longest(points.x, points.y, points.error, points.overflow):
        if left <= x <= right and not math.isnan(y):
            low, high = (y - error, y + error) if error and error > 0 else (y, y)
            ends = (min(max(end, bottom), top) for end in (low, high))
            inside = y if bottom - slack <= y <= top + slack else math.nan
            yield Shown(
                x, inside, next(ends), next(ends), low < bottom - slack, high > top + slack, overflow or "", y < bottom
            )


def _points(axes: Axes, points: Points, size: float) -> None:
    results, ink = list(shown(axes, points)), colour(points.style)
    bars = [result for result in results if result.low < result.high]
    thickness = 0.7 if size > 4 else 0.5

    def put(places: Sequence[tuple[float, float]], **how: Any) -> None:
        if places:
            how = {"color": ink, "linestyle": "none", **how}
            axes.plot(*zip(*places, strict=True), clip_on=False, in_layout=False, zorder=3, **how)

    if bars:
        axes.vlines(*zip(*((bar.x, bar.low, bar.high) for bar in bars), strict=True), color=ink, lw=thickness, zorder=3)
    caps = [(bar.x, end) for bar in bars for end, cut in ((bar.low, bar.below), (bar.high, bar.above)) if not cut]
    put(caps, marker="_", markersize=0.84 * size, markeredgewidth=thickness)
    for sense, cut in (
        (1, [(r.x, r.low) for r in results if r.below]),
        (-1, [(r.x, r.high) for r in results if r.above]),
    ):
        head = Path([(0, 0), (-0.42, sense), (0.42, sense), (0, 0)], closed=True)
        face = "white" if points.open else ink
        put(cut, marker=head, markersize=11, markeredgewidth=0.6, markerfacecolor=face)
    put([(r.x, r.y) for r in results if not math.isnan(r.y)], **marker(points.style, points.open, size))
