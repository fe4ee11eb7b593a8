"""How the results of an adjustment arise: each standard's reference value, and each row's deviation from it."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import Any

from reportgen.intake.records import Row


@dataclass(frozen=True, kw_only=True)
class Piece:
    """A standard's reference value: for all time, or from one step to the next. That of a drifting one is for `date`.

    `slope` is its drift in a year, with the standard uncertainty, if it is a straight line. `curve` holds day numbers
    and values. Where readings were divided by a `size`, all of these are in the relative unit.
    """

    standard: str
    name: str
    date: datetime.date | None
    count: int
    value: float
    u: float
    slope: tuple[float, float] | None
    curve: tuple[tuple[float, float], ...]
    size: float | None


@dataclass(frozen=True, kw_only=True)
class Visit:
    """One row. `weight` is its share in its laboratory's deviation, and `reason` says why it is excluded."""

    row: Row
    deviation: float
    u: float
    U: float
    weight: float
    fitted: bool
    judged: bool
    reason: str


@dataclass(frozen=True, kw_only=True, eq=False)
class Adjustment:
    """`incomplete` names the standards that cannot be evaluated yet. `fraction` is the size of the relative unit."""

    pieces: tuple[Piece, ...]
    visits: tuple[Visit, ...]
    incomplete: tuple[str, ...]
    fraction: float

    def as_reported(self, piece: Piece) -> tuple[float, float]:
        """Its value and standard uncertainty, in the unit of the data."""
        if piece.size is None:
            return piece.value, piece.u
        return piece.size * (1 + piece.value * self.fraction), abs(piece.size) * piece.u * self.fraction

    def export(self) -> dict[str, Any]:
        standards = {
            piece.name: dict(zip(("value", "u"), self.as_reported(piece), strict=True))
            | ({"standard": piece.standard} if piece.name != piece.standard else {})
            | ({"date": piece.date.isoformat()} if piece.date else {})
            | (dict(zip(("slope", "u_slope"), piece.slope, strict=True)) if piece.slope else {})
            for piece in self.pieces
        }
        visits = [
            {
                "lab": item.row.text("lab"),
                "standard": item.row.text("standard"),
                "date": item.row.date().isoformat() if "date" in item.row else None,
                "D": item.deviation,
                "u_D": item.u,
                "U_D": item.U,
                "weight": item.weight,
                "in_reference": item.fitted,
            }
            for item in self.visits
        ]
        return {"standards": standards, "visits": visits}
