"""What a scheme is given, and what it makes of it."""

from __future__ import annotations

import datetime
import math
import random
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Protocol, runtime_checkable

from reportgen.analysis.records import Array, Given, Term
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.source import Source
from reportgen.errors import Place, Problem
from reportgen.intake.records import Column, ReportedBudget, Row


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """A definition with its data, as read. In every row `lab` is a participant's id, not an alias.

    `series`, `budgets` and `pairs` are by measurand id; `earlier` holds the comparisons it links to, by id.
    `files` are the data files that were read.
    """

    folder: Path
    definition: Definition
    source: Source
    series: Mapping[str, tuple[Row, ...]]
    budgets: Mapping[str, tuple[ReportedBudget, ...]] = field(default_factory=dict)
    pairs: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    earlier: Mapping[str, Comparison] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    simulated: bool = False
    warnings: tuple[Problem, ...] = ()

    def place(self, measurand: Measurand, *path: str | int) -> Place:
        """Where a key of a measurand stands in the definition."""
        index = [item.id for item in self.definition.measurands].index(measurand.id)
        return self.source.place("measurands", index, *path)


@dataclass(frozen=True, kw_only=True)
class LabResult:
    """One laboratory's result, with the rows it comes from.

    The variances of `terms` add up to u². `transfer` is the part of u that is due to the travelling standard,
    and `modelled` the part that is due to predicting its value: a drift model and corrections.
    """

    lab: str
    value: float
    u: float
    dof: float = math.inf
    rows: tuple[Row, ...] = ()
    terms: tuple[Term, ...] = ()
    transfer: float = 0.0
    modelled: float = 0.0
    date: datetime.date | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Reduction:
    """One result for each laboratory that has one, and the scheme's own record of how they arise (`detail`).

    `covariance` runs over the results, where the scheme itself correlates them. `given` is the reference, where the
    scheme itself fixes it.
    """

    results: tuple[LabResult, ...]
    covariance: Array | None = None
    given: Given | None = None
    detail: object = None
    warnings: tuple[Problem, ...] = ()


@runtime_checkable
class Exported(Protocol):
    """A `detail` that adds its own numbers to results.json, under the key "scheme"."""

    def export(self) -> dict[str, Any]: ...


# By measurand id: rows of cells, by column name.
Simulated = dict[str, list[dict[str, str]]]


@dataclass(frozen=True, kw_only=True)
class Scheme:
    """A way to organise measurements. `variant` gives the other reading of a measurand that reports show beside it."""

    columns: tuple[Column, ...]
    reduce: Callable[[Comparison, Measurand], Reduction]
    simulate: Callable[[Definition, random.Random], Simulated]
    variant: Callable[[Measurand], Measurand] | None = None
    symbol: str = r"\mathit{\Delta}"
