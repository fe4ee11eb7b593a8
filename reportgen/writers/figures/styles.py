"""Markers, colours and dashes. Shape alone tells the styles apart; the colours follow Okabe and Ito's palette."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache

from matplotlib.markers import MarkerStyle

from reportgen.writers.figures.canvas import Canvas, Point

GREY = "#555"
BAND = "#e4e7ea"
DASHES = ("", "4 2", "1 1.6", "5 1.6 1 1.6", "8 3", "2 4")

# matplotlib's marker, and its size relative to the square's, so that all look equally heavy.
_MARKERS = (
    *(("D", 0.95), ("^", 1.2), ("s", 0.95), ("o", 1.08), ("v", 1.2), ("P", 1.25)),
    *(("*", 1.6), ("X", 1.2), ("<", 1.2), (">", 1.2), ("p", 1.2), ("d", 1.0)),
)
_COLOURS = ("#005a96", "#d55e00", "#00875f", "#000000", "#c0619a", "#c98a00", "#3f9fd6")
# Large areas need more difference in lightness than markers do.
_FILLS = ("#005a96", "#f0b27a", "#35a583", "#d9d9d9", "#7d3560", "#fbeaa8", "#8ccbf0")


def colour(style: int | None) -> str:
    return GREY if style is None else _COLOURS[style % len(_COLOURS)]


def fill(style: int) -> str:
    return _FILLS[style % len(_FILLS)]


def draw_markers(canvas: Canvas, points: Iterable[Point], style: int, is_open: bool, size: float) -> None:
    (start_x, start_y), rest = _marker(style % len(_MARKERS), size)
    data = "".join(f"M{x + start_x:.2f} {y + start_y:.2f}{rest}" for x, y in points)
    canvas.path(data, colour(style), 0.75 if is_open else 0.4, fill="#fff" if is_open else colour(style))


@cache
def _marker(index: int, size: float) -> tuple[Point, str]:
    """The outline's first point relative to the centre, and relative path data for the rest."""
    name, weight = _MARKERS[index]
    scale = size * weight
    if name == "o":
        arc = f"a{scale / 2:.2f} {scale / 2:.2f} 0 0 0"
        return (-scale / 2, 0), f"{arc} {2 * round(scale / 2, 2):.2f} 0{arc} {-2 * round(scale / 2, 2):.2f} 0z"
    marker = MarkerStyle(name, "full")
    corners = marker.get_transform().transform(marker.get_path().vertices)[:-1] * (scale, -scale)
    corners -= corners.mean(axis=0)
    steps = " ".join(f"{x:.2f} {y:.2f}" for x, y in corners[1:] - corners[:-1])
    return (float(corners[0, 0]), float(corners[0, 1])), f"l{steps}z"
