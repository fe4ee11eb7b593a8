"""A figure as data, free of any drawing library. Dates on an axis are day numbers (`date.toordinal()`)."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.exhibits.text import Text

Style = tuple[tuple[str, str], ...]
"""The settings of a style file, as it writes them."""


@dataclass(frozen=True)
class Axis:
    """With `categories` the axis has one labelled position for each, at 0, 1, 2, … (top down on a vertical axis)."""

    label: Text = ""
    categories: tuple[str, ...] = ()
    dates: bool = False
    log: bool = False
    limits: tuple[float, float] | None = None


@dataclass(frozen=True, kw_only=True)
class Points:
    """Markers with error bars of half-width `error`. Each `style` number has its own marker and colour.

    A point or bar beyond the vertical axis's `limits` is clipped with an arrow and labelled with its `overflow` text.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    error: tuple[float, ...] = ()
    overflow: tuple[str, ...] = ()
    style: int = 0
    open: bool = False
    label: Text = ""


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line through points, in the colour of a `style`, or grey."""

    x: tuple[float, ...]
    y: tuple[float, ...]
    style: int | None = None
    dashed: bool = False
    label: Text = ""


@dataclass(frozen=True, kw_only=True)
class Level:
    """A line across the panel, horizontal unless `vertical`, with a shaded band of half-width `band`."""

    at: float
    band: float = 0.0
    vertical: bool = False
    label: Text = ""


@dataclass(frozen=True, kw_only=True)
class Bars:
    """Horizontal bars from `start` to `end` at heights `y`, as in a Gantt chart."""

    y: tuple[float, ...]
    start: tuple[float, ...]
    end: tuple[float, ...]
    style: int = 0
    label: Text = ""


@dataclass(frozen=True, kw_only=True)
class Cells:
    """Squares of a grid of categories, in one `shade`: pale, grey, light blue, dark blue, light red or dark red.

    Their `texts` are written where there is room.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    texts: tuple[str, ...]
    shade: int = 0
    label: Text = ""


Layer = Points | Line | Level | Bars | Cells


@dataclass(frozen=True, kw_only=True)
class Panel:
    """One pair of axes. In a `square` one both are equally long."""

    x: Axis
    y: Axis
    layers: tuple[Layer, ...]
    title: Text = ""
    square: bool = False


@dataclass(frozen=True, kw_only=True)
class Chart:
    """Panels in a grid, with one legend made from the distinct labels of their layers."""

    panels: tuple[Panel, ...]
    columns: int = 1


@dataclass(frozen=True)
class Box:
    """A labelled box whose centre is at fractions of the diagram's width and height, from the lower left."""

    label: str
    x: float
    y: float
    strong: bool = False


@dataclass(frozen=True)
class Arrow:
    """An arrow from the edge of one box to the edge of another, by their positions in `Diagram.boxes`."""

    start: int
    end: int
    both_ways: bool = False
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class Diagram:
    """Boxes joined by arrows."""

    boxes: tuple[Box, ...]
    arrows: tuple[Arrow, ...]


@dataclass(frozen=True, kw_only=True)
class Figure:
    """`name` is its label and, in `figures/`, its file name. `marks` ("Simulated data") are drawn into the figure.

    Sizes are millimetres on paper.
    """

    name: str
    caption: Text
    content: Chart | Diagram
    width: float = 160.0
    height: float = 90.0
    marks: tuple[str, ...] = ()
    number: str = ""
    style: Style = ()
