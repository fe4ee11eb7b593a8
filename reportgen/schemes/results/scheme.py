"""What the stages ask of the scheme `results`."""

from __future__ import annotations

import random
from collections.abc import Iterator

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Scheme, Simulated
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.forms.series import Series
from reportgen.schemes.results.reduction import COLUMNS, reduce
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.hub_diagram import hub


def _simulate(definition: Definition, chance: random.Random) -> Simulated:
    tables: Simulated = {}
    for measurand in definition.measurands:
        scale = measurand.simulation
        tables[measurand.id] = []
        for lab in definition.labs_of(measurand):
            u = scale.u * chance.uniform(0.7, 1.6)
            value = scale.value + chance.uniform(-1.2, 1.2) * u
            row = {"lab": lab, "value": simulation.digits(value, u), "u": simulation.digits(u, u)}
            tables[measurand.id].append(row | simulation.conditions(definition, measurand, chance))
    return tables


def _diagram(definition: Definition) -> Figure:
    return hub(definition, "The scheme. Each laboratory measures on its own and reports to the pilot.", both_ways=False)


def _expected_series(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    if lab in definition.labs_of(measurand):
        yield Series(lab=lab)


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=_simulate,
    rows_are_results=True,
    diagram=_diagram,
    symbol="x",
    expected_series=_expected_series,
)
