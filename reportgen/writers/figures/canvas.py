"""The SVG file. Lengths are points, from the top left."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from reportgen.exhibits.text import Styled
from reportgen.writers.figures.glyphs import EM
from reportgen.writers.figures.lettering import Lettering, Placed, letter

POINTS_PER_MM = 72 / 25.4
LEADING = 1.15
INK = "#000"
_MARK_COLOUR = "#a01818"

Point = tuple[float, float]


class Rectangle(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    def overlap(self, other: Rectangle) -> float:
        """The area that both cover."""
        width = min(self.right, other.right) - max(self.left, other.left)
        height = min(self.bottom, other.bottom) - max(self.top, other.top)
        return max(width, 0) * max(height, 0)

    def grown(self, by: float) -> Rectangle:
        return Rectangle(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def outline(self) -> str:
        return f"M{self.left:.2f} {self.top:.2f}H{self.right:.2f}V{self.bottom:.2f}H{self.left:.2f}Z"


def polyline(points: Iterable[Point]) -> str:
    """SVG path data through the points."""
    return "M" + "L".join(f"{x:.2f} {y:.2f}" for x, y in points)


def arrowhead(tip: Point, angle: float, length: float = 5.0) -> str:
    """SVG path data for a head that points along `angle`, in radians."""
    barbs = [(tip[0] - length * math.cos(angle + t), tip[1] - length * math.sin(angle + t)) for t in (-0.4, 0.4)]
    return polyline([tip, *barbs]) + "Z"


class Canvas:
    """Collects shapes in drawing order. `written` holds each label's words and the room that it takes."""

    def __init__(self, width: float, height: float) -> None:
        self.width, self.height = width, height
        self.written: list[tuple[str, Rectangle]] = []
        self.missing: set[str] = set()
        self._definitions: dict[str, str] = {}
        self._shapes: list[str] = []

    def path(
        self,
        data: str,
        stroke: str = "",
        width: float = 0.6,
        *,
        fill: str = "none",
        dashes: str = "",
        within: Rectangle | None = None,
    ) -> None:
        if not data:
            return
        style = f' stroke="{stroke}" stroke-width="{width:g}"' if stroke else ""
        if dashes:
            style += f' stroke-dasharray="{dashes}"'
        if within:
            key = f"c{len(self._definitions)}"
            self._definitions[key] = f'<clipPath id="{key}"><path d="{within.outline()}"/></clipPath>'
            style += f' clip-path="url(#{key})"'
        self._shapes.append(f'<path d="{data}" fill="{fill}"{style}/>')

    def write(
        self, text: Lettering, x: float, y: float, size: float, anchor: float = 0.5, angle: float = 0, colour: str = INK
    ) -> None:
        """(x, y) is halfway up a capital and the fraction `anchor` along the text; `angle` is degrees anticlockwise."""
        if not text.glyphs:
            return
        cos, sin, width = math.cos(math.radians(angle)), math.sin(math.radians(angle)), text.width * size
        start, drop, unit = -anchor * width, 0.33 * size, size / EM
        corners = [(u, v) for u in (start, start + width) for v in (-0.42 * size, 0.55 * size)]
        xs, ys = [x + u * cos + v * sin for u, v in corners], [y - u * sin + v * cos for u, v in corners]
        self.written.append((text.words, Rectangle(min(xs), min(ys), max(xs), max(ys))))
        turn = " ".join(f"{round(unit * factor, 6) + 0:g}" for factor in (cos, -sin, sin, cos))
        origin = f"{x + start * cos + drop * sin:.2f} {y - start * sin + drop * cos:.2f}"
        fill = "" if colour == INK else f' fill="{colour}"'
        glyphs = "".join(map(self._glyph, text.glyphs))
        self._shapes.append(
            f'<g aria-label="{escape(text.words)}" transform="matrix({turn} {origin})"{fill}>{glyphs}</g>'
        )

    def write_lines(self, lines: Sequence[Lettering], x: float, y: float, size: float, anchor: float = 0.5) -> None:
        """Lines whose middle is at height y."""
        for index, line in enumerate(lines):
            self.write(line, x, y + (index - (len(lines) - 1) / 2) * LEADING * size, size, anchor)

    def stamp(self, marks: Sequence[str]) -> float:
        """Write the marks at the top right, with unseen text over them for searches to find. Returns their depth."""
        text = letter(Styled("bold", " · ".join(marks)))
        size = min(8.5, (self.width - 4) / max(text.width, 1))
        self.write(text, self.width - 3, 5.5, size, anchor=1, colour=_MARK_COLOUR)
        self._shapes.append(
            f'<text x="{self.width - 3:.2f}" y="8.3" text-anchor="end" font-family="Libertinus Serif, serif" '
            f'font-size="{size * 0.9:.2f}" fill-opacity="0">{escape(text.words)}</text>'
        )
        return 11.0

    def svg(self) -> bytes:
        size = f'width="{self.width / POINTS_PER_MM:.2f}mm" height="{self.height / POINTS_PER_MM:.2f}mm"'
        lines = [
            '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'{size} viewBox="0 0 {self.width:.2f} {self.height:.2f}">',
            f"<defs>{''.join(self._definitions.values())}</defs>",
            f'<rect width="{self.width:.2f}" height="{self.height:.2f}" fill="#fff"/>',
            *self._shapes,
            "</svg>\n",
        ]
        return "\n".join(lines).encode()

    def _glyph(self, placed: Placed) -> str:
        glyph, x, rise, scale = placed
        if glyph.outline == "" and glyph.key[1:] != "20":  # `labels` needs the spaces between words
            return ""
        if (rise, scale) == (0, 1):
            place = f' x="{x * EM:.0f}"' if x else ""
        else:
            place = f' transform="matrix({scale:.3g} 0 0 {scale:.3g} {x * EM:.0f} {-rise * EM:.0f})"'
        if glyph.outline is None:
            self.missing.add(glyph.character)
            return f'<text{place} font-family="Libertinus Serif, serif" font-size="{EM}">{glyph.character}</text>'
        if glyph.key not in self._definitions:
            self._definitions[glyph.key] = f'<path id="{glyph.key}" d="{glyph.outline}"/>'
        return f'<use xlink:href="#{glyph.key}"{place}/>'
