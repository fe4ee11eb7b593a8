"""How measurands belong together. A run is three or more with one unit, that differ by the value of one parameter."""

from __future__ import annotations

import re
from collections.abc import Sequence
from decimal import Decimal

from reportgen.definition.measurand import Measurand, Parameter
from reportgen.definition.model import Definition
from reportgen.exhibits import numbers
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import amount
from reportgen.exhibits.text import Text

# A longer run is shown in overviews only, not measurand by measurand.
MOST_DETAILED = 8


def by_group(definition: Definition) -> list[Measurand]:
    """In the order of the definition, but with each group together."""
    groups = list(dict.fromkeys(item.group for item in definition.measurands))
    return sorted(definition.measurands, key=lambda item: groups.index(item.group))


def runs(definition: Definition) -> list[list[Measurand]]:
    """Each in the order of its parameter. Another group or second parameter makes another run."""
    kinds: dict[tuple[object, ...], list[Measurand]] = {}
    for item in by_group(definition):
        if parameter := item.parameter:
            alike = (
                item.unit,
                item.quantity,
                item.coverage,
                bool(item.complex),
                item.relative_unit,
                item.own_references,
            )
            kinds.setdefault((parameter.name, parameter.unit, item.group, item.second_parameter, *alike), []).append(
                item
            )
    return [sorted(run, key=_value) for kind in kinds.values() for run in _without_repeats(kind) if len(run) >= 3]


def _parameter(measurand: Measurand) -> Parameter:
    assert measurand.parameter is not None
    return measurand.parameter


def _value(measurand: Measurand) -> Decimal:
    return _parameter(measurand).value


def _without_repeats(measurands: Sequence[Measurand]) -> list[list[Measurand]]:
    """A value that comes again starts another run. The names tell which is which, if they can; else the order does."""
    in_order: list[dict[Decimal, Measurand]] = []
    by_name: dict[str, dict[Decimal, Measurand]] = {}
    for item in measurands:
        if all(_value(item) in run for run in in_order):
            in_order.append({})
        next(run for run in in_order if _value(item) not in run)[_value(item)] = item
        by_name.setdefault(_stem(item), {})[_value(item)] = item
    named = len(by_name) == len(in_order) and sum(map(len, by_name.values())) == len(measurands)
    return [list(run.values()) for run in (by_name.values() if named else in_order)]


def _stem(measurand: Measurand) -> str:
    """Its name without the value of its parameter."""
    parameter = _parameter(measurand)
    number, unit = map(re.escape, (f"{parameter.value:f}", parameter.unit))
    value = rf"(?:\b(?:at|of|for) )?(?<![\d.]){number}(?![\d.]) ?(?:{unit})?"
    return " ".join(re.sub(value, " ", measurand.name, count=1).split()).strip(" ,")


def _setting(parameter: Parameter) -> Text:
    return amount(numbers.reported(parameter.value), parameter.unit)


def qualifier(measurand: Measurand) -> str:
    """Its group and its second parameter, in words."""
    second = measurand.second_parameter
    setting = f"{_small(second.name)} {plain(_setting(second))}" if second else ""
    return ", ".join(filter(None, [measurand.group, setting]))


def _small(name: str) -> str:
    return name[0].lower() + name[1:] if name[1:].islower() else name


def name_of(definition: Definition, measurand: Measurand) -> str:
    """With what tells it from another of the same name."""
    twins = [item for item in definition.measurands if item.name == measurand.name]
    if len(twins) == 1:
        return measurand.name
    first = measurand.parameter and len({item.parameter for item in twins}) > 1
    parts = [plain(_setting(_parameter(measurand))) if first else "", qualifier(measurand)]
    return f"{measurand.name} ({', '.join(filter(None, parts))})" if any(parts) else measurand.name


def run_name(run: Sequence[Measurand], every: Sequence[Sequence[Measurand]]) -> str:
    """What tells a run from the others: its group and second parameter, and if need be its measurands' names."""
    first, name = run[0], qualifier(run[0])
    twins = [own for own in every if (qualifier(own[0]), _parameter(own[0]).name) == (name, _parameter(first).name)]
    if len(twins) > 1:
        stems = {_stem(item) for item in run}
        telling = len(stems) == 1 and any(stems) and sum(_stem(own[0]) in stems for own in twins) == 1
        name = ", ".join(filter(None, [name, _stem(first) if telling else f"{first.id} to {run[-1].id}"]))
        return name[:1].upper() + name[1:] if telling or first.group else name
    return name[:1].upper() + name[1:]


def run_title(run: Sequence[Measurand], every: Sequence[Sequence[Measurand]]) -> Text:
    name, parameter = run_name(run, every), _parameter(run[0]).name
    return (f"{name}, {_small(parameter)} " if name else f"{parameter} ", parameter_range(run))


def parameter_range(run: Sequence[Measurand]) -> Text:
    return (_setting(_parameter(run[0])), " to ", _setting(_parameter(run[-1])))
