"""The rounded inputs of a measurand, and the comparison with some of them moved.

Every `Number` of the data and every `Decimal` of the definition is one, unless it is exact. A definition keeps what
is exact by nature, such as a coverage factor or a number of draws, as `float` or `int`.
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from reportgen.definition.measurand import Correlation, SharedComponent
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import MeasurandResults
from reportgen.intake.numbers import EXACT, number
from reportgen.intake.records import BudgetLine, Number, ReportedBudget, Row
from reportgen.schemes.shared.settings import Coefficient
from reportgen.verification.records import half_digit

_EXACT_COLUMNS = frozenset({"k", "visits"})
# What a protocol prescribes was chosen, not measured.
_PRESCRIBED = frozenset({"conditions", "columns", "parameter", "second_parameter"})

# The keys, indices and field names that lead from a comparison to one of its numbers.
Route = tuple[Any, ...]
# What tells one input from another, its digits, and where it stands.
_Found = tuple[Hashable, Decimal, Route]


@dataclass(frozen=True)
class Input:
    """A rounded number: half its last digit, and every place where it stands."""

    half: Decimal
    routes: tuple[Route, ...]


def narrowed(comparison: Comparison, results: MeasurandResults, *, linked: bool = True) -> Comparison:
    """The comparison with only what one measurand depends on, with or without its links. It comes first."""
    definition, measurand = comparison.definition, results.measurand
    kept = [measurand.id, *([measurand.convert.source] if measurand.convert else [])]
    direct = [item for item in results.links.values() if linked and not item.via]
    links = tuple(
        link.model_copy(update={"measurands": {n: item for n, item in link.measurands.items() if n == measurand.id}})
        for link in (item.link for item in direct)
    )
    return replace(
        comparison,
        definition=definition.model_copy(update={"measurands": tuple(map(definition.measurand, kept)), "links": links}),
        series={name: comparison.series[name] for name in kept},
        budgets={name: comparison.budgets.get(name, ()) for name in kept},
        pairs={name: comparison.pairs.get(name, ()) for name in kept},
        earlier={item.link.to: narrowed(comparison.earlier[item.link.to], item.target_results) for item in direct},
    )


def rounded_inputs(comparison: Comparison) -> list[Input]:
    """Those of a narrowed comparison and of all it links to. A number that stands in several places is one input.

    Published pairs are left out: they are only ever copied, and nothing is computed from them.
    """
    routes: dict[tuple[Hashable, Decimal], list[Route]] = {}
    for identity, digits, route in _of_comparison(comparison, ()):
        if digits.is_finite() and str(digits) != "0":
            routes.setdefault((identity, half_digit(digits)), []).append(route)
    return [Input(half, tuple(places)) for (_, half), places in routes.items()]


def moved(comparison: Comparison, directions: Mapping[Input, int]) -> Comparison:
    """The comparison with each of these inputs half a digit higher (+1) or lower (−1)."""
    for item, direction in directions.items():
        for route in item.routes:
            comparison = _moved(comparison, route, direction * item.half)
    return comparison


def _of_comparison(comparison: Comparison, start: Route) -> Iterator[_Found]:
    definition = comparison.definition
    owner = (definition.id, definition.measurands[0].id)
    for part in ("definition", "series", "budgets"):
        for shared, digits, route in _within(getattr(comparison, part), (part,), definition.pilot):
            yield shared or (owner, route), digits, start + route
    for name, earlier in comparison.earlier.items():
        yield from _of_comparison(earlier, (*start, "earlier", name))


def _within(item: object, route: Route, pilot: str) -> Iterator[_Found]:
    if isinstance(item, Decimal):
        yield None, item, route
    elif isinstance(item, Number):
        if math.isfinite(item.value):
            yield None, item.digits, route
    elif isinstance(item, SharedComponent):
        yield (item.name, item.u), item.u, (*route, "u")
    elif isinstance(item, Correlation) and item.matrix:
        for i, row in enumerate(item.matrix):
            for j, coefficient in enumerate(row):
                if abs(coefficient) != 1:
                    yield (id(item), min(i, j), max(i, j)), coefficient, (*route, "matrix", i, j)
    else:
        for step, part in _parts(item, pilot):
            yield from _within(part, (*route, step), pilot)


def _parts(item: object, pilot: str) -> list[tuple[Any, object]]:
    if isinstance(item, Row):
        exact = _EXACT_COLUMNS | ({"u"} if _standard_uncertainty(item) else set())
        if item.cells.get("lab") == pilot and "value" in item and item.value("value") == 0:
            exact |= {"value"}  # The others are given as differences from the pilot.
        return [(name, cell) for name, cell in item.cells.items() if name not in exact]
    if isinstance(item, ReportedBudget):
        return [("lines", item.lines)]
    if isinstance(item, BudgetLine):
        exact = frozenset({"sensitivity"} if abs(item.sensitivity.value) == 1 else ())
        return [(field.name, getattr(item, field.name)) for field in fields(item) if field.name not in exact]
    if isinstance(item, BaseModel):
        exact = _PRESCRIBED | ({"reference"} if isinstance(item, Coefficient) else set())
        return [(name, part) for name, part in item if name in item.model_fields_set - exact]
    if isinstance(item, Mapping):
        return list(item.items())
    return list(enumerate(item)) if isinstance(item, tuple) else []


def _standard_uncertainty(row: Row) -> tuple[str, ...]:
    """The columns that the row's `u` was worked out from, if it was not printed itself."""
    for columns in (("U", "k"), ("u_a", "u_b")):
        if all(name in row for name in ("u", *columns)) and math.isclose(
            row.value("u"), _combined(row, columns), rel_tol=1e-12
        ):
            return columns
    return ()


def _combined(row: Row, columns: tuple[str, ...]) -> float:
    first, second = map(row.value, columns)
    return first / second if columns[1] == "k" else math.hypot(first, second)


def _moved(item: Any, route: Route, shift: Decimal) -> Any:
    if not route:
        return EXACT.add(item, shift) if isinstance(item, Decimal) else number(EXACT.add(item.exact, shift))
    step, rest = route[0], route[1:]
    if isinstance(item, Row):
        row = replace(item, cells=_moved(item.cells, route, shift))
        if step in (columns := _standard_uncertainty(item)):
            return replace(row, cells={**row.cells, "u": replace(item.number("u"), value=_combined(row, columns))})
        return row
    if isinstance(item, Mapping):
        return {**item, step: _moved(item[step], rest, shift)}
    if isinstance(item, tuple):
        return (*item[:step], _moved(item[step], rest, shift), *item[step + 1 :])
    update = {step: _moved(getattr(item, step), rest, shift)}
    return item.model_copy(update=update) if isinstance(item, BaseModel) else replace(item, **update)
