"""Findings, formatted for prose."""

from __future__ import annotations

from reportgen.analysis.records import Consistency
from reportgen.exhibits import numbers
from reportgen.record import record


@record
class ChiSquared:
    """`p` has its relation: "= 0.49" or "< 0.001"."""

    chi2: str
    dof: int
    p: str
    birge: str
    consistent: bool


def chi_squared(test: Consistency) -> ChiSquared:
    p = numbers.probability(test.p).replace(" ", "\u00a0")
    return ChiSquared(numbers.statistic(test.chi2), test.dof, p, numbers.fixed(test.birge, 2), test.consistent)
