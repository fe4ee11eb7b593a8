"""Simulated readings of standards that several laboratories measure in turn."""

from __future__ import annotations

import datetime
import random
from collections.abc import Callable

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.corrections import deviation, with_references
from reportgen.schemes.shared.timetable import Stay, scheduled_stays


def stays(definition: Definition, measurand: Measurand) -> list[Stay]:
    """The timetable, continued for those it leaves out: the pilot measures before and after every three of them."""
    labs, pilot = definition.labs_of(measurand), definition.pilot
    found = [stay for stay in scheduled_stays(definition) if stay.lab in labs]
    present = {stay.lab for stay in found}
    others = [lab for lab in labs if lab != pilot and lab not in present]
    order = [] if pilot in present else [pilot]
    for first in range(0, len(others), 3):
        order += [*others[first : first + 3], pilot]
    start = max((stay.span[1] + datetime.timedelta(weeks=2) for stay in found), default=simulation.START)
    for turn, lab in enumerate(order):
        first_day = start + datetime.timedelta(weeks=5 * turn)
        found.append(Stay(lab, (first_day, first_day + datetime.timedelta(days=20))))
    return found


class Bench:
    """The laboratories of one measurand, each with its uncertainties and its bias."""

    def __init__(self, definition: Definition, measurand: Measurand, chance: random.Random) -> None:
        self._definition, self._measurand, self._chance = definition, measurand, chance
        self._corrections = with_references(definition, measurand)
        self.u = measurand.simulation.u
        self._u_b = {
            lab: self.u * chance.uniform(0.6, 1.5) for lab in (*definition.labs_of(measurand), definition.pilot)
        }
        self._bias = {lab: u_b * chance.uniform(-1.0, 1.0) for lab, u_b in self._u_b.items()}

    def names(self, count: int) -> list[str]:
        """The standards that the definition names anywhere, or else `count` invented ones."""
        measurand = self._measurand
        named = [item.standard for item in measurand.coefficients] + [item.standard for item in measurand.drift]
        declared = [item.id for item in self._definition.standards_of(measurand)]
        return declared or sorted({*filter(None, named)}) or [f"sim-{number + 1}" for number in range(count)]

    def drifting(self, start: datetime.date) -> Callable[[datetime.date], float]:
        """A new standard's value against time."""
        value = self._measurand.simulation.value + self.u * self._chance.uniform(-10, 10)
        rate = self.u * self._chance.uniform(0.005, 0.02) * self._chance.choice((-1, 1))
        return lambda day: value + rate * (day - start).days

    def as_pilot_finds(self, value: float) -> str:
        return self.digits(value + self._bias[self._definition.pilot])

    def digits(self, number: float) -> str:
        return simulation.digits(number, self.u / 10)

    def reading(self, lab: str, standard: str, day: datetime.date, value: float) -> dict[str, str]:
        """One row for a standard whose value at reference conditions is `value`."""
        conditions = simulation.conditions(self._definition, self._measurand, self._chance)
        for item in self._corrections:
            condition = float(conditions.setdefault(item.condition, f"{item.reference or 0:f}"))
            if item.standard in (None, standard):
                value += float(item.value) * deviation(item, condition)
        u_a = 0.2 * self.u
        numbers = {"value": value + self._bias[lab] + self._chance.gauss(0, u_a), "u_a": u_a, "u_b": self._u_b[lab]}
        cells = {name: self.digits(number) for name, number in numbers.items()}
        return {"lab": lab, "standard": standard, "date": day.isoformat()} | cells | conditions
