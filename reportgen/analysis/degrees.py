"""Unilateral and pairwise degrees of equivalence, by the same rules whichever estimator ran."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from reportgen.analysis.coverage import coverage_factors, coverage_probability, effective_dofs
from reportgen.analysis.records import AnalysisError, Array, Coverage, DegreeOfEquivalence, Pairs, Term
from reportgen.analysis.sample import Draws, Estimate, Sample
from reportgen.record import record


@record(eq=False)
class _Spread:
    """For every laboratory: u²(D), two of its terms, its degrees of freedom, and U."""

    variance: Array
    dark: float
    covariance: Array
    dof: Array
    U: Array


def unilateral(
    sample: Sample, estimate: Estimate, coverage: Coverage, with_tau: bool
) -> dict[str, DegreeOfEquivalence]:
    """Each laboratory against the reference value: u²(D) = u_i² + τ² + u²(x_R) − 2·cov(x_i, x_R)."""
    without = _spread(sample, estimate, coverage, with_tau=False)
    widened = _spread(sample, estimate, coverage, with_tau=True) if estimate.tau else without
    shown = widened if with_tau else without
    used = set(range(sample.n) if estimate.used is None else estimate.used)
    scale = sample.scale
    degrees = {}
    for i, lab in enumerate(sample.labs):
        terms = {
            "result": sample.variances[i],
            "dark uncertainty": shown.dark,
            "reference value": estimate.u**2,
            "covariance": shown.covariance[i],
        }
        degrees[lab] = DegreeOfEquivalence(
            D=float(sample.x[i] - estimate.value) * scale,
            u=math.sqrt(shown.variance[i]) * scale,
            U=float(shown.U[i]) * scale,
            dof=float(shown.dof[i]),
            in_reference=i in used,
            weight=float(estimate.weights[i]) if estimate.weights is not None and i in used else None,
            terms=tuple(Term(name, float(variance) * scale**2) for name, variance in terms.items() if variance),
            U_with_tau=float(widened.U[i]) * scale if estimate.tau else None,
            U_without_tau=float(without.U[i]) * scale if estimate.tau else None,
        )
    return degrees


def pairwise(sample: Sample, labs: Sequence[str], values: Array, coverage: Coverage, tau: float = 0.0) -> Pairs:
    """Each laboratory against each other: u² = u_i² + u_j² − 2·cov + 2τ², with τ on the sample's scale."""
    position = {lab: i for i, lab in enumerate(sample.labs)}
    order = [position[lab] for lab in labs]
    covariance = sample.covariance[np.ix_(order, order)]
    own = np.diag(covariance)[:, None] - covariance
    variance = np.maximum(own + own.T + 2 * tau**2, 0)
    np.fill_diagonal(variance, 0)
    dofs = np.broadcast_to(sample.dof[order][:, None], own.shape)
    factors = coverage_factors(coverage, effective_dofs(variance, [own, own.T], [dofs, dofs.T]))
    return Pairs(tuple(labs), values[:, None] - values, factors * np.sqrt(variance) * sample.scale)


def _spread(sample: Sample, estimate: Estimate, coverage: Coverage, with_tau: bool) -> _Spread:
    if estimate.draws is not None:
        return _from_draws(sample, estimate.draws, estimate.u, coverage, with_tau)
    count = len(sample.labs)
    weights = np.zeros(count)
    if estimate.weights is not None:
        weights[: len(estimate.weights)] = estimate.weights
    tau2 = (estimate.tau_rms or estimate.tau or 0.0) ** 2
    dark = tau2 if with_tau else 0.0
    reference = np.full(count, estimate.u**2)
    measured = -2 * sample.covariance @ weights
    covariance = measured - 2 * dark * weights
    if estimate.propagated:
        variance = _propagate(sample, weights, tau2, with_tau)
    else:
        variance = (sample.variances + covariance + dark) + reference
    if np.any(variance < -1e-9 * sample.variances):
        raise AnalysisError("With the declared correlation this method gives a negative variance. Use 'gls'.")
    variance = np.maximum(variance, 0)
    if estimate.subtracts:
        reference[weights != 0] *= -1
    own = variance - reference - dark * (1 - 2 * weights)
    dof = effective_dofs(variance, [own, reference], [sample.dof, np.full(count, estimate.dof)])
    return _Spread(variance, dark, covariance, dof, coverage_factors(coverage, dof) * np.sqrt(variance))


def _propagate(sample: Sample, weights: Array, tau2: float, with_tau: bool) -> Array:
    """u²(D) as a quadratic form, which keeps its digits where one weight is nearly 1."""
    count = len(weights)
    contrasts = -np.tile(weights, (count, 1))
    np.fill_diagonal(contrasts, 0)
    np.fill_diagonal(contrasts, -contrasts.sum(axis=1))
    dark = np.sum(contrasts**2, axis=1) if with_tau else np.sum(weights**2)
    variance: Array = np.sum((contrasts @ sample.covariance) * contrasts, axis=1) + tau2 * dark
    return variance


def _from_draws(sample: Sample, draws: Draws, u: float, coverage: Coverage, with_tau: bool) -> _Spread:
    deviations = draws.errors - draws.reference
    dark = 0.0
    if with_tau and draws.effects is not None:
        deviations += draws.effects
        dark = float(np.mean(draws.effects[: sample.n] ** 2))
    deviations -= deviations.mean(axis=1, keepdims=True)
    size = deviations.shape[1]
    uncorrelated = sample.variances + dark + u**2
    dependent = np.any(sample.covariance[:, : sample.n], axis=1) & (not draws.independent)
    variance = np.where(dependent, np.einsum("ij,ij->i", deviations, deviations) / (size - 1), uncorrelated)
    rank = math.ceil(coverage_probability(coverage) * size) - 1
    np.abs(deviations, out=deviations).partition(rank, axis=1)
    return _Spread(variance, dark, variance - uncorrelated, np.full(len(variance), math.inf), deviations[:, rank])
