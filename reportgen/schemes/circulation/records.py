"""How the results of a circulation arise: each standard's drift, and each visit's difference from it."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.analysis.drift import Fit
from reportgen.analysis.error_model import Uncertain
from reportgen.analysis.records import Array
from reportgen.schemes.shared.corrections import Readings
from reportgen.schemes.shared.settings import Drift

# The names of a visit's errors.
TYPE_A, TYPE_B, TRANSFER = "own type A", "own type B", "transfer"
DRIFT, SUPPLIED, CORRECTIONS = "drift model", "pilot’s values", "corrections"


@dataclass(frozen=True, kw_only=True, eq=False)
class Standard:
    """A standard with the pilot's model of it. `s` is the uncertainty of one of the pilot's `readings`.

    Where the pilot's values are supplied there is no `fit`. Its `errors` go with `fit.sensitivities`.
    """

    name: str
    drift: Drift
    readings: Readings | None = None
    fit: Fit | None = None
    s: float = 0.0
    errors: Sequence[Uncertain] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Visit:
    """One stay of one standard at a laboratory other than the pilot.

    `pilot_values` are the pilot's on the dates of the readings. `compared` is the mean difference from them.
    """

    lab: str
    standard: Standard
    loop: str
    readings: Readings
    pilot_values: Array
    compared: Uncertain

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromordinal(math.floor(self.readings.times.mean() + 0.5))

    @property
    def extrapolated(self) -> bool:
        """Whether it lies before or after all the readings that the model is fitted to."""
        pilots = self.standard.readings
        return pilots is not None and not pilots.times[0] <= self.readings.times.mean() <= pilots.times[-1]

    @property
    def value(self) -> float:
        return float(self.readings.values.mean())

    @property
    def pilot_value(self) -> float:
        return float(self.pilot_values.mean())

    @property
    def difference(self) -> float:
        return self.compared.value

    @property
    def u_a(self) -> float:
        return self.compared.only(TYPE_A).u

    @property
    def u_b(self) -> float:
        return self.compared.only(TYPE_B).u

    @property
    def u_pilot(self) -> float:
        return self.compared.only(DRIFT, SUPPLIED).u

    @property
    def u_correction(self) -> float:
        return self.compared.only(CORRECTIONS).u

    @property
    def u_transfer(self) -> float:
        return self.compared.only(TRANSFER).u

    @property
    def u(self) -> float:
        return self.compared.u


@dataclass(frozen=True, kw_only=True, eq=False)
class Circulation:
    """`weights` gives each visit's share in its laboratory's result. `correlation` is the largest between two results.

    `incomplete` names the standards that others have measured, and the pilot has not.
    """

    standards: tuple[Standard, ...]
    visits: tuple[Visit, ...]
    weights: Mapping[Visit, float]
    incomplete: tuple[str, ...]
    correlation: float

    def export(self) -> dict[str, Any]:
        standards = {
            item.name: {"model": item.drift.model} | ({"s": item.fit.s, "dof": item.fit.dof} if item.fit else {})
            for item in self.standards
        }
        visits = [
            {
                "lab": item.lab,
                "standard": item.standard.name,
                "loop": item.loop or None,
                "date": item.date.isoformat(),
                "readings": len(item.readings.rows),
                **{name: getattr(item, name) for name in _NUMBERS},
                "weight": self.weights[item],
            }
            for item in self.visits
        ]
        return {"standards": standards, "visits": visits, "largest_correlation": self.correlation}


_NUMBERS = ("value", "pilot_value", "difference", "u_a", "u_b", "u_pilot", "u_correction", "u_transfer", "u")
