"""Findings, formatted for prose."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.analysis.records import Consistency
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import numeric
from reportgen.exhibits.text import Text


@dataclass(frozen=True)
class ChiSquared:
    """`p` has its relation: "= 0.49" or "< 0.001"."""

    chi2: Text
    dof: int
    p: Text
    birge: Text
    consistent: bool


def chi_squared(test: Consistency) -> ChiSquared:
    p = numbers.probability(test.p).replace(" ", "\u00a0")
    chi2, birge = numeric(numbers.statistic(test.chi2), test.chi2), numeric(numbers.fixed(test.birge, 2), test.birge)
    return ChiSquared(chi2, test.dof, numeric(p, test.p), birge, test.consistent)
