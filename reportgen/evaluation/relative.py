"""Results as fractions: of the reference value, or, where standards differ in size, of each standard's own value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from decimal import Decimal
from statistics import fmean

from reportgen.analysis.records import AnalysisError, DegreeOfEquivalence
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.errors import InputError, Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.origins import full_reference, restored
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.numbers import EXACT
from reportgen.intake.records import Number, Row
from reportgen.intake.units import conversion

# The cell in which a row keeps what it was divided by.
SIZE = "divided by"
_VALUES = ("value", "pilot_value")
_UNCERTAINTIES = ("u", "U", "u_a", "u_b", "u_pilot")
# A divisor must be so many times its uncertainty.
_CLEAR = 5


def in_fractions(definition: Definition, measurand: Measurand) -> bool:
    """Whether the results themselves are fractions, and so have another unit than the data."""
    return bool(measurand.relative and scheme_of(definition).sizes)


def as_evaluated(definition: Definition, measurand: Measurand) -> Measurand:
    """The measurand with the unit of its results."""
    if not in_fractions(definition, measurand):
        return measurand
    return measurand.model_copy(update={"unit": measurand.relative_unit})


def normalised(comparison: Comparison, measurand: Measurand) -> Comparison:
    """The comparison with this measurand's rows as fractions, if its results are to be."""
    sizes, rows = scheme_of(comparison.definition).sizes, comparison.series[measurand.id]
    if not (sizes and measurand.relative):
        return comparison
    for key in ("coefficients", "convert"):
        if getattr(measurand, key):
            message = f"'{key}' cannot go with 'relative', where each standard has a size of its own."
            raise InputError(Problem(comparison.place(measurand, key), message, "Correct the readings beforehand."))
    divided = as_fractions(rows, sizes(comparison, measurand), measurand)
    return replace(comparison, series={**comparison.series, measurand.id: divided})


def mean_sizes(
    rows: Sequence[Row], key: Callable[[Row], Hashable], pilots: Callable[[Row], float | None]
) -> list[float]:
    """For each row, the mean of the `pilots` values among those with its `key`; until there are any, that of all."""
    groups: dict[Hashable, list[Row]] = {}
    for row in rows:
        groups.setdefault(key(row), []).append(row)
    means = {
        name: fmean([y for y in map(pilots, group) if y is not None] or [row.value("value") for row in group])
        for name, group in groups.items()
    }
    return [means[key(row)] for row in rows]


def as_fractions(rows: Sequence[Row], sizes: Sequence[float], measurand: Measurand) -> tuple[Row, ...]:
    """Each value y as y/size − 1, in the relative unit. The `text` of a cell stays as reported."""
    scale, divided = float(conversion("1", measurand.relative_unit)), []
    for row, size in zip(rows, sizes, strict=True):
        if abs(size) <= _CLEAR * max(row.value(key, 0.0) for key in ("u", "u_a", "u_b")):
            message = f"The value of {row.text('standard')} is too near zero for fractions of it to mean anything."
            raise InputError(Problem(row.place, message, "Give its full value, or remove 'relative'.", row.text("lab")))
        exact = Decimal(f"{size:.15g}")
        values = {key: float(EXACT.subtract(row.number(key).exact, exact)) / size for key in _VALUES if key in row}
        values |= {key: row.value(key) / abs(size) for key in _UNCERTAINTIES if key in row}
        cells = {key: replace(row.number(key), value=value * scale) for key, value in values.items()}
        decimals = len(row.number("value").text.partition(".")[2])
        shown = f"{size:.{decimals + (float(f'{size:.{decimals}f}') != size)}f}"
        divided.append(replace(row, cells={**row.cells, **cells, SIZE: Number(size, shown)}))
    return tuple(divided)


def relative_degrees(definition: Definition, results: MeasurandResults) -> dict[str, DegreeOfEquivalence]:
    """Every deviation as a fraction of the reference value that it is from."""
    measurand, evaluation = results.measurand, results.evaluated
    if in_fractions(definition, measurand):
        return evaluation.every
    scale, degrees = float(conversion("1", measurand.relative_unit)), {}
    for lab, degree in evaluation.every.items():
        own = results.modelled.own.get(lab)
        size = float(restored(results.origin, own.value) if own else full_reference(results))
        if abs(size) <= _CLEAR * (own.u if own else evaluation.reference.u):
            raise AnalysisError("The reference value is too near zero for fractions of it. Remove 'relative'.")
        factor = scale / abs(size)
        D = degree.D * scale / size
        degrees[lab] = DegreeOfEquivalence(
            D=D, u=degree.u * factor, U=degree.U * factor, in_reference=degree.in_reference
        )
    return degrees
