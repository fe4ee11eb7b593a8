"""The posterior of a hierarchical model, x_i = μ + effect_i + error_i, by quadrature.

The priors are those of Koepke, Lafarge, Possolo and Toman, Metrologia 54 (2017) S34. Each integral is a trapezoidal
sum in a variable that makes its integrand smooth and quick to vanish at both ends.

Correlated results are first replaced, for each τ, by the independent combinations that stay nearest to each of them.
That is exact for Gaussian effects, and for any effects if all the results share the one error.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from statistics import median

import numpy as np

from reportgen.analysis.estimators.dark import without_common
from reportgen.analysis.least_squares import solve, whitening
from reportgen.analysis.records import Array
from reportgen.analysis.sample import Estimate, Sample

LogDensity = Callable[[Array, Array, Array], Array]
"""The log density of effect + error at (deviation, τ, σ), with a new last axis over equally probable shapes."""

_NEGLIGIBLE = 14.0  # in natural logarithms


@dataclass(frozen=True, eq=False)
class _Slices:
    """For each τ: the log likelihood integrated over μ, and the mean and standard deviation of μ."""

    evidence: Array
    mean: Array
    deviation: Array


def summarise(sample: Sample, log_density: LogDensity) -> Estimate:
    """The posterior mean and standard deviation of μ, and the mean of τ, the standard deviation of the effects."""
    sample, common = without_common(sample)
    scale, notes = _prior_scale(sample)
    sigmas = [_sigma_nodes(sample, i) for i in range(sample.n)]
    tau, log_prior = _tau_nodes(sample, scale)

    # A rough pass over every fourth τ finds where the posterior lies.
    rough = _locate(sample, sigmas, log_density, tau[::4])
    mass = rough.evidence + log_prior[::4]
    weighed = np.array([mass, mass + 2 * np.log(tau[::4])])
    found = np.flatnonzero(np.any(weighed > weighed.max(axis=1, keepdims=True) - _NEGLIGIBLE, axis=0))
    window = slice(max(4 * found[0] - 3, 0), 4 * found[-1] + 4)
    centre = np.interp(tau[window], tau[::4], rough.mean)
    width = np.interp(tau[window], tau[::4], rough.deviation)
    tau, log_prior = tau[window], log_prior[window]

    slices = _integrate(sample, sigmas, log_density, tau, centre, width, 61)
    mass = slices.evidence + log_prior
    weights = np.exp(mass - log_sum(mass, 0))
    value = float(weights @ slices.mean)
    tau2 = float(weights @ tau**2)
    sensitivities, neglected = _linearised(sample, tau2)
    return Estimate(
        value=value,
        u=math.sqrt(weights @ (slices.deviation**2 + (slices.mean - value) ** 2) + common),
        tau=float(weights @ tau),
        tau_rms=math.sqrt(tau2),
        sensitivities=sensitivities,
        neglected=neglected,
        notes=notes,
    )


def _linearised(sample: Sample, tau2: float) -> tuple[Array, Array]:
    """The weights of the least-squares mean, and each result's covariance with it through its own error and effect.

    The published u(D) leaves those covariances out. Errors that results share do not belong to them.
    """
    total = sample.covariance + tau2 * np.eye(sample.n)
    weights = solve(np.ones((sample.n, 1)), sample.x, total).gain[0]
    own = 1 / np.sum(whitening(total) ** 2, axis=0) - tau2 if sample.correlated else sample.variances
    return weights, np.maximum(weights, 0)[:, None] * np.column_stack([np.maximum(own, 0), np.full(sample.n, tau2)])


def _separated(sample: Sample, tau: Array) -> tuple[Array, Array, Array]:
    """For each τ (row): the independent combinations of the results, how each moves with μ, and the log Jacobian."""
    if not sample.correlated:
        return sample.x[None], np.ones((1, sample.n)), np.zeros(1)
    total = sample.covariance + tau[:, None, None] ** 2 * np.eye(sample.n)
    u = np.sqrt(np.diagonal(total, axis1=1, axis2=2))
    values, vectors = np.linalg.eigh(total / u[:, :, None] / u[:, None, :])
    turn = u[:, :, None] * ((vectors / np.sqrt(values)[:, None, :]) @ vectors.transpose(0, 2, 1)) / u[:, None, :]
    return turn @ sample.x, turn.sum(axis=2), -0.5 * np.log(values).sum(axis=1)


def log_sum(logs: Array, axis: int) -> Array:
    """The logarithm of a sum, from the logarithms of its terms."""
    if logs.shape[axis] == 1:
        return logs.squeeze(axis)
    top = logs.max(axis=axis, keepdims=True)
    total: Array = np.log(np.exp(np.maximum(logs - top, -100)).sum(axis=axis)) + top.squeeze(axis)
    return total


def _prior_scale(sample: Sample) -> tuple[float, tuple[str, ...]]:
    """The median of τ's half-Cauchy prior."""
    scale, typical = 1.4826 * float(median(np.abs(sample.x - median(sample.x)))), float(median(sample.u))
    if scale > 1e-9 * typical:
        return scale, ()
    return typical, ("Most of the values are equal, so the median uncertainty is the scale of the prior for τ.",)


def _tau_nodes(sample: Sample, scale: float) -> tuple[Array, Array]:
    """Values of τ, evenly spaced in its logarithm but thinning towards zero, with their log prior weights."""
    knee = min(scale, sample.u[1]) / math.sqrt(sample.n)
    reach = 1e6 * max(float(np.ptp(sample.x)), float(sample.u[-1]))
    t = np.arange(-2.6, math.log(reach / knee), min(0.3, 0.7 / math.sqrt(sample.n)))
    tau = knee * np.exp(t - np.exp(-t))
    return tau, np.log(tau * (1 + np.exp(-t))) - np.log1p((tau / scale) ** 2)


def _sigma_nodes(sample: Sample, i: int) -> tuple[Array, Array]:
    """Values of a laboratory's true standard deviation σ, with log weights from its prior and from ν·u²/σ² ~ χ²."""
    u, dof = sample.u[i], sample.dof[i]
    if dof > 1e6:
        return np.array([u]), np.zeros(1)
    t = np.arange(-20, 200) * min(0.35, 0.7 / math.sqrt(dof))
    sigma = u * np.exp(t)
    weights = (1 - dof) * t - dof / 2 * np.exp(-2 * t) - np.log1p((sigma / median(sample.u)) ** 2)
    weights -= weights.max()
    # A far-off value can be explained by an improbably large σ, if a large τ would cost the others more.
    distance = abs(sample.x[i] - median(sample.x))
    explains = (t > 0) & (sigma < 5 * distance) & (weights > -_NEGLIGIBLE - sample.n * math.log1p(distance / u))
    keep = (weights > -_NEGLIGIBLE) | explains
    return sigma[keep], weights[keep]


def _locate(sample: Sample, sigmas: list[tuple[Array, Array]], log_density: LogDensity, tau: Array) -> _Slices:
    """Move and stretch each τ's grid of μ until it fits. Heavy tails can put μ far from the weighted mean."""
    weights = 1 / (sample.variances + tau[:, None] ** 2)
    centre, width = weights @ sample.x / weights.sum(axis=1), weights.sum(axis=1) ** -0.5
    evidence = np.zeros(len(tau))
    moving = np.arange(len(tau))
    for _ in range(40):
        slices = _integrate(sample, sigmas, log_density, tau[moving], centre[moving], width[moving], 21)
        shift = np.abs(slices.mean - centre[moving])
        new_width = np.maximum(slices.deviation, np.maximum(shift, width[moving]) / 4)
        settled = (shift < width[moving]) & (np.abs(np.log(new_width / width[moving])) < 0.7)
        evidence[moving], centre[moving], width[moving] = slices.evidence, slices.mean, new_width
        moving = moving[~settled]
        if not moving.size:
            break
    return _Slices(evidence, centre, width)


def _integrate(
    sample: Sample,
    sigmas: list[tuple[Array, Array]],
    log_density: LogDensity,
    tau: Array,
    centre: Array,
    width: Array,
    count: int,
) -> _Slices:
    """Integrate over each σ, the shapes and μ. The `count` values of μ reach some forty widths from the centre."""
    t = np.linspace(-4, 4, count)
    mu = centre[:, None] + 1.5 * width[:, None] * np.sinh(t)
    values, designs, jacobian = _separated(sample, tau)
    logs = (np.log(width[:, None] * np.cosh(t)) + jacobian[:, None])[..., None]
    for x, design, (sigma, log_weights) in zip(values.T, designs.T, sigmas, strict=True):
        densities = log_density(x[:, None] - design[:, None] * mu, tau[:, None], sigma[:, None, None])
        logs = logs + log_sum(densities + log_weights[:, None, None, None], 0)
    logs = log_sum(logs, 2)
    top = logs.max(axis=1, keepdims=True)
    weights = np.exp(logs - top)
    total = weights.sum(axis=1)
    mean = np.sum(weights * mu, axis=1) / total
    variance = np.sum(weights * (mu - mean[:, None]) ** 2, axis=1) / total
    return _Slices(np.log(total) + top[:, 0], mean, np.sqrt(variance))
