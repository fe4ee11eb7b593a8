"""Which measurands form a run: three or more with the same unit, that differ by the value of one parameter."""

from __future__ import annotations

from collections.abc import Sequence
from decimal import Decimal

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import amount
from reportgen.exhibits.text import Text

# A longer run is shown in overviews only, not measurand by measurand.
MOST_DETAILED = 8


def runs(definition: Definition) -> list[list[Measurand]]:
    """Each in the order of its parameter. A value that comes again starts another run, as for a second quantity."""
    groups: dict[tuple[object, ...], list[dict[Decimal, Measurand]]] = {}
    for measurand in definition.measurands:
        if parameter := measurand.parameter:
            kind = (parameter.name, parameter.unit, measurand.unit, measurand.quantity, measurand.coverage)
            alike = groups.setdefault(kind, [])
            if all(parameter.value in run for run in alike):
                alike.append({})
            next(run for run in alike if parameter.value not in run)[parameter.value] = measurand
    return [[run[value] for value in sorted(run)] for alike in groups.values() for run in alike if len(run) >= 3]


def parameter_range(run: Sequence[Measurand]) -> Text:
    first, last = (amount(numbers.reported(p.value), p.unit) for m in (run[0], run[-1]) if (p := m.parameter))
    return (first, " to ", last)
