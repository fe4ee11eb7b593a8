"""The lines of a bilateral comparison's table of results."""

from __future__ import annotations

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from reportgen.analysis.bilateral import Difference
from reportgen.analysis.error_model import Uncertain
from reportgen.analysis.fits import Line
from reportgen.schemes.shared.corrections import Readings


@dataclass(frozen=True, kw_only=True)
class Side:
    """One laboratory's value of one standard, with its type A uncertainty. A supplied value has no `line`."""

    readings: Readings
    line: Line | None
    measured: Uncertain

    @property
    def value(self) -> float:
        return self.measured.value

    @property
    def u(self) -> float:
        return self.measured.u


@dataclass(frozen=True, kw_only=True)
class Standard:
    """Both laboratories' values at `time`, the mean date of the participant's readings."""

    name: str
    time: float
    participant: Side
    pilot: Side
    correction: Uncertain

    @property
    def u_correction(self) -> float:
        return self.correction.u

    @property
    def compared(self) -> Uncertain:
        """The difference, with the errors that are not correlated between standards."""
        return self.participant.measured - self.pilot.measured + self.correction

    @property
    def difference(self) -> float:
        return self.participant.value - self.pilot.value

    @property
    def u(self) -> float:
        return self.compared.u


@dataclass(frozen=True)
class Equipment:
    """The uncertainty that is common to all of a laboratory's values."""

    error: Uncertain
    from_budget: bool

    @property
    def u(self) -> float:
        return self.error.u


@dataclass(frozen=True, kw_only=True)
class Bilateral:
    """`equipment` is by laboratory. `incomplete` names the standards that only one of the two has measured."""

    participant: str
    pilot: str
    standards: tuple[Standard, ...]
    incomplete: tuple[str, ...]
    equipment: Mapping[str, Equipment]
    difference: Difference
    date: datetime.date

    def export(self) -> dict[str, Any]:
        standards = {
            item.name: {
                "value": item.participant.value,
                "u_a": item.participant.u,
                "pilot_value": item.pilot.value,
                "pilot_u_a": item.pilot.u,
                "u_correction": item.u_correction,
                "difference": item.difference,
                "u_uncorrelated": item.u,
            }
            for item in self.standards
        }
        return {
            "date": self.date.isoformat(),
            "standards": standards,
            "u_equipment": {lab: item.u for lab, item in self.equipment.items()},
            "difference": self.difference.value,
            "u_a_priori": self.difference.a_priori,
            "u_a_posteriori": self.difference.a_posteriori,
            "u_correlated": self.difference.correlated,
            "u_total": self.difference.u,
        }
