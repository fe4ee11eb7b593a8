"""Simulated readings for a bilateral comparison: the pilot measures before and after the participant."""

from __future__ import annotations

import random

from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Simulated
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.simulated_readings import Bench, stays


def simulate(definition: Definition, chance: random.Random) -> Simulated:
    tables: Simulated = {}
    for measurand in definition.measurands:
        bench, periods = Bench(definition, measurand, chance), stays(definition, measurand)
        standards = {name: bench.drifting(periods[0].span[0]) for name in bench.names(2)}
        tables[measurand.id] = [
            bench.reading(stay.lab, name, day, value(day))
            for name, value in standards.items()
            for stay in periods
            for day in simulation.days(stay.span, simulation.readings(definition))
        ]
    return tables
