"""Simulated series for a star comparison: drifting standards, small steps in transport, and consistent laboratories."""

from __future__ import annotations

import random
from dataclasses import dataclass

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Simulated
from reportgen.schemes.shared import simulation
from reportgen.schemes.star.series import PHASES

_UNSCHEDULED = {"initial": simulation.span(0, 5), "pilot": simulation.span(9, 8), "return": simulation.span(21, 5)}


@dataclass(frozen=True)
class _Laboratory:
    """Its uncertainties and its bias, in units of the measurand's typical uncertainty."""

    u_a: float
    u_b: float
    bias: float


@dataclass(frozen=True)
class _Standard:
    """Its value at the start, its drift a day, its step on each journey and its change on conversion, in that unit."""

    value: float
    drift: float
    step: float
    shift: float


def simulate(definition: Definition, chance: random.Random) -> Simulated:
    """A measurand and the one converted into it share their standards. The last laboratory measures only the latter."""
    labs = {lab.id: _laboratory(chance) for lab in definition.participants}
    targets = _targets(definition)
    standards: dict[tuple[str, str], _Standard] = {}
    tables: Simulated = {}
    for measurand in definition.measurands:
        target = targets.get(measurand.id, measurand)
        tables[measurand.id] = []
        for lab in _measuring(definition, measurand, target):
            phases = ("pilot",) if lab == _converting(definition, measurand) else PHASES
            for name in _names(definition, target, lab):
                standard = standards.setdefault((target.id, name), _standard(chance))
                for phase in phases:
                    measurer = labs[definition.pilot if phase == "pilot" else lab]
                    journeys = PHASES.index(phase) if lab != definition.pilot else 0
                    offset = journeys * standard.step + (standard.shift if target is not measurand else 0)
                    cells = _series(definition, measurand, target, phase, measurer, standard, offset, chance)
                    tables[measurand.id] += [{"lab": lab, "standard": name, "phase": phase} | row for row in cells]
    return tables


def _series(
    definition: Definition,
    measurand: Measurand,
    target: Measurand,
    phase: str,
    lab: _Laboratory,
    standard: _Standard,
    offset: float,
    chance: random.Random,
) -> list[dict[str, str]]:
    spans = _UNSCHEDULED | {item.phase: (item.start, item.end) for item in definition.schedule}
    scale, rows = target.simulation, []
    resolution, single = scale.u / 10, definition.reporting.readings == 1
    for day in simulation.days(spans[phase], 1 if single else simulation.readings(definition)):
        drifted = standard.value + standard.drift * (day - spans["initial"][0]).days * (not single)
        value = scale.value + scale.u * (drifted + offset + lab.bias + chance.gauss(0, lab.u_a))
        numbers = {"value": value, "u_a": scale.u * lab.u_a, "u_b": scale.u * lab.u_b}
        cells = {name: simulation.digits(number, resolution) for name, number in numbers.items()}
        rows.append({"date": day.isoformat()} | cells | simulation.conditions(definition, measurand, chance))
    return rows


def _laboratory(chance: random.Random) -> _Laboratory:
    u_b = chance.uniform(0.5, 1.6)
    return _Laboratory(chance.uniform(0.05, 0.12), u_b, chance.uniform(-1.0, 1.0) * u_b)


def _standard(chance: random.Random) -> _Standard:
    return _Standard(chance.uniform(-30, 30), chance.uniform(-0.012, 0.012), chance.gauss(0, 0.1), chance.uniform(1, 2))


def _measuring(definition: Definition, measurand: Measurand, target: Measurand) -> list[str]:
    """An optional measurand that only serves a conversion is measured by every second laboratory."""
    labs = definition.labs_of(measurand)
    if target is measurand or not measurand.optional or measurand.participants:
        return list(labs)
    return [
        lab for n, lab in enumerate(labs) if n % 2 == 0 or lab in (definition.pilot, _converting(definition, target))
    ]


def _targets(definition: Definition) -> dict[str, Measurand]:
    return {item.convert.source: item for item in definition.measurands if item.convert}


def _converting(definition: Definition, measurand: Measurand) -> str | None:
    """A measurand shares its standards with one other at most, so any further conversion is not rehearsed."""
    targets = _targets(definition)
    if measurand.convert is None or measurand.id in targets or targets[measurand.convert.source] is not measurand:
        return None
    there = definition.labs_of(definition.measurand(measurand.convert.source))
    return next((lab for lab in definition.labs_of(measurand)[::-1] if lab in there and lab != definition.pilot), None)


def _names(definition: Definition, measurand: Measurand, lab: str) -> list[str]:
    declared = [item.id for item in definition.standards_of(measurand) if item.owner == lab]
    count = measurand.standards_each.min if measurand.standards_each else 2
    return declared or [f"sim-{lab}-{measurand.id}-{number}" for number in range(1, count + 1)]
