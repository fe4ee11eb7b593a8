"""Simulated results that agree within their uncertainties."""

from __future__ import annotations

import cmath
import math
import random

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Simulated
from reportgen.schemes.results.rows import CARTESIAN, POLAR
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.simulation import digits


def simulate(definition: Definition, chance: random.Random) -> Simulated:
    tables: Simulated = {}
    for number, measurand in enumerate(definition.measurands):
        tables[measurand.id] = []
        for lab in definition.labs_of(measurand):
            for label in _labels(definition, measurand, lab):
                u = measurand.simulation.u * chance.uniform(0.7, 1.6)
                cells = _complex(measurand, number, u, chance) if measurand.complex else _real(measurand, u, chance)
                row = {"lab": lab} | ({"label": label} if label else {}) | cells
                tables[measurand.id].append(row | simulation.conditions(definition, measurand, chance))
    return tables


def _labels(definition: Definition, measurand: Measurand, lab: str) -> list[str]:
    """Those that the definition speaks of. One alone is taken to be that of a further result."""
    correlation = measurand.correlation
    named = [*measurand.use, *measurand.reference.exclude]
    named += (
        [*correlation.labs, *(name for item in correlation.components for name in item.labs)] if correlation else []
    )
    labels = [name[len(lab) + 1 :] for name in dict.fromkeys(named) if name != lab == definition.author(name)]
    return ["", *labels] if len(labels) == 1 else labels or [""]


def _real(measurand: Measurand, u: float, chance: random.Random) -> dict[str, str]:
    """Where each laboratory has a sample of its own, they differ by far more than the uncertainties."""
    scale, method, pilots = measurand.simulation, measurand.reference.method, {}
    true, u_pilot = scale.value, scale.u / 3
    if method in ("individual", "reference-function"):
        true += scale.u * chance.uniform(-40, 40)
        found, size = true + chance.uniform(-1, 1) * u_pilot, abs(scale.value) or 100 * scale.u
        name, size = ("reference", 1.0) if method == "individual" else ("response", size)
        pilots = {name: digits(found / size, u_pilot / size), f"u_{name}": digits(u_pilot / size, u_pilot / size)}
    return {"value": digits(true + chance.uniform(-1.2, 1.2) * u, u), "u": digits(u, u)} | pilots


def _complex(measurand: Measurand, number: int, u: float, chance: random.Random) -> dict[str, str]:
    """The phase turns from one measurand to the next, as it does with frequency."""
    true = cmath.rect(measurand.simulation.value or 50 * measurand.simulation.u, 0.9 - 0.55 * number)
    value, other = true + u * complex(chance.uniform(-1, 1), chance.uniform(-1, 1)), u * chance.uniform(0.8, 1.3)
    names, first, second = CARTESIAN, value.real, value.imag
    if measurand.complex == "polar":
        names, first, second = POLAR, abs(value), math.degrees(cmath.phase(value))
        other = math.degrees(other / first)
    cells = (digits(first, u), digits(second, other), digits(u, u), digits(other, other))
    return dict(zip(names, cells, strict=True)) | {"r": f"{chance.uniform(-0.4, 0.4):z.2f}"}
