"""Where the labels of clipped results go: by their arrows, clear of other columns and of each other. In points."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.transforms import Bbox

from reportgen.exhibits.figure import Layer, Points
from reportgen.writers.figures.labels import label, width
from reportgen.writers.figures.layers import shown
from reportgen.writers.figures.style import colour

_CLEAR, _ARROW = 4.5, 9.0
"""The room that a label leaves beside a bar, and along it for the arrow."""


class _Overflow(NamedTuple):
    x: float
    text: str
    at_top: bool
    style: int


def write_overflows(axes: Axes, layers: Sequence[Layer], size: float) -> None:
    series = [layer for layer in layers if isinstance(layer, Points)]
    if not any(any(points.overflow) for points in series):
        return
    area, data, overflows, labels = axes.bbox.frozen(), [], [], list[Bbox]()
    for points in series:
        for result in shown(axes, points):
            (x, low), (_, high) = axes.transData.transform([(result.x, result.low), (result.x, result.high)])
            data.append(Bbox.from_extents(x - 1, low, x + 1, high))
            data += [_around(x, end, _CLEAR, _ARROW) for end, cut in ((low, result.below), (high, result.above)) if cut]
            if not math.isnan(result.y):
                data.append(_around(x, axes.transData.transform((result.x, result.y))[1], 3.3, 3.3))
            if result.overflow and (result.above or result.below):
                overflows.append(_Overflow(x, label(result.overflow), result.above and not result.sunk, points.style))
    columns = {round(box.x0 + box.width / 2, 1) for box in data}
    for overflow in sorted(overflows):
        half = min((abs(x - overflow.x) for x in columns if abs(x - overflow.x) > 1), default=area.width) / 2
        column = Bbox.from_extents(overflow.x - half, area.y0, overflow.x + half, area.y1)
        length = width(overflow.text, size)
        near = [box for box in data if abs(box.x0 - overflow.x) < length + 12]
        for other in (other for other in overflows if 0 < abs(other.x - overflow.x) < length + 12):
            # Room for that label to stand by its own arrow.
            near.append(_around(other.x, area.y1 if other.at_top else area.y0, 2, width(other.text, size) + 7))
        places = list(_places(overflow, area, size))
        costs = [
            3 * sum(overlap(box, other) for other in near)
            + 0.3 * (box.width * box.height - overlap(box, column))
            + 20 * sum(overlap(box.padded(0.4), other) for other in labels)
            + 50 * (box.width * box.height - overlap(box, area))
            + 0.8 * rank
            for rank, (box, _, _) in enumerate(places)
        ]
        box, text, angle = places[costs.index(min(costs))]
        labels.append(box)
        x, y = axes.transAxes.inverted().transform(box.corners().mean(axis=0))
        ink = colour(overflow.style)
        axes.text(
            x,
            y,
            text,
            transform=axes.transAxes,
            size=size,
            rotation=angle,
            color=ink,
            ha="center",
            va="center",
            linespacing=1.0,
            zorder=2,
            bbox={"facecolor": axes.get_facecolor(), "linewidth": 0, "pad": 0.5},  # No line runs through a minus sign.
        )


def overlap(one: Bbox, other: Bbox) -> float:
    """The area that both cover."""
    common = Bbox.intersection(one, other)
    return common.width * common.height if common else 0.0


def _around(x: float, y: float, across: float, up: float) -> Bbox:
    return Bbox.from_extents(x - across, y - up, x + across, y + up)


def _places(overflow: _Overflow, area: Bbox, size: float) -> Iterator[tuple[Bbox, str, int]]:
    """Boxes, lines and angles for the label, best first: level, in two lines, upright, then further from the edge."""
    x, text, length = overflow.x, overflow.text, width(overflow.text, size)
    lines = text.replace(" ±", "\n±").split("\n")
    stacked = (max(width(line, size) for line in lines), len(lines) * size, "\n".join(lines), 0)
    for inset in (_ARROW, 3.0, _ARROW + size + 1, length + _ARROW + 2, 2 * length + _ARROW + 5):
        for across, up, words, angle in ((length, size, text, 0), stacked, (size, length, text, 90)):
            bottom = area.y1 - inset - up if overflow.at_top else area.y0 + inset
            for left in (x - across / 2, x + _CLEAR, x - _CLEAR - across):
                yield Bbox.from_bounds(left, bottom, across, up), words, angle
