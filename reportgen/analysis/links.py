"""The offset between two comparisons, from the laboratories that took part in both."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.consistency import consistency
from reportgen.analysis.least_squares import solve
from reportgen.analysis.records import Array, Consistency
from reportgen.record import record


@record(eq=False)
class Offset:
    """A mean of differences. `u` is its internal uncertainty; `test` compares it with their scatter."""

    value: float
    u: float
    weights: Array
    test: Consistency | None

    @property
    def u_external(self) -> float | None:
        return self.u * self.test.birge if self.test else None


def mean_offset(differences: Array, covariance: Array, *, generalised: bool = False) -> Offset:
    """The mean weighted by 1/s² (Delahaye and Witt, BIPM, 2002), or by generalised least squares.

    >>> offset = mean_offset(np.array([1.0, 3.0]), np.eye(2) * 2)
    >>> offset.value, offset.u
    (2.0, 1.0)
    """
    if len(differences) == 1:
        weights = np.ones(1)
    elif generalised:
        weights = solve(np.ones((len(differences), 1)), differences, covariance).gain[0]
    else:
        weights = 1 / np.diag(covariance)
        weights /= weights.sum()
    test = consistency(differences, covariance) if len(differences) > 1 else None
    return Offset(float(weights @ differences), math.sqrt(weights @ covariance @ weights), weights, test)
