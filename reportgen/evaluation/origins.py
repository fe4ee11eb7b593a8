"""Values as typed, made ready for binary arithmetic: long ones are counted from an origin, and angles made to meet.

A float holds 16 digits, and an optical frequency has 19. The origin is subtracted exactly, everything is computed on
the remainders, and it is added back for printing. Schemes only take differences within one standard, so each standard
has an origin of its own.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from statistics import median_low

from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.numbers import EXACT
from reportgen.intake.records import Row

# The columns, and the keys of a scheme's export, that are counted from an origin.
COUNTED = ("value", "pilot_value", "reference")
_UNCERTAINTIES = ("u", "u_a", "u_b")
# Values within so many uncertainties of zero keep ten digits of their deviations, and need no origin.
_SHORT = 1e6
_TURNS = dict.fromkeys(("°", "º", "deg", "degree", "degrees"), Decimal(360)) | {
    "rad": Decimal(repr(math.tau)),
    "gon": Decimal(400),
}


@dataclass(frozen=True)
class Remainders:
    """The comparison with the `value` of each cell counted from its origin; its `text` stays as reported.

    `origins` are by standard, with "" for results that have none. An origin of zero is left out.
    """

    comparison: Comparison
    origins: Mapping[str, Decimal]
    warnings: tuple[Problem, ...]


def remainders(comparison: Comparison, measurand: Measurand) -> Remainders:
    """For one measurand and the one that is converted into it."""
    names = [measurand.id, *([measurand.convert.source] if measurand.convert else [])]
    groups: dict[str, list[Row]] = {}
    as_one = scheme_of(comparison.definition).rows_are_results
    for row in (row for name in names for row in comparison.series[name]):
        groups.setdefault("" if as_one else _standard(row), []).append(row)
    origins, shifted, warnings = {}, dict[int, Row](), list[Problem]()
    turn = whole_turn(measurand)
    for standard, rows in groups.items():
        typed = {(id(row), key): row.number(key).exact for row in rows for key in _counted(row, measurand)}
        if not typed:
            continue
        given = measurand.reference.value
        amounts = _unwrapped(typed, turn, None if standard else given) if turn else typed
        warnings += _wrap_warnings(rows, typed, amounts, measurand.unit)
        origin = Decimal(0) if measurand.reference.as_published else _origin(rows, list(amounts.values()))
        if origin:
            origins[standard] = origin
        if origin or amounts != typed:
            shifted |= {id(row): _counted_from(row, amounts, origin) for row in rows}
    if shifted:
        series = {name: tuple(shifted.get(id(row), row) for row in comparison.series[name]) for name in names}
        comparison = replace(comparison, series={**comparison.series, **series})
    return Remainders(comparison, origins, tuple(warnings))


def restored(origin: Decimal, remainder: float) -> Decimal:
    """The full value, without the binary noise of the remainder.

    >>> restored(Decimal("429228004229873.09"), 0.1 - 0.03)
    Decimal('429228004229873.16')
    """
    digits = Decimal(f"{remainder:.15g}")
    return digits if not origin else EXACT.add(origin, digits) if remainder else origin


def full_result(results: MeasurandResults, lab: str) -> Decimal:
    """A laboratory's result. One that is far from the origin has more digits than its remainder holds."""
    result = results.every[lab]
    if (
        results.origin
        and float(EXACT.subtract(typed := result.rows[0].number("value").digits, results.origin)) == result.value
    ):
        return typed
    return restored(results.origin, result.value)


def full_reference(results: MeasurandResults) -> Decimal:
    given = results.measurand.reference.value
    return restored(results.origin, results.evaluated.reference.value) if given is None else given


def whole_turn(measurand: Measurand) -> Decimal | None:
    """In the measurand's unit, if its values are angles."""
    return None if measurand.reference.as_published else _TURNS.get(measurand.unit.strip())


# By the identity of the row, and the column.
_Amounts = Mapping[tuple[int, str], Decimal]


def _counted(row: Row, measurand: Measurand) -> list[str]:
    """Under another method, a column called `reference` is some recorded quantity."""
    return [key for key in COUNTED if key in row and (key != "reference" or measurand.reference.method == "individual")]


def _standard(row: Row) -> str:
    return row.text("standard") if "standard" in row else ""


def _origin(rows: Sequence[Row], amounts: Sequence[Decimal]) -> Decimal:
    """The median, which a blunder does not move."""
    middle = median_low(amounts)
    least = min((row.value(key) for row in rows for key in _UNCERTAINTIES if row.value(key, 0.0)), default=0.0)
    return middle if abs(float(middle)) > _SHORT * least else Decimal(0)


def _counted_from(row: Row, amounts: _Amounts, origin: Decimal) -> Row:
    cells = {
        key: replace(row.number(key), value=float(EXACT.subtract(amounts[id(row), key], origin)))
        for key in COUNTED
        if (id(row), key) in amounts
    }
    return replace(row, cells={**row.cells, **cells})


def _unwrapped(typed: _Amounts, turn: Decimal, given: Decimal | None) -> _Amounts:
    """Angles that lie within a quarter of a turn on the circle, each moved by whole turns to meet the others."""
    anchor = median_low(typed.values()) if given is None else given
    moved = {key: EXACT.subtract(angle, turn * round((angle - anchor) / turn)) for key, angle in typed.items()}
    angles = [*moved.values(), anchor]
    return moved if max(angles) - min(angles) < turn / 4 else typed


def _wrap_warnings(rows: Sequence[Row], typed: _Amounts, amounts: _Amounts, unit: str) -> Iterator[Problem]:
    for row in rows:
        for key in COUNTED:
            if (id(row), key) in typed and (angle := amounts[id(row), key]) != typed[id(row), key]:
                message = f"The angles wrap round, so {typed[id(row), key]:f} {unit} is taken as {angle:f} {unit}."
                mend = "Write it so, to confirm that."
                yield Problem(row.place.at(key), message, mend, row.text("lab"))
