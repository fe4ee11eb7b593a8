"""What a scheme makes of the data: one result for each laboratory, with its errors."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, runtime_checkable

from reportgen.analysis.complex_plane import Plane
from reportgen.analysis.error_model import ZERO, Uncertain
from reportgen.analysis.evaluation import Errors as Propagated
from reportgen.analysis.records import Evaluation, Given, Options, Term
from reportgen.analysis.reference_function import Function
from reportgen.analysis.sample import Modelled
from reportgen.errors import Problem
from reportgen.intake.records import Row


@dataclass(frozen=True, kw_only=True, eq=False)
class Errors:
    """A result's errors, by what a declared correlation or a link may say of them.

    `own` is the laboratory's measurement, as one error; `noise` is the standard uncertainty of its part of type A.
    `transfer` is due to the travelling standard, and `modelled` to finding its value: the pilot's readings, a drift
    model, corrections. `components` are the declared shared ones.
    """

    own: Uncertain = ZERO
    noise: float = 0.0
    transfer: Uncertain = ZERO
    modelled: Uncertain = ZERO
    components: Uncertain = ZERO

    @property
    def total(self) -> Uncertain:
        return self.own + self.transfer + self.modelled + self.components


@dataclass(frozen=True, kw_only=True)
class LabResult:
    """One laboratory's result, with the rows it comes from. The variances of `terms` add up to u².

    `lab` is LAB/label for one of several. `names` are those by which a definition may speak of it, the nearest first,
    if not by `lab` alone. `use` is the part that its data give it. With no uncertainty stated, `u` is zero.
    """

    lab: str
    value: float
    u: float
    dof: float = math.inf
    rows: tuple[Row, ...] = ()
    terms: tuple[Term, ...] = ()
    errors: Errors = Errors()
    date: datetime.date | None = None
    names: tuple[str, ...] = ()
    use: str = ""

    @classmethod
    def of(
        cls,
        lab: str,
        result: Uncertain,
        rows: Iterable[Row],
        *,
        own: Sequence[str],
        noise: float = 0.0,
        transfer: str = "transfer",
        date: datetime.date | None = None,
    ) -> LabResult:
        """`own` and `transfer` name those errors of the `result`, which no other result may have."""
        measured, moved = result.only(*own), result.only(transfer)
        errors = Errors(
            own=measured.anew("own"),
            noise=noise,
            transfer=moved.anew(transfer),
            modelled=result.at(0.0) - measured - moved,
        )
        return cls(
            lab=lab,
            value=result.value,
            u=result.u,
            dof=result.dof,
            rows=tuple(rows),
            terms=result.terms,
            errors=errors,
            date=date,
        )

    @property
    def transfer(self) -> float:
        return self.errors.transfer.u

    @property
    def known_as(self) -> tuple[str, ...]:
        return self.names or (self.lab,)

    @property
    def limit(self) -> str:
        return self.rows[0].limit if self.rows else ""


@dataclass(frozen=True, eq=False)
class Solved:
    """An evaluation, with the complex `plane` or the reference `function` that it was found in."""

    evaluation: Evaluation
    errors: Propagated
    plane: Plane | None = None
    function: Function | None = None


# Evaluates results in a way that none of the estimators does. It raises `AnalysisError` if they are too few.
Solver = Callable[[Sequence[Modelled], Options], Solved]


@dataclass(frozen=True, kw_only=True, eq=False)
class Reduction:
    """One result for each laboratory that has one, and the scheme's own record of how they arise (`detail`).

    `given` is the reference, where the scheme itself fixes it. Of the laboratories without a result, the `unfinished`
    have sent some data. With `pilot_serves`, the pilot has measured for the others, and is due no result of its own.
    A scheme that finds the reference values itself has a `solver`. With `correlated`, it has put the declared
    correlation into the results. `parts` are further names that the definition may exclude or give a use.
    """

    results: tuple[LabResult, ...]
    given: Given | None = None
    detail: object = None
    unfinished: tuple[str, ...] = ()
    pilot_serves: bool = False
    solver: Solver | None = None
    correlated: bool = False
    parts: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()


@runtime_checkable
class Exported(Protocol):
    """A `detail` that adds its own numbers to results.json, under the key "scheme"."""

    def export(self) -> dict[str, Any]: ...
