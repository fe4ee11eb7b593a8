"""Results with a real and an imaginary part, such as reflection coefficients, and their degrees of equivalence.

A deviation d has a covariance matrix V. D is |d|, and U is the distance from zero to the ellipse dᵀV⁻¹d = k² in the
direction of d, with k² the quantile of χ² on two degrees of freedom. So D ≤ U where the ellipse holds the deviation.
"""

from __future__ import annotations

import cmath
import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.consistency import chi_squared_test
from reportgen.analysis.coverage import coverage_probability
from reportgen.analysis.error_model import Uncertain, combination, covariance, error
from reportgen.analysis.least_squares import solve
from reportgen.analysis.records import (
    AnalysisError,
    Array,
    DegreeOfEquivalence,
    Evaluation,
    Options,
    Pairs,
    Reference,
)

# The real and the imaginary part.
Parts = tuple[Uncertain, Uncertain]


@dataclass(frozen=True, eq=False)
class Point:
    """A complex value, with the covariance matrix of its real and imaginary parts."""

    value: complex
    covariance: Array

    @classmethod
    def of(cls, parts: Sequence[Uncertain]) -> Point:
        return cls(complex(parts[0].value, parts[1].value), covariance(parts))

    @property
    def u(self) -> tuple[float, float]:
        return math.sqrt(self.covariance[0, 0]), math.sqrt(self.covariance[1, 1])

    @property
    def r(self) -> float:
        return float(self.covariance[0, 1]) / math.prod(self.u) if all(self.u) else 0.0

    @property
    def u_magnitude(self) -> float:
        """At zero, which has no direction, it is that of the real part."""
        along = _direction(self.value)
        return math.sqrt(along @ self.covariance @ along)

    @property
    def u_phase(self) -> float:
        """In radians."""
        across = _direction(self.value * 1j)
        return math.sqrt(across @ self.covariance @ across) / abs(self.value) if self.value else math.inf

    @property
    def reach(self) -> float:
        """How far the ellipse of one standard uncertainty extends towards the value; for zero, its least extent."""
        if not self.value:
            return math.sqrt(max(np.linalg.eigvalsh(self.covariance)[0], 0.0))
        along = _direction(self.value)
        return 1 / math.sqrt(along @ np.linalg.solve(self.covariance, along))

    def ellipse(self, k: float, count: int = 73) -> Array:
        """Points on the ellipse about the value, as a row of real parts and one of imaginary parts."""
        variances, axes = np.linalg.eigh(self.covariance)
        angles = np.linspace(0, math.tau, count)
        outline: Array = (axes * np.sqrt(variances.clip(min=0))) @ np.array([np.cos(angles), np.sin(angles)])
        return k * outline + [[self.value.real], [self.value.imag]]


@dataclass(frozen=True, kw_only=True, eq=False)
class Plane:
    """`k` is the coverage factor of an ellipse that holds the `probability`."""

    reference: Point
    results: Mapping[str, Point]
    deviations: Mapping[str, Point]
    k: float
    probability: float


def cartesian(value: complex, u_real: float, u_imaginary: float, r: float = 0.0) -> Parts:
    first, second = error("reported", 1.0), error("reported", 1.0)
    imaginary = (first * r + second * math.sqrt(1 - r**2)) * u_imaginary
    return (first * u_real).at(value.real), imaginary.at(value.imag)


def polar(magnitude: float, phase: float, u_magnitude: float, u_phase: float, r: float = 0.0) -> Parts:
    """By the law of propagation, with the phase in radians.

    >>> point = Point.of(polar(2.0, math.pi / 2, 0.1, 0.01))
    >>> [round(u, 9) for u in point.u]
    [0.02, 0.1]
    """
    value, errors = cmath.rect(magnitude, phase), cartesian(0j, u_magnitude, u_phase, r)
    real = combination((math.cos(phase), -value.imag), errors)
    return real.at(value.real), combination((math.sin(phase), value.real), errors).at(value.imag)


def evaluate_complex(
    results: Mapping[str, Parts], included: Collection[str], method: str, options: Options
) -> tuple[Evaluation, Plane]:
    """By the `weighted-mean`, or the `mean` with its covariance from the scatter unless that is to be propagated."""
    scattered = method == "mean" and options.uncertainty != "propagated"
    if len(included) < 2 + scattered:
        raise AnalysisError(f"This complex mean needs at least {2 + scattered} included results. Exclude fewer.")
    parts = [part for lab in included for part in results[lab]]
    values, design = np.array([part.value for part in parts]), np.tile(np.eye(2), (len(included), 1))
    best = solve(design, values, covariance(parts))
    mean = [combination(row, parts) for row in (design.T / len(included) if method == "mean" else best.gain)]
    reference = Point.of(mean)
    # The scatter restates the mean's own covariance, and leaves that with the results as it is.
    excess = np.cov(values.reshape(-1, 2).T) / len(included) - reference.covariance if scattered else np.zeros((2, 2))
    reference = Point(reference.value, reference.covariance + excess)
    deviations = {}
    for lab, (real, imaginary) in results.items():
        deviation = Point.of([real - mean[0], imaginary - mean[1]])
        deviations[lab] = Point(deviation.value, deviation.covariance + excess)
    probability = coverage_probability(options.coverage)
    k, points = math.sqrt(-2 * math.log1p(-probability)), {lab: Point.of(item) for lab, item in results.items()}
    evaluation = Evaluation(
        reference=Reference(method=method, value=abs(reference.value), u=reference.u_magnitude),
        consistency=chi_squared_test(best.chi2, best.dof),
        degrees={
            lab: DegreeOfEquivalence(D=abs(d.value), u=d.reach, U=k * d.reach, in_reference=lab in included)
            for lab, d in deviations.items()
        },
        pairs=_pairs(points, k),
    )
    return evaluation, Plane(reference=reference, results=points, deviations=deviations, k=k, probability=probability)


def _pairs(points: Mapping[str, Point], k: float) -> Pairs:
    """The results are independent."""
    every = list(points.values())
    between = [[Point(a.value - b.value, a.covariance + b.covariance) for b in every] for a in every]
    D, reach = np.array([[(abs(d.value), d.reach) for d in row] for row in between]).transpose(2, 0, 1)
    return Pairs(tuple(points), D, k * reach * (1 - np.eye(len(every))))


def _direction(value: complex) -> Array:
    return np.array([math.cos(angle := cmath.phase(value)), math.sin(angle)])
