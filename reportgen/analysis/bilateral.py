"""Two laboratories' difference from several travelling standards (Rapport BIPM-2004/09, Table 1, lines 10 to 14)."""

from __future__ import annotations

import math
from collections.abc import Sequence

from reportgen.analysis.star import Value, weighted_mean
from reportgen.record import record


@record(kw_only=True)
class Difference:
    """The weighted mean difference. One standard has no scatter, and so no `a_posteriori` uncertainty."""

    value: float
    a_priori: float
    a_posteriori: float | None
    correlated: float

    @property
    def transfer(self) -> float:
        """The larger of the two estimates."""
        return max(self.a_priori, self.a_posteriori or 0.0)

    @property
    def u(self) -> float:
        return math.hypot(self.transfer, self.correlated)


def combine(differences: Sequence[Value], correlated: float) -> Difference:
    """Each standard's difference comes with its uncorrelated uncertainty; `correlated` is common to them all.

    >>> result = combine([Value(-1.78, 0.16), Value(-1.94, 0.16)], 1.01)
    >>> [round(number, 2) for number in (result.value, result.a_priori, result.a_posteriori, result.u)]
    [-1.86, 0.11, 0.08, 1.02]
    """
    mean, dof = weighted_mean(differences), len(differences) - 1
    chi2 = math.fsum(((item.value - mean.value) / item.u) ** 2 for item in differences)
    scatter = mean.u * math.sqrt(chi2 / dof) if dof else None
    return Difference(value=mean.value, a_priori=mean.u, a_posteriori=scatter, correlated=correlated)
