"""Two laboratories' difference from several travelling standards (Rapport BIPM-2004/09, Table 1, lines 10 to 14)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.error_model import Uncertain, error, inverse_variance_mean


@dataclass(frozen=True, kw_only=True)
class Difference:
    """The weighted mean difference. One standard has no scatter, and so no `a_posteriori` uncertainty.

    `mean` has the error of the transfer, by the larger of the two estimates.
    """

    mean: Uncertain
    a_priori: float
    a_posteriori: float | None
    correlated: float
    u: float

    @property
    def value(self) -> float:
        return self.mean.value

    @property
    def transfer(self) -> float:
        return max(self.a_priori, self.a_posteriori or 0.0)


def combine(differences: Sequence[Uncertain], correlated: Uncertain) -> Difference:
    """Each standard's difference comes with its own errors; `correlated` is common to them all.

    >>> result = combine([error("noise", 0.16).at(-1.78), error("noise", 0.16).at(-1.94)], error("equipment", 1.01))
    >>> [round(number, 2) for number in (result.value, result.a_priori, result.a_posteriori, result.u)]
    [-1.86, 0.11, 0.08, 1.02]
    """
    expected, dof = inverse_variance_mean(differences), len(differences) - 1
    chi2 = math.fsum(((item.value - expected.value) / item.u) ** 2 for item in differences)
    scatter = expected.u * math.sqrt(chi2 / dof) if dof else None
    mean = error("transfer", scatter, dof).at(expected.value) if scatter and scatter > expected.u else expected
    return Difference(
        mean=mean, a_priori=expected.u, a_posteriori=scatter, correlated=correlated.u, u=(mean + correlated).u
    )
