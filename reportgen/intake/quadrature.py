"""An uncertainty written as Q[a, b·L], which is √(a² + b²L²). L is the parameter of the row's measurand."""

from __future__ import annotations

import math
import re
from decimal import Decimal

from reportgen.intake import units
from reportgen.intake.grid import Cell, CellError, quoted
from reportgen.intake.numbers import NumberReader, Written
from reportgen.intake.records import Number, Settings

_FORMULA = re.compile(r"Q ?[\[(](?P<terms>.{1,80}?) ?[x×*·⋅]? ?[Ll] ?[\])] ?(?P<unit>.{0,20})")
# No relative uncertainty of a length is as large as this, and hardly a coefficient in nm per mm is as small.
_BETWEEN = Decimal("1e-3")


def is_formula(cell: Cell) -> bool:
    return isinstance(cell, str) and re.match(r"Q ?[\[(]", cell) is not None


def evaluated(cell: str, parameter: tuple[Decimal, str] | None, unit: str | None) -> tuple[Number, str]:
    """The uncertainty, and the unit that the cell states for it. `unit` is that of its column.

    With a unit on a, the terms are quantities, and b is a pure number. Without one they are numerical values, with L in
    the parameter's unit.

    >>> gauge = (Decimal(100), "mm")
    >>> evaluated("Q[30, 0.4·L]", gauge, "nm"), evaluated("Q[30 nm, 0.4e-6 L]", gauge, "nm")
    ((Number(value=50.0, text='50.0'), ''), (Number(value=50.0, text='50.0'), 'nm'))
    """
    a, b, outer = _terms(cell)
    if parameter is None:
        raise CellError(f"{quoted(cell)} needs a length L.", "Give the measurand a 'parameter', or give the number.")
    length, length_unit = parameter
    scale = units.factor(length_unit, a.unit or outer or unit or "") if length_unit else None
    if a.unit and scale is None:
        mend = "Leave the unit out, to take L in the unit of the measurand's parameter."
        raise CellError(f"L is in {length_unit or 'no unit'}, and cannot be added to {a.unit}.", mend)
    if scale not in (None, 1) and b.amount and (b.amount < _BETWEEN) != bool(a.unit):
        mend = f"Write Q[25 nm, 0.2e-6·L] for quantities, or Q[25, 0.2·L] for numbers with L in {length_unit}."
        raise CellError(f"{quoted(cell)} leaves it open whether L is a length or a number.", mend)
    u = math.hypot(a.amount, b.amount * length * (scale if a.unit and scale else 1))
    decimals = max(2 - math.floor(math.log10(u)), 0) if 0 < u < math.inf else 0
    return Number(u if math.isfinite(u) else 0.0, f"{u:.{decimals}f}"), a.unit or outer


def _terms(cell: str) -> tuple[Written, Written, str]:
    """With decimal commas, a semicolon or a comma and a space part the two."""
    if match := _FORMULA.fullmatch(cell):
        splits = (match["terms"].split(mark) for mark in (";", ", ", ","))
        if texts := next(([text.strip() for text in split] for split in splits if len(split) == 2), None):
            a, b = map(NumberReader(texts, Settings()).read, texts)
            plain = a.concise is None and b.concise is None and min(a.amount, b.amount) >= 0
            if plain and not b.unit and not (a.unit and match["unit"]):
                return a, b, match["unit"]
    raise CellError(f"{quoted(cell)} is not of the form Q[a, b·L].", "Write it as Q[25, 0.2·L].")
