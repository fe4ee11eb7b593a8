"""A graph for a page, with the place of each result in it."""

from __future__ import annotations

from base64 import b64encode
from collections.abc import Mapping
from dataclasses import dataclass, replace

from reportgen.exhibits.figure import Figure
from reportgen.exhibits.text import Text
from reportgen.intake.records import SIMULATED
from reportgen.writers.figures import svg_with_places

_WIDTH, _POINTS = 135.0, 72 / 25.4


@dataclass(frozen=True)
class Graph:
    """Sizes are in points."""

    address: str
    width: float
    height: float
    caption: Text
    places: Mapping[str, tuple[float, float, float, float]]


def graph(figure: Figure, simulated: bool) -> Graph:
    figure = replace(
        figure, width=_WIDTH, height=figure.height if figure.height > 80 else 60, marks=(SIMULATED,) * simulated
    )
    svg, places = svg_with_places(figure)
    address = f"data:image/svg+xml;base64,{b64encode(svg).decode()}"
    return Graph(address, figure.width * _POINTS, figure.height * _POINTS, figure.caption, places)
