"""The χ² test of results about their weighted mean (Cox, Metrologia 39 (2002) 589)."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.least_squares import solve
from reportgen.analysis.records import AnalysisError, Array, Consistency
from reportgen.analysis.sample import Sample


def chi_squared(values: Array, variances: Array) -> float:
    """χ² of independent results about their weighted mean."""
    deviations = values - values[np.argmin(variances)]
    deviations = deviations - np.sum(deviations / variances) / np.sum(1 / variances)
    return float(np.sum(deviations**2 / variances))


def chi_squared_test(chi2: float, dof: int) -> Consistency:
    """The p-value and Birge ratio of a χ²."""
    return Consistency(chi2, dof, upper_tail(chi2, dof), math.sqrt(chi2 / dof))


def upper_tail(chi2: float, dof: int) -> float:
    """The probability of a larger χ², by its finite sum (Abramowitz and Stegun, 26.4.4 and 26.4.5).

    scipy has it too, but takes longer to import than a comparison takes to analyse.
    """
    half = chi2 / 2
    if not 0 < half < math.inf:
        return float(half <= 0)
    powers = (n + dof % 2 / 2 for n in range(dof // 2))
    terms = (math.exp(power * math.log(half) - half - math.lgamma(power + 1)) for power in powers)
    return min(math.fsum(terms) + (math.erfc(math.sqrt(half)) if dof % 2 else 0.0), 1.0)


def consistency(values: Array, covariance: Array) -> Consistency | None:
    """Test two or more results. Correlated ones are tested about their generalised least-squares mean.

    >>> round(consistency(np.array([0.0, 5.0]), np.diag([9.0, 16.0])).chi2, 9)
    1.0
    """
    count = len(values)
    if count < 2:
        return None
    if np.any(np.triu(covariance, 1)):
        return chi_squared_test(solve(np.ones((count, 1)), values, covariance).chi2, count - 1)
    return chi_squared_test(chi_squared(values, np.diag(covariance)), count - 1)


def consistency_of(included: Sample) -> Consistency | None:
    """The test, unless an exact result or a pair of fully correlated ones leaves χ² undefined."""
    try:
        return consistency(included.x, included.covariance) if np.all(included.u > 0) else None
    except AnalysisError:
        return None
