"""Simulated readings for a circulation: the declared drift and steps, shifts in transport, consistent laboratories."""

from __future__ import annotations

import datetime
import random
from collections.abc import Iterator, Sequence

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Simulated
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.drift import drift_of
from reportgen.schemes.shared.simulated_readings import Bench, stays
from reportgen.schemes.shared.timetable import Stay


def simulate(definition: Definition, chance: random.Random) -> Simulated:
    """Loops that run side by side share the standards out; otherwise every standard goes round every loop."""
    tables: Simulated = {}
    for measurand in definition.measurands:
        bench, periods = Bench(definition, measurand, chance), stays(definition, measurand)
        loops = _simultaneous_loops([stay for stay in periods if stay.lab != definition.pilot])
        names = bench.names(len(loops) or 1)
        tables[measurand.id] = []
        for index, name in enumerate(names):
            own = loops[index % len(loops)] if 0 < len(loops) <= len(names) else None
            route = [stay for stay in periods if own is None or stay.loop in (None, own)]
            tables[measurand.id] += _readings(definition, measurand, bench, name, route, chance)
    return tables


def _simultaneous_loops(periods: Sequence[Stay]) -> list[str]:
    loops = [stay.loop for stay in periods if stay.loop]
    distinct = list(dict.fromkeys(loops))
    return distinct if loops != sorted(loops, key=distinct.index) else []


def _readings(
    definition: Definition, measurand: Measurand, bench: Bench, name: str, route: list[Stay], chance: random.Random
) -> Iterator[dict[str, str]]:
    drift, start = drift_of(measurand, name), route[0].span[0]
    route = route + _for_steps(definition.pilot, route, drift.steps)
    drifting = bench.drifting(start)
    steps = {day: bench.u * chance.uniform(2, 4) * chance.choice((-1, 1)) for day in drift.steps}
    for stay in route:
        away = stay.lab != definition.pilot
        shift = chance.gauss(0, simulation.transfer(measurand)) if away else 0.0
        for day in simulation.days(stay.span, simulation.readings(definition)):
            value = drifting(start if drift.model == "constant" else day)
            value += sum(size for step, size in steps.items() if day >= step)
            row = bench.reading(stay.lab, name, day, value + shift) | ({"loop": stay.loop} if stay.loop else {})
            if away and drift.model == "supplied":
                row |= {"pilot_value": bench.as_pilot_finds(value), "u_pilot": bench.digits(0.1 * bench.u)}
            yield row


def _for_steps(pilot: str, route: Sequence[Stay], steps: Sequence[datetime.date]) -> list[Stay]:
    """A stay at the pilot for each piece between steps that the route leaves without one."""
    days, week = sorted(steps), datetime.timedelta(weeks=1)
    covered = {sum(day >= step for step in days) for stay in route if stay.lab == pilot for day in stay.span}
    starts = [days[0] - 2 * week, *days] if days else []
    return [Stay(pilot, (start, start + week)) for piece, start in enumerate(starts) if piece not in covered]
