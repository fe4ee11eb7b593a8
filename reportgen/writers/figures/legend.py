"""The key under a chart. Layers with the same label share one entry."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from reportgen.exhibits.figure import Bars, Cells, Layer, Level, Line, Points
from reportgen.exhibits.text import Text
from reportgen.writers.figures.labels import label, width, wrapped
from reportgen.writers.figures.style import BAND, DASHES, GREY, SHADES, colour, fill, marker

# In ems: an entry's sample with the space after it, and the space between columns.
_SAMPLE, _SPACE = 2.4, 1.5


def draw_legend(figure: Figure, layers: Sequence[Layer], dashes: Mapping[Text, Any]) -> float:
    """In as few rows as it can have. Returns about the height that it takes."""
    entries: dict[Text, dict[type, Layer]] = {}
    for layer in layers:
        if layer.label:
            entries.setdefault(layer.label, {}).setdefault(type(layer), layer)
    if not entries:
        return 0.0
    room, size = figure.bbox.width - 6, matplotlib.rcParams["font.size"] - 0.5
    labels = [wrapped(label(text), room - _SAMPLE * size, size) for text in entries]
    while (rows := -(-len(labels) // (columns := _columns(labels, size, room)))) * 1.35 * size > figure.bbox.height / 3:
        size *= 0.92
    samples: list[Any] = [
        tuple(
            artist
            for kind in (Bars, Cells, Level, Line, Points)
            if kind in entry
            for artist in _sample(entry[kind], dashes)
        )
        for entry in entries.values()
    ]
    order = [index for column in range(columns) for index in range(column, len(labels), columns)]  # read across
    figure.legend(
        [samples[n] for n in order],
        [labels[n] for n in order],
        loc="outside lower center",
        ncols=columns,
        fontsize=size,
    )
    return float(rows * 1.35 * size + 4)


def _columns(labels: Sequence[str], size: float, room: float) -> int:
    for rows in range(1, len(labels)):
        count = -(-len(labels) // rows)
        widths = (max(width(text, size) for text in labels[n::count]) + (_SAMPLE + _SPACE) * size for n in range(count))
        if sum(widths) - _SPACE * size <= room:
            return count
    return 1


def _sample(layer: Layer, dashes: Mapping[Text, Any]) -> Iterator[Artist]:
    match layer:
        case Points():
            yield Line2D([], [], **marker(layer.style, layer.open, 4.5))
        case Line():
            yield Line2D([], [], color=colour(layer.style), linewidth=0.8, linestyle=DASHES[layer.dashed])
        case Level():
            if layer.band:
                yield Patch(color=BAND, linewidth=0)
            yield Line2D([], [], color=GREY, linewidth=0.6, linestyle=dashes[layer.label])
        case Bars():
            yield Patch(facecolor=fill(layer.style), edgecolor="#222", linewidth=0.35)
        case Cells():
            yield Patch(facecolor=SHADES[layer.shade][0], edgecolor=GREY, linewidth=0.2)
