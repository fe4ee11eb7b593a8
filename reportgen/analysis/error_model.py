"""The one model of errors: a quantity is a value plus a linear combination of named errors, x = x₀ + S·e.

Fits, means, differences and links are linear maps, so each gives another row of sensitivities to the same errors, and
what two quantities share cancels by itself. Variances, covariances and degrees of freedom are computed here alone
(JCGM 100:2008, equations 13 and G.2b).

>>> calibrant = error("calibrant", 5.0)
>>> a, b = calibrant + error("noise", 3.0, dof=9), calibrant + error("noise", 4.0)
>>> (a - b).u, round((a - b).dof, 1)
(5.0, 69.4)
"""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from reportgen.analysis.coverage import effective_dofs
from reportgen.analysis.records import AnalysisError, Array, Term

_ROUNDING = 1e-12
# The most sensitivities of differences that are held at once.
_BLOCK = 1_000_000


@dataclass(frozen=True, eq=False)
class Correlated:
    """The source of errors whose correlation coefficients are declared, without saying what they share."""

    coefficients: Array


class Error(NamedTuple):
    """An error of unit variance. It is independent of every other, unless both have one `Correlated` source.

    The errors of any other `source` have one estimate of their variance, as a fit's parameters have, and are one term
    for Welch and Satterthwaite. With an odd number of `mirrors` its variance is subtracted: see `Uncertain.restated`.
    """

    name: str
    source: Hashable
    position: int = 0
    dof: float = math.inf
    mirrors: tuple[object, ...] = ()


@dataclass(frozen=True, eq=False)
class Uncertain:
    """A value, and how far each error moves it by being one standard uncertainty large."""

    value: float = 0.0
    parts: Mapping[Error, float] = field(default_factory=dict)

    def __add__(self, other: Uncertain) -> Uncertain:
        return combination((1.0, 1.0), (self, other))

    def __sub__(self, other: Uncertain) -> Uncertain:
        return combination((1.0, -1.0), (self, other))

    def __mul__(self, factor: float) -> Uncertain:
        return combination((factor,), (self,))

    @cached_property
    def _spread(self) -> tuple[float, float]:
        variances, dofs = Sensitivities([self]).spreads()
        return float(variances[0]), float(dofs[0])

    @property
    def variance(self) -> float:
        return self._spread[0]

    @property
    def u(self) -> float:
        return math.sqrt(self.variance)

    @property
    def dof(self) -> float:
        return self._spread[1]

    @property
    def terms(self) -> tuple[Term, ...]:
        """The variance by the names of the errors."""
        names = dict.fromkeys(item.name for item in self.parts)
        return tuple(Term(name, self.only(name).variance) for name in names)

    def at(self, value: float) -> Uncertain:
        """The same errors about another value."""
        return Uncertain(value, self.parts)

    def only(self, *names: str) -> Uncertain:
        """The errors of these names, about zero."""
        return Uncertain(0.0, {item: size for item, size in self.parts.items() if item.name in names})

    def anew(self, name: str) -> Uncertain:
        """The same value, uncertainty and degrees of freedom, as one error that nothing else shares."""
        return error(name, self.u, self.dof).at(self.value)

    def restated(self, name: str, u: float, dof: float = math.inf) -> Uncertain:
        """The same covariances with everything else, but an uncertainty that was found in another way.

        That is what a mean does whose uncertainty comes from the scatter. Each error gets a mirror image, which takes
        its variance away again, and a new one brings the stated variance.
        """
        mirror = object()
        images = {item._replace(mirrors=(*item.mirrors, mirror)): size for item, size in self.parts.items()}
        return self + Uncertain(0.0, images) + error(name, u, dof)


ZERO = Uncertain()


def error(name: str, u: float, dof: float = math.inf, source: Hashable = None) -> Uncertain:
    """A new error about zero; or, given a `source`, the same one as every other of that name and source."""
    return Uncertain(0.0, {Error(name, source or object(), dof=dof): float(u)} if u else {})


def variance_term(name: str, variance: float) -> Uncertain:
    """A new error that adds this variance, which may be negative."""
    return Uncertain(
        0.0, {Error(name, object(), mirrors=(object(),) if variance < 0 else ()): math.sqrt(abs(variance))}
    )


def pooled_errors(name: str, count: int, dof: float) -> list[Uncertain]:
    """New errors of unit variance, which share one estimate of it."""
    source = object()
    return [Uncertain(0.0, {Error(name, source, position, dof): 1.0}) for position in range(count)]


def correlated_errors(name: str, u: Sequence[float], dofs: Sequence[float], coefficients: Array) -> list[Uncertain]:
    """New errors with these uncertainties, degrees of freedom and correlation coefficients."""
    source = Correlated(coefficients)
    return [
        Uncertain(0.0, {Error(name, source, position, dof): float(size)} if size else {})
        for position, (size, dof) in enumerate(zip(u, dofs, strict=True))
    ]


def combination(factors: Iterable[float], quantities: Iterable[Uncertain]) -> Uncertain:
    """The sum of the quantities, each times its factor."""
    value, parts = 0.0, dict[Error, float]()
    for factor, quantity in zip(map(float, factors), quantities, strict=True):
        value += factor * quantity.value
        for item, size in quantity.parts.items() if factor else ():
            parts[item] = parts.get(item, 0.0) + factor * size
    return Uncertain(value, {item: size for item, size in parts.items() if size})


def inverse_variance_mean(quantities: Sequence[Uncertain]) -> Uncertain:
    """
    >>> mean = inverse_variance_mean([error("noise", 3.0).at(10.0), error("noise", 4.0).at(10.0)])
    >>> mean.value, round(mean.u, 9)
    (10.0, 2.4)
    """
    weights, first = np.array([1 / item.variance for item in quantities]), quantities[0].value
    mean = combination(weights / weights.sum(), (item.at(item.value - first) for item in quantities))
    return mean.at(first + mean.value)


def covariance(quantities: Sequence[Uncertain]) -> Array:
    """Their covariance matrix. A correlation that is no more than rounding noise is zero."""
    table = Sensitivities(quantities)
    matrix: Array = table.left @ table.right.T
    u = np.sqrt(np.abs(np.diag(matrix)))
    matrix[np.abs(matrix) < _ROUNDING * np.outer(u, u)] = 0.0
    return (matrix + matrix.T) / 2


class Sensitivities:
    """Quantities as the rows of a matrix, with a column for each error.

    `left` is that matrix, and `right` is it times the errors' correlation matrix, so that their product cell by cell
    gives the terms of each variance. The columns of one term of Welch and Satterthwaite's sum lie together.
    """

    def __init__(self, quantities: Sequence[Uncertain]) -> None:
        terms: dict[Hashable, dict[Error, None]] = {}
        for item in (item for quantity in quantities for item in quantity.parts):
            term = (item.source, item.position) if isinstance(item.source, Correlated) else item.source
            terms.setdefault(term, {})[item] = None
        self.errors = errors = [item for term in terms.values() for item in term]
        self._sizes = np.array([len(term) for term in terms.values()], dtype=np.intp)
        self._dofs = np.array([next(iter(term)).dof for term in terms.values()], dtype=float)
        columns = {item: column for column, item in enumerate(errors)}
        self.left: Array = np.zeros((len(quantities), len(errors)))
        for row, quantity in zip(self.left, quantities, strict=True):
            row[[columns[item] for item in quantity.parts]] = list(quantity.parts.values())
        self.right: Array = self.left * [(-1.0) ** len(item.mirrors) for item in errors]
        blocks: dict[tuple[Correlated, object], list[Error]] = {}
        for item in errors:
            if isinstance(item.source, Correlated):
                blocks.setdefault((item.source, item.mirrors), []).append(item)
        for (source, _), block in blocks.items():
            inside, positions = [columns[item] for item in block], [item.position for item in block]
            self.right[:, inside] = self.right[:, inside] @ source.coefficients[np.ix_(positions, positions)]

    def spreads(self) -> tuple[Array, Array]:
        """The variance of each quantity, and its effective degrees of freedom."""
        return _spreads(self.left, self.right, self._sizes, self._dofs)

    @cached_property
    def _noise(self) -> Array:
        """For each error, a sensitivity that is only what rounding leaves of one that has cancelled."""
        noise: Array = 1e-11 * np.maximum(self.left.max(axis=0), -self.left.min(axis=0))
        return noise

    def combinations(self, matrix: Array) -> list[Uncertain]:
        """For each row of factors, the errors of that sum of the quantities. What cancels leaves no rounding noise."""
        return [
            Uncertain(0.0, {self.errors[n]: float(row[n]) for n in np.flatnonzero(np.abs(row) > self._noise)})
            for row in matrix @ self.left
        ]

    def residual_spreads(self, design: Array, gain: Array) -> tuple[Array, Array]:
        """As `spreads`, for what is left of each quantity after the fit `design @ gain`."""
        fitted, noise, found = [gain @ side for side in (self.left, self.right)], self._noise, []
        for rows in np.array_split(np.arange(len(design)), 1 + self.left.size // _BLOCK):
            left, right = (
                side[rows] - design[rows] @ fit for side, fit in zip((self.left, self.right), fitted, strict=True)
            )
            found.append(_spreads(left * (np.abs(left) > noise), right, self._sizes, self._dofs))
        return np.concatenate([part[0] for part in found]), np.concatenate([part[1] for part in found])

    def differences(self, others: Sequence[int]) -> tuple[Array, Array]:
        """The same for each quantity (row) minus each of the `others` (column).

        What only one quantity has is summed beforehand, so the work grows with the number of pairs alone.
        """
        touched = _by_term(((self.left != 0) | (self.right != 0)).astype(float), self._sizes)
        shared = np.count_nonzero(touched, axis=0) > 1
        columns = np.repeat(shared, self._sizes)
        alone, alone_dof = _spreads(
            self.left[:, ~columns], self.right[:, ~columns], self._sizes[~shared], self._dofs[~shared], signed=True
        )
        left, right = self.left[:, columns], self.right[:, columns]
        blocks = np.array_split(np.array(others), 1 + min(left.size * len(others) // _BLOCK, len(others) - 1))
        found = [
            _spreads(
                left[:, None] - left[block],
                right[:, None] - right[block],
                self._sizes[shared],
                self._dofs[shared],
                signed=True,
            )
            for block in blocks
        ]
        rest, rest_dof = (np.hstack(part) for part in zip(*found, strict=True))
        distinct = np.arange(len(alone))[:, None] != np.array(others)
        terms = np.array([alone[:, None] * distinct, alone[list(others)] * distinct, rest])
        dofs = np.broadcast_arrays(alone_dof[:, None], alone_dof[list(others)], rest_dof)
        size = np.sum(self.left**2, axis=1)
        variance = _not_negative(terms.sum(axis=0), size[:, None] + size[list(others)])
        return variance, effective_dofs(variance, terms, dofs)


def _by_term(cells: Array, sizes: NDArray[np.intp]) -> Array:
    summed: Array = np.add.reduceat(cells, np.cumsum(sizes) - sizes, axis=-1) if len(sizes) else cells
    return summed


def _spreads(
    left: Array, right: Array, sizes: NDArray[np.intp], dofs: Array, *, signed: bool = False
) -> tuple[Array, Array]:
    """The errors lie along the last axis. Only a `signed` part of a variance may be negative."""
    terms = np.moveaxis(_by_term(left * right, sizes), -1, 0)
    variance = terms.sum(axis=0)
    if not signed:
        variance = _not_negative(variance, np.sum(left**2, axis=-1))
    if not np.isfinite(dofs).any():
        return variance, np.full(variance.shape, math.inf)
    return variance, effective_dofs(np.abs(variance), terms, dofs.reshape(-1, *[1] * variance.ndim))


def _not_negative(variance: Array, size: Array) -> Array:
    if np.any(variance < -1e-9 * size):
        raise AnalysisError(
            "A variance comes out negative: the results scatter less than their uncertainties and the declared "
            "correlation allow. Use a method that propagates the uncertainties, such as 'gls'."
        )
    clipped: Array = np.maximum(variance, 0.0)
    return clipped
