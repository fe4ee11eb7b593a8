"""A polynomial x = b₀ + b₁·y + … through points that are uncertain in both coordinates (ISO 6143).

The fit minimises the weighted squares of the adjustments to x and to y. Its coefficients move with the data as the
conditions for that minimum say, so their errors are a linear map of the data's.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.polynomial import Polynomial

from reportgen.analysis.consistency import chi_squared_test
from reportgen.analysis.error_model import Uncertain, combination, covariance
from reportgen.analysis.least_squares import solve, whitening
from reportgen.analysis.records import AnalysisError, Array, Consistency

_MOST_ROUNDS = 500


@dataclass(frozen=True, eq=False)
class Function:
    """`terms` are the coefficients of the powers of (y − centre)/span."""

    terms: Sequence[Uncertain]
    centre: float
    span: float
    test: Consistency

    def at(self, y: Uncertain) -> Uncertain:
        """The value for a reading, with the errors of the fit and of that reading."""
        t = (y.value - self.centre) / self.span
        slope = Polynomial([term.value for term in self.terms]).deriv()(t) / self.span
        return combination([*t ** np.arange(len(self.terms)), slope], [*self.terms, y.at(0.0)])

    @property
    def coefficients(self) -> list[Uncertain]:
        """b₀, b₁, …"""
        count, t = len(self.terms), Polynomial([-self.centre / self.span, 1 / self.span])
        powers = np.array([np.pad((t**n).coef, (0, count - 1 - n)) for n in range(count)])
        return [combination(column, self.terms) for column in powers.T]


def fit_function(x: Sequence[Uncertain], y: Sequence[Uncertain], degree: int) -> Function:
    """The x may be correlated; the y are independent.

    >>> from reportgen.analysis.error_model import error
    >>> x = [error("x", value / 100).at(value) for value in (4.5, 18.75, 50)]
    >>> y = [error("y", value / 50).at(value) for value in (0.1969, 0.7874, 2.0228)]
    >>> [(round(b.value, 3), round(b.u, 5)) for b in fit_function(x, y, 1).coefficients]
    [(-0.357, 0.15716), (24.612, 0.48048)]
    """
    count, readings = len(x), np.array([item.value for item in y])
    if count < degree + 2 or len(set(readings)) <= degree:
        raise AnalysisError(
            f"A reference function of degree {degree} needs {degree + 2} included results, with at least {degree + 1} "
            "different responses. Exclude fewer results, or lower the degree."
        )
    centre, span = float(readings.mean()), float(np.ptp(readings))
    t, u_t = (readings - centre) / span, np.array([item.u for item in y]) / span
    values, matrix = np.array([item.value for item in x]), covariance(x)
    curve, adjusted, chi2 = _minimum(values, matrix, t, u_t, degree)
    gain = _gain(curve, adjusted, values, matrix, u_t)
    data = [*(item.at(0.0) for item in x), *(item.at(0.0) * (1 / span) for item in y)]
    terms = [combination(row, data).at(float(value)) for row, value in zip(gain, curve.coef, strict=True)]
    return Function(terms, centre, span, chi_squared_test(chi2, count - degree - 1))


def _minimum(x: Array, matrix: Array, t: Array, u_t: Array, degree: int) -> tuple[Polynomial, Array, float]:
    """The curve, the adjusted readings and χ², by Gauss and Newton's iteration."""
    adjusted, slope = t, np.zeros(len(t))
    for turn in range(_MOST_ROUNDS):
        effective = matrix + np.diag((slope * u_t) ** 2)
        solution = solve(np.vander(adjusted, degree + 1, increasing=True), x - slope * (t - adjusted), effective)
        curve, before = Polynomial(solution.estimates), (adjusted, slope)
        adjusted = t + slope * u_t**2 * np.linalg.solve(effective, solution.residuals)
        slope = curve.deriv()(adjusted)
        tilt = np.abs(slope - before[1]) * u_t / np.sqrt(np.diag(effective))
        moved = np.abs(adjusted - before[0]) / (u_t + 1e-6), tilt
        if turn and np.max(moved) < 1e-9:
            return curve, adjusted, solution.chi2
    raise AnalysisError("The fit of the reference function does not settle. Check the responses, or lower the degree.")


def _gain(curve: Polynomial, adjusted: Array, x: Array, matrix: Array, u_t: Array) -> Array:
    """How the coefficients move with each x and each reading. The other unknowns are the adjustments over u_t."""
    size, count, white = len(curve.coef), len(x), whitening(matrix)
    powers = np.vander(adjusted, size, increasing=True)
    jacobian = white @ np.hstack([powers, np.diag(curve.deriv()(adjusted) * u_t)])
    pull = white.T @ white @ (x - curve(adjusted))
    mixed = np.pad(powers[:, :-1] * np.arange(1, size), ((0, 0), (1, 0))) * (pull * u_t)[:, None]
    bend = np.diag(1 - pull * curve.deriv(2)(adjusted) * u_t**2)
    hessian = jacobian.T @ jacobian + np.block([[np.zeros((size, size)), -mixed.T], [-mixed, bend]])
    by_readings = np.vstack([np.zeros((size, count)), np.diag(1 / u_t)])
    gain: Array = np.linalg.solve(hessian, np.hstack([jacobian.T @ white, by_readings]))[:size]
    return gain
