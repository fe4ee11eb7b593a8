"""Boxes and arrows, on axes whose unit is the point. The type shrinks until no two boxes touch."""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.transforms import Bbox

from reportgen.exhibits.figure import Arrow, Diagram
from reportgen.writers.figures.labels import close_up, depth, label, width, wrapped
from reportgen.writers.figures.style import colour

_LINE_EMS = 11
_BOLD = 1.08


def draw_diagram(figure: Figure, diagram: Diagram, top: float) -> None:
    """`top` points are left free."""
    figure.set_layout_engine(None)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, figure.bbox.width), ylim=(0, figure.bbox.height))
    axes.set_axis_off()
    if not diagram.boxes:
        return
    labels = ["\n".join(wrapped(label(line), _LINE_EMS, 1) for line in box.label.split("\n")) for box in diagram.boxes]
    area = Bbox.from_extents(2, 2, figure.bbox.width - 2, figure.bbox.height - 2 - top)
    for size in (9.5, 9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0, 5.0, 4.0):
        outlines = _outlines(diagram, labels, size, area)
        if not any(one.padded(0.5 * size).overlaps(other) for one, other in combinations(outlines, 2)):
            break
    pairs = {(arrow.start, arrow.end) for arrow in diagram.arrows}
    for arrow in diagram.arrows:
        _arrow(axes, arrow, outlines, (arrow.end, arrow.start) in pairs, size - 1)
    for box, text, outline in zip(diagram.boxes, labels, outlines, strict=True):
        face, thickness, weight = ("#dce9f4", 1.3, "bold") if box.strong else ("white", 0.6, "normal")
        corner = (outline.x0, outline.y0)
        axes.add_patch(Rectangle(corner, outline.width, outline.height, fc=face, ec=colour(0), lw=thickness))
        x, y = outline.corners().mean(axis=0)
        axes.text(x, y - 0.08 * size, text, size=size, weight=weight, ha="center", va="center")
    close_up(figure)


def _outlines(diagram: Diagram, labels: list[str], size: float, area: Bbox) -> list[Bbox]:
    """The boxes, all drawn towards the middle by as much as keeps them inside the area."""
    lengths = [
        width(text, size) * (_BOLD if box.strong else 1) for box, text in zip(diagram.boxes, labels, strict=True)
    ]
    sizes = [
        (max(length, 2.6 * size) + 1.2 * size, depth(text, size) + 0.7 * size)
        for length, text in zip(lengths, labels, strict=True)
    ]
    halves, offsets = np.array(sizes) / 2, np.array([(box.x - 0.5, box.y - 0.5) for box in diagram.boxes])
    spread = np.minimum(area.size, ((np.array(area.size) / 2 - halves) / np.maximum(abs(offsets), 1e-9)).min(axis=0))
    centres = area.corners().mean(axis=0) + offsets * spread
    return [Bbox([centre - half, centre + half]) for centre, half in zip(centres, halves, strict=True)]


def _arrow(axes: Axes, arrow: Arrow, outlines: list[Bbox], has_return: bool, size: float) -> None:
    """From edge to edge, beside its return arrow if it has one."""
    boxes = outlines[arrow.start], outlines[arrow.end]
    source, target = (box.corners().mean(axis=0) for box in boxes)
    along = (target - source) / (math.dist(source, target) or 1)
    aside = 3.0 * has_return * np.array([along[1], -along[0]])
    first, second = ((box.size / np.maximum(abs(along), 1e-9)).min() / 2 + 1.5 for box in boxes)
    start, end = source + first * along + aside, target - second * along + aside
    shape = "<" * arrow.both_ways + "|" * arrow.both_ways + "-|>,head_length=4,head_width=1.6"
    axes.add_patch(
        FancyArrowPatch(tuple(start), tuple(end), arrowstyle=shape, shrinkA=0, shrinkB=0, color="#333", lw=0.6)
    )
    if arrow.label:
        x, y = start + (0.7 if has_return else 0.5) * (end - start)
        clear = {"facecolor": "white", "linewidth": 0, "pad": 1}
        axes.text(x, y, label(arrow.label), size=size, ha="center", va="center", bbox=clear)
