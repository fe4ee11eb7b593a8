"""A diagram in which the participants stand round the pilot."""

from __future__ import annotations

import math

from reportgen.definition.model import Definition
from reportgen.exhibits.figure import Arrow, Box, Diagram, Figure


def hub(definition: Definition, caption: str, *, both_ways: bool) -> Figure:
    others = [lab.id for lab in definition.participants if lab.id != definition.pilot and lab.measures]
    angles = [2 * math.pi * index / len(others) for index in range(len(others))]
    spokes = (
        Box(lab, round(0.5 + 0.4 * math.sin(angle), 4), round(0.5 + 0.43 * math.cos(angle), 4))
        for lab, angle in zip(others, angles, strict=True)
    )
    diagram = Diagram(
        boxes=(Box(f"{definition.pilot} (pilot)", 0.5, 0.5, strong=True), *spokes),
        arrows=tuple(Arrow(index + 1, 0, both_ways) for index in range(len(others))),
    )
    large = len(others) > 12
    height = min(60.0 + 3 * len(others), 180.0) if large else 62.0
    return Figure(name="scheme", caption=caption, content=diagram, width=160.0 if large else 115.0, height=height)
