"""All standards and laboratories in one solution by generalised least squares: y = X·a + e.

Each row has errors of its own, and errors that it shares with other rows. The shared ones are solved for beside the
unknowns, each with the observation that it is zero. That gives Aitken's estimate without a matrix of rows by rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from reportgen.analysis.consistency import chi_squared_test
from reportgen.analysis.error_model import Sensitivities, Uncertain, covariance
from reportgen.analysis.records import Array, Consistency


@dataclass(frozen=True, eq=False)
class Observations:
    """`design` has a row for each value and a column for each unknown. No two rows have any of their `own` errors."""

    values: Array
    design: Array
    own: Sequence[Uncertain]
    shared: Sequence[Uncertain]

    @cached_property
    def errors(self) -> Sensitivities:
        return Sensitivities([own + shared for own, shared in zip(self.own, self.shared, strict=True)])

    @cached_property
    def u_own(self) -> Array:
        return np.array([np.hypot.reduce([0.0, *own.parts.values()]) for own in self.own])

    @cached_property
    def loadings(self) -> Array:
        """The shared errors as combinations of independent ones of unit variance."""
        table = Sensitivities(self.shared)
        if not table.errors:
            return table.left
        variances, axes = np.linalg.eigh(covariance([Uncertain(0.0, {item: 1.0}) for item in table.errors]))
        loadings: Array = table.left @ (axes * np.sqrt(variances.clip(min=0)))
        return loadings


@dataclass(frozen=True, eq=False)
class Solution:
    """`gain` takes the values to the `estimates`, and `level` to the least-squares mean of their errors.

    That mean is uncorrelated with every included row's deviation, so it can stand for the scale that all share.
    """

    observations: Observations
    gain: Array
    level: Array
    estimates: Array
    deviations: Array
    test: Consistency | None

    def values_at(self, design: Array) -> list[Uncertain]:
        """The model's values for some rows of a design matrix."""
        return self._mapped(design @ self.gain, design @ self.estimates)

    def mean_deviations(self, weights: Array) -> list[Uncertain]:
        """For each row of weights, that mean of the rows' deviations."""
        return self._mapped(weights - weights @ self.observations.design @ self.gain, weights @ self.deviations)

    def common_level(self) -> Uncertain:
        return self._mapped(self.level[None], np.zeros(1))[0]

    def spreads(self) -> tuple[Array, Array]:
        """The variance of each row's deviation, and its degrees of freedom."""
        errors = self.observations.errors
        return errors.residual_spreads(self.observations.design, self.gain)

    def _mapped(self, matrix: Array, values: Array) -> list[Uncertain]:
        found = self.observations.errors.combinations(matrix)
        return [item.at(float(value)) for item, value in zip(found, values, strict=True)]


def adjust(observations: Observations, included: NDArray[np.bool_]) -> Solution:
    """The included rows must determine every unknown, and each must have an error of its own.

    >>> from reportgen.analysis.error_model import ZERO, error
    >>> rows = Observations(np.array([10.0, 10.5]), np.ones((2, 1)), [error("a", 0.3), error("a", 0.4)], [ZERO] * 2)
    >>> (value,) = adjust(rows, np.array([True, True])).values_at(np.ones((1, 1)))
    >>> round(value.value, 9), round(value.u, 9)
    (10.18, 0.24)
    """
    values, design = observations.values, observations.design
    gain = _gain(observations, design, included)
    # Solving for a correction to a rough fit keeps the digits of values that share a large offset.
    rough = gain[: design.shape[1]] @ values
    unknowns = gain @ (remainder := values - design @ rough)
    correction, shared = np.split(unknowns, [design.shape[1]])
    deviations = remainder - design @ correction
    own = ((deviations - observations.loadings @ shared) / observations.u_own)[included]
    dof = len(own) - len(correction)
    return Solution(
        observations,
        gain=gain[: len(correction)],
        level=_gain(observations, np.ones((len(values), 1)), included)[0],
        estimates=rough + correction,
        deviations=deviations,
        test=chi_squared_test(float(own @ own + shared @ shared), dof) if dof else None,
    )


def _gain(observations: Observations, design: Array, included: NDArray[np.bool_]) -> Array:
    """From the values to the unknowns, and then to the shared errors."""
    weights, count = included / observations.u_own, observations.loadings.shape[1]
    rows = np.hstack([design, observations.loadings]) * weights[:, None]
    orthogonal, triangle = np.linalg.qr(np.vstack([rows, np.eye(count, rows.shape[1], design.shape[1])]))
    gain: Array = np.linalg.solve(triangle, orthogonal[: len(rows)].T) * weights
    return gain
