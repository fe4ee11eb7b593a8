"""Where the labels of clipped results go: beside their arrows, clear of the data and of each other."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from reportgen.writers.figures import styles
from reportgen.writers.figures.canvas import Canvas, Rectangle
from reportgen.writers.figures.lettering import letter

_CLEAR = 2.4


@dataclass(frozen=True)
class Overflow:
    text: str
    x: float
    at_top: bool
    style: int


def write_overflows(
    canvas: Canvas, area: Rectangle, overflows: Sequence[Overflow], data: Sequence[Rectangle], size: float
) -> None:
    labels: list[Rectangle] = []
    for overflow in sorted(overflows, key=lambda overflow: overflow.x):
        text = letter(overflow.text)
        length = text.width * size
        near = [box for box in data if abs(box.left - overflow.x) < length + 12]
        others = [other for other in overflows if other.x != overflow.x and abs(other.x - overflow.x) < length + 12]
        near += [_upright_room(other, area, size) for other in others]
        places = list(_places(overflow, area, length, size))
        costs = [
            sum(map(box.overlap, near))
            + 20 * sum(box.grown(0.4).overlap(label) for label in labels)
            + 50 * (box.width * box.height - box.overlap(area))
            + 0.8 * rank
            for rank, (box, _) in enumerate(places)
        ]
        box, angle = places[costs.index(min(costs))]
        labels.append(box)
        canvas.write(text, *box.centre, size, angle=angle, colour=styles.colour(overflow.style))


def _upright_room(overflow: Overflow, area: Rectangle, size: float) -> Rectangle:
    """What to leave free so that another label can stand by its own arrow."""
    depth = letter(overflow.text).width * size + 7
    top = area.top if overflow.at_top else area.bottom - depth
    return Rectangle(overflow.x - 2, top, overflow.x + 2, top + depth)


def _places(overflow: Overflow, area: Rectangle, length: float, size: float) -> Iterator[tuple[Rectangle, int]]:
    """Boxes and angles for the label, best first: level, then upright, then further from the edge."""
    x = overflow.x
    for inset in (2.0, 7.0, 7 + size, length + 9, 2 * length + 12):
        for width, height, angle in ((length, size, 0), (size, length, 90)):
            top = area.top + inset if overflow.at_top else area.bottom - inset - height
            for left in (x - width / 2, x + _CLEAR, x - _CLEAR - width):
                yield Rectangle(left, top, left + width, top + height), angle
