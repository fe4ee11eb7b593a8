"""The rows of a comparison, sorted once into series for all the checks."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from statistics import median

import numpy as np

from reportgen.analysis.records import Array
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.errors import Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import Results
from reportgen.intake.records import Row


@dataclass(frozen=True, eq=False)
class Series:
    """What one laboratory, `lab`, measured of one standard in one phase. In the scheme `results` it is one row.

    `owner` is the standard's in a star, where serial numbers of different owners may be the same; else it is "".
    """

    measurand: Measurand
    lab: str
    owner: str
    standard: str
    phase: str
    rows: tuple[Row, ...]

    @property
    def name(self) -> str:
        """For the middle of a sentence."""
        if not self.standard:
            return f"the result for {self.measurand.id}"
        return f"the {self.phase + ' ' if self.phase else ''}series of {self.standard} for {self.measurand.id}"

    @cached_property
    def values(self) -> list[Decimal]:
        """With every digit: floats would make long values that differ look the same."""
        return [row.number(next(filter(row.__contains__, ("value", "real", "magnitude")))).exact for row in self.rows]

    @cached_property
    def u(self) -> float:
        """The typical stated uncertainty of one reading; 0 if none is stated."""
        return median(map(stated_u, self.rows))


@dataclass(frozen=True, eq=False)
class Examined:
    """What a check is given. `series` is by measurand id."""

    results: Results
    series: Mapping[str, tuple[Series, ...]]

    @property
    def comparison(self) -> Comparison:
        return self.results.comparison

    @property
    def definition(self) -> Definition:
        return self.results.comparison.definition

    @cached_property
    def every_series(self) -> list[Series]:
        return [item for found in self.series.values() for item in found]


Check = Callable[[Examined], Iterable[Problem]]


@dataclass(frozen=True)
class Run:
    """Readings in order of date, corrected, and less any model of their drift. A line should fit them."""

    lab: str
    rows: Sequence[Row]
    values: Array

    @property
    def times(self) -> Array:
        return np.array([row.date().toordinal() for row in self.rows], dtype=float)

    @property
    def u(self) -> float:
        return median(map(stated_u, self.rows))


def sort_rows(results: Results) -> Examined:
    definition = results.comparison.definition
    series = {}
    for measurand in definition.measurands:
        groups: dict[tuple[str, ...], list[Row]] = {}
        for row in results.comparison.series[measurand.id]:
            lab, standard, phase = (str(row.cells.get(name, "")) for name in ("lab", "standard", "phase"))
            label = str(row.cells.get("label", "")) * (not standard)
            measurer = definition.pilot if phase.casefold() == "pilot" else lab
            groups.setdefault((measurer, lab if phase else "", standard, phase.casefold(), label), []).append(row)
        series[measurand.id] = tuple(
            Series(measurand, key[0], key[1], key[2], key[3], tuple(rows)) for key, rows in groups.items()
        )
    return Examined(results, series)


def stated_u(row: Row) -> float:
    return row.value("u") if "u" in row else (row.value("u_a", 0.0) ** 2 + row.value("u_b", 0.0) ** 2) ** 0.5
