"""Means of results that scatter by a dark uncertainty τ beyond their own: covariance V + τ²·I."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.least_squares import solve, whitening
from reportgen.analysis.records import Array
from reportgen.analysis.sample import Estimate, Sample


@dataclass(frozen=True, eq=False)
class Model:
    """Results turned onto the principal axes of their covariance, where y = design·μ with independent errors."""

    axes: Array | None
    design: Array
    y: Array
    variances: Array

    @classmethod
    def of(cls, sample: Sample) -> Model:
        """Independent results are on their principal axes already."""
        if not sample.correlated:
            return cls(None, np.ones(sample.n), sample.x, sample.variances)
        whitening(sample.covariance)  # refuses a singular matrix
        axes, variances, _ = np.linalg.svd(sample.covariance)
        return cls(axes, axes.sum(axis=0), sample.x @ axes, variances)

    def fit(self, tau2: float) -> tuple[Array, Array]:
        """The weights 1/(variance + τ²) and the residuals of the mean that they give."""
        weights = 1 / (self.variances + tau2)
        mean = (weights * self.design) @ self.y / (weights @ self.design**2)
        return weights, self.y - mean * self.design

    def chi2(self, tau2: float) -> float:
        """χ² about the mean, with τ² added to every variance."""
        weights, residuals = self.fit(tau2)
        return float(weights @ residuals**2)


def best_mean(sample: Sample, tau2: float | None) -> Estimate:
    """The least-squares mean, for a known τ² if there is one."""
    tau = None if tau2 is None else math.sqrt(tau2)
    if not sample.correlated:
        return weighted(sample, 1 / (sample.variances + (tau2 or 0.0)), tau)
    weights = solve(np.ones((sample.n, 1)), sample.x, sample.covariance + (tau2 or 0.0) * np.eye(sample.n)).gain[0]
    mean = weighted(sample, weights, tau)
    if negative := sorted(lab for lab, weight in zip(sample.labs, weights, strict=True) if weight < -1e-9):
        note = (
            f"The correlation gives {', '.join(negative)} a negative weight, "
            "so the reference value can lie outside the range of the results."
        )
        return replace(mean, notes=(note,))
    return mean


def without_common(sample: Sample) -> tuple[Sample, float]:
    """The results less a variance that all of them share, and that variance. It shows in no scatter."""
    if not sample.correlated or sample.n < 2:
        return sample, 0.0
    common = max(float(sample.covariance[np.triu_indices(sample.n, 1)].min()), 0.0)
    if common >= solve(np.ones((sample.n, 1)), sample.x, sample.covariance).covariance[0, 0]:
        return sample, 0.0
    return replace(sample, covariance=sample.covariance - common), common


def falling_root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function falls through zero, by bisection: quicker than importing scipy.optimize."""
    while high - low > 1e-14 * high:
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle) > 0 else (low, middle)
    return (low + high) / 2
