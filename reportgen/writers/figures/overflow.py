"""Where the labels of clipped results go: beside their arrows, clear of the data and of each other. In points."""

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

_CLEAR = 2.4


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
            data += [_around(x, end, 2, 5) for end, cut in ((low, result.below), (high, result.above)) if cut]
            if not math.isnan(result.y):
                data.append(_around(x, axes.transData.transform((result.x, result.y))[1], 3.3, 3.3))
            if result.overflow and (result.above or result.below):
                overflows.append(_Overflow(x, label(result.overflow), result.above and not result.sunk, points.style))
    for overflow in sorted(overflows):
        length = width(overflow.text, size)
        near = [box for box in data if abs(box.x0 - overflow.x) < length + 12]
        for other in (other for other in overflows if 0 < abs(other.x - overflow.x) < length + 12):
            # Room for that label to stand by its own arrow.
            near.append(_around(other.x, area.y1 if other.at_top else area.y0, 2, width(other.text, size) + 7))
        places = list(_places(overflow, area, length, size))
        costs = [
            sum(overlap(box, other) for other in near)
            + 20 * sum(overlap(box.padded(0.4), other) for other in labels)
            + 50 * (box.width * box.height - overlap(box, area))
            + 0.8 * rank
            for rank, (box, _) in enumerate(places)
        ]
        box, angle = places[costs.index(min(costs))]
        labels.append(box)
        x, y = axes.transAxes.inverted().transform(box.corners().mean(axis=0))
        ink = colour(overflow.style)
        axes.text(
            x,
            y,
            overflow.text,
            transform=axes.transAxes,
            size=size,
            rotation=angle,
            color=ink,
            ha="center",
            va="center",
        )


def overlap(one: Bbox, other: Bbox) -> float:
    """The area that both cover."""
    common = Bbox.intersection(one, other)
    return common.width * common.height if common else 0.0


def _around(x: float, y: float, across: float, up: float) -> Bbox:
    return Bbox.from_extents(x - across, y - up, x + across, y + up)


def _places(overflow: _Overflow, area: Bbox, length: float, size: float) -> Iterator[tuple[Bbox, int]]:
    """Boxes and angles for the label, best first: level, then upright, then further from the edge."""
    x = overflow.x
    for inset in (2.0, 7.0, 7 + size, length + 9, 2 * length + 12):
        for across, up, angle in ((length, size, 0), (size, length, 90)):
            bottom = area.y1 - inset - up if overflow.at_top else area.y0 + inset
            for left in (x - across / 2, x + _CLEAR, x - _CLEAR - across):
                yield Bbox.from_bounds(left, bottom, across, up), angle
