"""Covariance matrices from what a pilot declares: shared components, or correlation coefficients."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import ArrayLike

from reportgen.analysis.records import AnalysisError, Array, Result

_ROUNDING = 1e-9


def from_components(results: Sequence[Result], components: Mapping[str, Mapping[str, float]]) -> Array:
    """The covariance of results that share named components, each given as {laboratory: standard uncertainty}.

    A component is part of the stated uncertainty and fully correlated among its laboratories.
    Opposite signs mean that it moves their results in opposite directions.

    >>> from_components([Result("A", 0, 2), Result("B", 0, 3)], {"traceability": {"A": 1, "B": 2}}).tolist()
    [[4.0, 2.0], [2.0, 9.0]]
    """
    shared = np.zeros((len(results), len(components)))
    for column, (name, parts) in enumerate(components.items()):
        shared[_positions(results, parts, f"The shared component '{name}'"), column] = list(parts.values())
    covariance = shared @ shared.T
    excesses = [
        f"The shared components of {result.lab} come to {total:.4g}, more than its standard uncertainty {result.u:.4g}."
        for result, total in zip(results, np.sqrt(np.diag(covariance)), strict=True)
        if not total <= result.u * (1 + _ROUNDING)
    ]
    if excesses:
        raise AnalysisError(
            " ".join([*excesses, "Give each as a standard uncertainty that is part of the stated one."])
        )
    np.fill_diagonal(covariance, [result.u**2 for result in results])
    return covariance


def from_matrix(results: Sequence[Result], labs: Sequence[str], coefficients: ArrayLike) -> Array:
    """The covariance of results, given the correlation coefficients among `labs`. The others are independent."""
    try:
        block = np.array(coefficients, dtype=float).reshape(len(labs), len(labs))
    except ValueError:
        raise AnalysisError(f"The correlation matrix needs {len(labs)} rows of {len(labs)} numbers.") from None
    if len(set(labs)) < len(labs):
        raise AnalysisError("The correlation matrix names a laboratory twice. Name each once.")
    if not np.allclose(np.diag(block), 1, rtol=_ROUNDING):
        raise AnalysisError("The correlation matrix needs 1 all along its diagonal.")
    positions = _positions(results, labs, "The correlation matrix")
    correlation = np.eye(len(results))
    correlation[np.ix_(positions, positions)] = block
    u = np.array([result.u for result in results], dtype=float)
    return checked(results, correlation * np.outer(u, u))


def checked(results: Sequence[Result], covariance: ArrayLike) -> Array:
    """The matrix itself, if these results can have it as their covariance."""
    matrix = np.asarray(covariance, dtype=float)
    u = np.array([result.u for result in results], dtype=float)
    if matrix.shape != (len(u), len(u)) or not np.all(np.isfinite(matrix)):
        raise AnalysisError(
            f"The covariance matrix needs {len(u)} rows of {len(u)} finite numbers, one for each result."
        )
    scale = np.where(u > 0, u, u.max() or 1.0)
    correlation = matrix / np.outer(scale, scale)
    for fault, message in (
        (np.diag(np.abs(np.diag(correlation) - (u > 0)) > 1e-6), "The variance of {} is not its uncertainty squared."),
        (
            np.abs(correlation - correlation.T) > _ROUNDING,
            "The correlation of {} with {} differs from its mirror image.",
        ),
        (
            np.abs(np.triu(correlation, 1)) > 1 + _ROUNDING,
            "The matrix is not positive semi-definite: the correlation of {} with {} lies outside −1 to 1.",
        ),
    ):
        if fault.any():
            raise AnalysisError(message.format(*(results[i].lab for i in np.argwhere(fault)[0])) + " Check the matrix.")
    if np.linalg.eigvalsh(correlation)[0] < -_ROUNDING:
        raise AnalysisError(
            "The matrix of correlations is not positive semi-definite: no set of results can have them all at once. "
            "Check the coefficients, or declare the shared components from which they arise."
        )
    symmetric: Array = (matrix + matrix.T) / 2
    np.fill_diagonal(symmetric, u**2)
    return symmetric


def _positions(results: Sequence[Result], labs: Iterable[str], owner: str) -> list[int]:
    known = {result.lab: position for position, result in enumerate(results)}
    if missing := [lab for lab in labs if lab not in known]:
        raise AnalysisError(f"{owner} names {', '.join(missing)}, with no result. Use any of: {', '.join(known)}.")
    return [known[lab] for lab in labs]
