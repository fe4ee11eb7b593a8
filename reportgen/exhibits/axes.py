"""A panel that was drawn from remainders, given the axis of the full values."""

from __future__ import annotations

import math
from dataclasses import replace
from decimal import ROUND_DOWN, Decimal

from reportgen.exhibits import numbers
from reportgen.exhibits.figure import Layer, Level, Line, Panel, Points
from reportgen.exhibits.quantities import amount, header
from reportgen.exhibits.text import Math, Text
from reportgen.intake.numbers import EXACT

# Values so many times their range would need more digits than a tick's label has room for.
_LONG = 1e8


def with_origin(panel: Panel, origin: Decimal, tex: str, unit: str, *, horizontal: bool = False) -> Panel:
    """Long values are counted from a round number, which the label gives, or the title where the label is upright."""
    name = "x" if horizontal else "y"
    spread = _range(panel, name) if origin else 0.0
    start, title = Decimal(0), panel.title
    quantity: Text = Math(tex)
    if abs(origin) > _LONG * spread:
        step = Decimal(1).scaleb(math.ceil(math.log10(spread))) if spread else origin
        start = origin.quantize(step, ROUND_DOWN, EXACT)
        if horizontal:
            quantity = (
                "(",
                quantity,
                " − " if start > 0 else " + ",
                amount(numbers.reported(start.copy_abs()), unit),
                ")",
            )
        else:
            zero = tex.partition("_")[0] + "_0"
            quantity = Math(f"({tex} - {zero})")
            title = (title, ", " if title else "", Math(zero), " = ", amount(numbers.reported(start), unit))
    shift = float(EXACT.subtract(origin, start))
    layers = tuple(_shifted(layer, name, shift) for layer in panel.layers) if shift else panel.layers
    axis = getattr(panel, name)
    axis = replace(axis, label=header(quantity, unit), limits=axis.limits and tuple(end + shift for end in axis.limits))
    return Panel(x=axis if horizontal else panel.x, y=panel.y if horizontal else axis, layers=layers, title=title)


def _range(panel: Panel, name: str) -> float:
    values = [value for layer in panel.layers if isinstance(layer, Points | Line) for value in getattr(layer, name)]
    bars = [2 * error for layer in panel.layers if isinstance(layer, Points) for error in layer.error]
    return float(max([max(values) - min(values), *bars]))


def _shifted(layer: Layer, name: str, shift: float) -> Layer:
    if isinstance(layer, Points | Line):
        moved = tuple(value + shift for value in getattr(layer, name))
        return replace(layer, x=moved) if name == "x" else replace(layer, y=moved)
    if isinstance(layer, Level) and layer.vertical == (name == "x"):
        return replace(layer, at=layer.at + shift)
    return layer
