"""Effective degrees of freedom and coverage factors (JCGM 100:2008, annex G)."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import ArrayLike

from reportgen.analysis.records import Array, Coverage


def effective_dofs(total: Array, variances: ArrayLike, dofs: ArrayLike) -> Array:
    """Welch-Satterthwaite for many sums at once. The terms of each `total` lie along the first axis.

    A negative term can take the formula below one degree of freedom, where it means nothing. It stops there.
    """
    shares = np.asarray(variances, dtype=float) / np.where(total > 0, total, math.inf)
    with np.errstate(divide="ignore", over="ignore"):
        formula = 1 / np.sum(shares**2 / np.asarray(dofs, dtype=float), axis=0)
    effective: Array = np.maximum(formula, np.minimum(1.0, np.min(dofs, axis=0)))
    return effective


def welch_satterthwaite(variances: ArrayLike, dofs: ArrayLike) -> float:
    """The degrees of freedom of a sum of variances (equation G.2b). Each term is squared whatever its sign.

    >>> welch_satterthwaite([1.0, 1.0], [4, math.inf])
    16.0
    """
    terms = np.asarray(variances, dtype=float)
    return float(effective_dofs(terms.sum(), terms, dofs)) if terms.size else math.inf


def coverage_factors(coverage: Coverage, dofs: Array) -> Array:
    """`coverage_factor` for an array of degrees of freedom."""
    if coverage.probability is None:
        return np.full(np.shape(dofs), coverage.k, dtype=float)
    from scipy.special import ndtri, stdtrit

    level = (1 + coverage.probability) / 2
    factors = np.full(np.shape(dofs), ndtri(level))
    finite = dofs < 1e15
    factors[finite] = stdtrit(dofs[finite], level)
    return factors


def coverage_factor(coverage: Coverage, dof: float) -> float:
    """The fixed factor, or Student's t at `dof`, which is not rounded to a whole number.

    >>> round(coverage_factor(Coverage(probability=0.95), 11), 3)
    2.201
    """
    return float(coverage_factors(coverage, np.array([dof], dtype=float))[0])


def coverage_probability(coverage: Coverage) -> float:
    """The probability that an interval from random draws must hold. By convention k = 2 stands for 95 %."""
    if coverage.probability is not None:
        return coverage.probability
    return 0.95 if coverage.k == 2 else math.erf(coverage.k / math.sqrt(2))
