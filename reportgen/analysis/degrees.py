"""Unilateral and pairwise degrees of equivalence: differences in the model of errors, whichever estimator ran."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.coverage import coverage_factor, coverage_factors, coverage_probability, effective_dofs
from reportgen.analysis.error_model import Sensitivities, Uncertain, combination, error
from reportgen.analysis.records import Array, Coverage, DegreeOfEquivalence, Pairs, Term
from reportgen.analysis.sample import Draws, Estimate, Sample

DARK = "dark uncertainty"


@dataclass(frozen=True, eq=False)
class Model:
    """The errors of the results, of each one's dark effect and of the reference value, on the sample's scale.

    `reference` has the uncertainty that the method states. `propagated` is the same value with the uncertainty that its
    covariances need, where the stated one is less than that, or is off by the noise of draws.
    """

    results: Sequence[Uncertain]
    effects: Sequence[Uncertain]
    reference: Uncertain
    propagated: Uncertain

    @classmethod
    def of(cls, sample: Sample, estimate: Estimate) -> Model:
        """The reference value moves with the results as its sensitivities say, whatever gave its uncertainty."""
        effects = [error(DARK, estimate.dark) for _ in sample.labs]
        factors = estimate.weights if estimate.sensitivities is None else estimate.sensitivities
        factors = np.zeros(0) if factors is None else factors
        count = len(factors)
        reference = combination([*factors, *factors], [*sample.errors[:count], *effects[:count]])
        if estimate.propagated:
            return cls(sample.errors, effects, reference, reference)
        if draws := estimate.draws:
            rest = float(np.std(draws.reference - factors @ draws.errors[:count], ddof=1))
            dark = combination(factors, effects[:count])
            reference += error("rest of the draws", math.sqrt(max(rest**2 - dark.variance, 0.0)))
        stated = reference.restated("reference value", estimate.u, estimate.dof)
        noisy = draws is not None and not draws.independent
        return cls(sample.errors, effects, stated, reference if noisy or reference.u > estimate.u else stated)

    def compared(self, *, with_tau: bool) -> list[Uncertain]:
        """The results as they are set against the reference value and against each other."""
        return [x + effect if with_tau else x for x, effect in zip(self.results, self.effects, strict=True)]


@dataclass(frozen=True, eq=False)
class _Spread:
    """For every laboratory: u²(D), the dark uncertainty's term in it, its degrees of freedom, and U."""

    variance: Array
    dark: float
    dof: Array
    U: Array


def unilateral(
    sample: Sample, estimate: Estimate, model: Model, coverage: Coverage, with_tau: bool
) -> dict[str, DegreeOfEquivalence]:
    """Each laboratory against the reference value. The term "covariance" is what the others leave of u²(D)."""
    without = _spread(sample, estimate, model, coverage, with_tau=False)
    widened = _spread(sample, estimate, model, coverage, with_tau=True) if estimate.tau else without
    shown = widened if with_tau else without
    used = set(range(sample.n) if estimate.used is None else estimate.used)
    scale = sample.scale
    degrees = {}
    for i, lab in enumerate(sample.labs):
        terms = {"result": sample.variances[i], DARK: shown.dark, "reference value": estimate.u**2}
        degrees[lab] = DegreeOfEquivalence(
            D=float(sample.x[i] - estimate.value) * scale,
            u=math.sqrt(shown.variance[i]) * scale,
            U=float(shown.U[i]) * scale,
            dof=float(shown.dof[i]),
            in_reference=i in used,
            weight=float(estimate.weights[i]) if estimate.weights is not None and i in used else None,
            terms=with_covariance(
                [Term(name, float(variance) * scale**2) for name, variance in terms.items()],
                float(shown.variance[i]) * scale**2,
            ),
            U_with_tau=float(widened.U[i]) * scale if estimate.tau else None,
            U_without_tau=float(without.U[i]) * scale if estimate.tau else None,
        )
    return degrees


def degree_of(deviation: Uncertain, coverage: Coverage, parts: Mapping[str, Uncertain]) -> DegreeOfEquivalence:
    """A deviation that is the sum or the difference of these named `parts`."""
    return DegreeOfEquivalence(
        D=deviation.value,
        u=deviation.u,
        U=coverage_factor(coverage, deviation.dof) * deviation.u,
        dof=deviation.dof,
        terms=with_covariance([Term(name, part.variance) for name, part in parts.items()], deviation.variance),
    )


def with_covariance(terms: Sequence[Term], variance: float) -> tuple[Term, ...]:
    """The variances of the parts of a sum, and the covariance that makes them add up to its `variance`."""
    parts = math.fsum(term.variance for term in terms)
    rest = variance - parts if abs(variance - parts) > 1e-12 * parts else 0.0
    return tuple(term for term in (*terms, Term("covariance", rest)) if term.variance)


def pairwise(labs: Sequence[str], results: Sequence[Uncertain], coverage: Coverage) -> Pairs:
    """Each laboratory against each other."""
    values = np.array([result.value for result in results])
    variance, dof = Sensitivities(results).differences(range(len(results)))
    return Pairs(tuple(labs), values[:, None] - values, coverage_factors(coverage, dof) * np.sqrt(variance))


def _spread(sample: Sample, estimate: Estimate, model: Model, coverage: Coverage, with_tau: bool) -> _Spread:
    if estimate.draws is not None:
        return _from_draws(sample, estimate.draws, estimate.u, coverage, with_tau)
    dark, results = estimate.dark**2 * with_tau, model.compared(with_tau=with_tau)
    for i, (own, effect) in enumerate(() if estimate.neglected is None else estimate.neglected):
        results[i] += error("neglected covariance", math.sqrt(2 * (own + effect * with_tau)))
    table = Sensitivities([*results, model.reference])
    variance, dof = (column[:-1, 0] for column in table.differences([len(results)]))
    if coverage.dof == "two-terms" or estimate.neglected is not None:
        dof = _two_terms(sample, estimate, variance, dark)
    return _Spread(variance, dark, dof, coverage_factors(coverage, dof) * np.sqrt(variance))


def _two_terms(sample: Sample, estimate: Estimate, variance: Array, dark: float) -> Array:
    """The convention of EUROMET.EM-K8: ±u²(x_R) and the laboratory's part of u²(D), taken as independent terms."""
    weights = np.zeros(len(variance))
    if estimate.weights is not None:
        weights[: len(estimate.weights)] = estimate.weights
    reference = np.where(estimate.subtracts & (weights != 0), -1, 1) * estimate.u**2
    own = variance - reference - dark * (1 - 2 * weights)
    return effective_dofs(variance, [own, reference], [sample.dof, np.full(len(variance), estimate.dof)])


def _from_draws(sample: Sample, draws: Draws, u: float, coverage: Coverage, with_tau: bool) -> _Spread:
    deviations = draws.errors - draws.reference
    dark = 0.0
    if with_tau and draws.effects is not None:
        deviations += draws.effects
        dark = float(np.mean(draws.effects[: sample.n] ** 2))
    deviations -= deviations.mean(axis=1, keepdims=True)
    size = deviations.shape[1]
    dependent = np.any(sample.covariance[:, : sample.n], axis=1) & (not draws.independent)
    drawn = np.einsum("ij,ij->i", deviations, deviations) / (size - 1)
    variance = np.where(dependent, drawn, sample.variances + dark + u**2)
    rank = math.ceil(coverage_probability(coverage) * size) - 1
    np.abs(deviations, out=deviations).partition(rank, axis=1)
    return _Spread(variance, dark, np.full(len(variance), math.inf), deviations[:, rank])
