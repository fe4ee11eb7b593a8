"""Generalised least squares: y = X·β + e, where the errors e have a known covariance matrix."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from reportgen.analysis.records import AnalysisError, Array

_SINGULAR = 1e-12


@dataclass(frozen=True, eq=False)
class Solution:
    """The estimates β with their covariance. `gain @ y` gives β, so `gain` carries any other covariance through."""

    estimates: Array
    covariance: Array
    gain: Array
    residuals: Array
    chi2: float
    dof: int


def whitening(covariance: Array) -> Array:
    """The matrix that turns errors with this covariance into independent ones of unit variance."""
    u = np.sqrt(np.diag(covariance))
    if np.all(u > 0):
        values, vectors = np.linalg.eigh(covariance / np.outer(u, u))
        if values[0] > _SINGULAR:
            inverse_root: Array = (vectors / np.sqrt(values)) @ vectors.T / u
            return inverse_root
    raise AnalysisError(
        "The covariance matrix is singular: some results are fully correlated, so they cannot be weighed against "
        "each other. Leave each result some uncertainty of its own, or exclude all but one of them."
    )


def solve(design: Array, observations: Array, covariance: Array) -> Solution:
    """Estimate one parameter for each column of `design` (Aitken, Proc. R. Soc. Edinb. 55 (1935) 42).

    >>> line = solve(np.array([[1.0, 0], [1, 1], [1, 2]]), np.array([1.0, 3, 5]), np.eye(3))
    >>> line.estimates.round(9).tolist(), line.dof
    ([1.0, 2.0], 1)
    """
    rows, columns = design.shape
    if rows < columns or np.linalg.matrix_rank(design / np.abs(design).max(axis=0).clip(min=1e-300)) < columns:
        raise AnalysisError(
            "The results do not determine every unknown. Each loop or comparison needs a laboratory or a standard "
            "in common with the others."
        )
    white = whitening(covariance)
    weighted = white @ design
    # Householder's factorisation keeps its digits under very unequal weights if the heaviest rows come first.
    order = np.argsort(-np.abs(weighted).max(axis=1), kind="stable")
    orthogonal, triangle = np.linalg.qr(weighted[order])
    inverse = np.linalg.inv(triangle)
    gain = inverse @ orthogonal.T @ white[order]
    # Solving for a correction to a rough fit keeps the digits of observations that share a large offset.
    rough = gain @ observations
    remainder = observations - design @ rough
    correction = gain @ remainder
    residuals = remainder - design @ correction
    chi2 = float(np.sum((white @ residuals) ** 2))
    return Solution(rough + correction, inverse @ inverse.T, gain, residuals, chi2, rows - columns)
