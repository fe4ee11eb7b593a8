"""The offset between two comparisons, from the laboratories that took part in both, and the errors that recur."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.consistency import consistency
from reportgen.analysis.error_model import ZERO, Uncertain, combination, covariance, variance_term
from reportgen.analysis.least_squares import solve
from reportgen.analysis.records import Array, Consistency


@dataclass(frozen=True, eq=False)
class Offset:
    """A mean of differences. `u` is its internal uncertainty; `test` compares it with their scatter."""

    mean: Uncertain
    weights: Array
    test: Consistency | None

    @property
    def value(self) -> float:
        return self.mean.value

    @property
    def u(self) -> float:
        return self.mean.u

    @property
    def u_external(self) -> float | None:
        return self.u * self.test.birge if self.test else None


def mean_offset(differences: Sequence[Uncertain]) -> Offset:
    """By generalised least squares, which weights independent differences by 1/s² (Delahaye and Witt, BIPM, 2002).

    >>> from reportgen.analysis.error_model import error
    >>> offset = mean_offset([error("transfer", 3.0).at(1.0), error("transfer", 4.0).at(6.0)])
    >>> round(offset.value, 9), round(offset.u, 9)
    (2.8, 2.4)
    """
    if len(differences) == 1:
        return Offset(differences[0], np.ones(1), None)
    values, matrix = np.array([item.value for item in differences]), covariance(differences)
    weights = solve(np.ones((len(values), 1)), values, matrix).gain[0]
    return Offset(combination(weights, differences), weights, consistency(values, matrix))


def bias_and_noise(own: Uncertain, r: float, spare: Uncertain) -> tuple[Uncertain, Uncertain]:
    """A laboratory's `own` error as two independent ones: a bias, and noise with the standard deviation `r`.

    `spare` is an error of unit variance that nothing else has. Noise beyond the own error leaves no bias.
    """
    share = min(r**2 / own.variance, 1.0) if own.variance else 0.0
    noise = own * share + spare * math.sqrt(max(r**2 - share**2 * own.variance, 0.0))
    return (own - noise if r < own.u else ZERO), noise


def recurring(
    quantities: Sequence[Uncertain], later: Sequence[Uncertain], earlier: Sequence[Uncertain]
) -> list[Uncertain]:
    """The quantities, with each of the `later` errors being the `earlier` one over again, at its own size.

    Whatever is correlated with a later error thereby becomes so with the earlier one.
    """
    if not later:
        return list(quantities)
    matrix = covariance([*later, *earlier, *quantities])
    count = len(later)
    first, second = (_standardising(matrix[part, part]) for part in (slice(count), slice(count, 2 * count)))
    shares = matrix[2 * count :, :count] @ first.T
    return [
        combination([1.0, *(-share @ first), *(share @ second)], [quantity, *later, *earlier])
        for quantity, share in zip(quantities, shares, strict=True)
    ]


def as_far_as_left(quantity: Uncertain, stated: Uncertain, propagated: Uncertain) -> Uncertain:
    """A quantity that holds a reference value whose `stated` variance is not the `propagated` one.

    The difference of the two can only count for the share of the reference value's error that is left in the quantity.
    Linking through the results that made the reference value cancels some of it, or all.
    """
    if not propagated.u or not any(item.mirrors and item in quantity.parts for item in stated.parts):
        return quantity
    left = min(abs(covariance([quantity, propagated])[0, 1]) / propagated.variance, 1.0)
    return quantity + variance_term("reference value", (propagated.variance - stated.variance) * (1 - left**2))


def _standardising(matrix: Array) -> Array:
    """The combinations of some errors that are independent, have unit variance, and stay nearest to each one."""
    u = np.sqrt(np.diag(matrix))
    values, vectors = np.linalg.eigh(matrix / np.outer(u, u))
    kept = values > 1e-12
    inverse_root: Array = (vectors[:, kept] / np.sqrt(values[kept])) @ vectors[:, kept].T / u
    return inverse_root
