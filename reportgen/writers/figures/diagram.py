"""Boxes and arrows. The type shrinks until no two boxes touch."""

from __future__ import annotations

import math
from itertools import combinations

from reportgen.exhibits.figure import Arrow, Box, Diagram
from reportgen.exhibits.text import Styled
from reportgen.writers.figures import styles
from reportgen.writers.figures.canvas import LEADING, Canvas, Point, Rectangle, arrowhead, polyline
from reportgen.writers.figures.lettering import Lettering, letter

_LINE_EMS = 11
_INK = "#333"


def draw_diagram(canvas: Canvas, diagram: Diagram, area: Rectangle) -> None:
    if not diagram.boxes:
        return
    labels = [_lines(box) for box in diagram.boxes]
    for size in (9.5, 9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.0, 4.0):
        outlines = _outlines(diagram, labels, size, area.grown(-1))
        if not any(one.grown(0.5 * size).overlap(other) for one, other in combinations(outlines, 2)):
            break
    pairs = {(arrow.start, arrow.end) for arrow in diagram.arrows}
    middles = [_arrow(canvas, arrow, outlines, (arrow.end, arrow.start) in pairs) for arrow in diagram.arrows]
    for box, lines, outline in zip(diagram.boxes, labels, outlines, strict=True):
        canvas.path(
            outline.outline(), styles.colour(0), 1.3 if box.strong else 0.6, fill="#dce9f4" if box.strong else "#fff"
        )
        canvas.write_lines(lines, *outline.centre, size)
    for arrow, (x, y) in zip(diagram.arrows, middles, strict=True):
        if arrow.label:
            text = letter(arrow.label)
            half = text.width * (size - 1) / 2
            canvas.path(
                Rectangle(x - half, y - 0.35 * size, x + half, y + 0.35 * size).grown(1.5).outline(), fill="#fff"
            )
            canvas.write(text, x, y, size - 1)


def _lines(box: Box) -> list[Lettering]:
    texts = [letter(Styled("bold", line) if box.strong else line) for line in box.label.split("\n")]
    return [line for text in texts for line in text.wrapped(_LINE_EMS)]


def _outlines(diagram: Diagram, labels: list[list[Lettering]], size: float, area: Rectangle) -> list[Rectangle]:
    """The boxes, all drawn towards the middle by as much as keeps them inside the area."""
    halves = [
        ((max(2.6, *(line.width for line in lines)) + 1.2) * size / 2, (len(lines) * LEADING + 0.7) * size / 2)
        for lines in labels
    ]
    offsets = [(box.x - 0.5, 0.5 - box.y) for box in diagram.boxes]
    across, down = (
        min(side, *((side / 2 - half[n]) / max(abs(at[n]), 1e-9) for half, at in zip(halves, offsets, strict=True)))
        for n, side in enumerate((area.width, area.height))
    )
    centres = [(area.centre[0] + x * across, area.centre[1] + y * down) for x, y in offsets]
    return [Rectangle(x - w, y - h, x + w, y + h) for (x, y), (w, h) in zip(centres, halves, strict=True)]


def _arrow(canvas: Canvas, arrow: Arrow, outlines: list[Rectangle], has_return: bool) -> Point:
    """Draw it, beside its return arrow if it has one, and return the place for its label."""
    source, target = outlines[arrow.start], outlines[arrow.end]
    angle = math.atan2(target.centre[1] - source.centre[1], target.centre[0] - source.centre[0])
    cos, sin, aside = math.cos(angle), math.sin(angle), 3.0 * has_return

    def beyond(box: Rectangle, sense: int, gap: float) -> Point:
        reach = sense * (min(box.width / max(abs(cos), 1e-9), box.height / max(abs(sin), 1e-9)) / 2 + gap)
        return box.centre[0] + reach * cos - aside * sin, box.centre[1] + reach * sin + aside * cos

    start, end = beyond(source, 1, 2), beyond(target, -1, 2)
    canvas.path(polyline([beyond(source, 1, 5 if arrow.both_ways else 2), beyond(target, -1, 5)]), _INK)
    canvas.path(arrowhead(end, angle) + arrowhead(start, angle + math.pi) * arrow.both_ways, fill=_INK)
    along = 0.7 if has_return else 0.5
    return start[0] + along * (end[0] - start[0]), start[1] + along * (end[1] - start[1])
