"""DerSimonian and Laird's mean (Control. Clin. Trials 7 (1986) 177), with uncertainties by parametric bootstrap.

The bootstrap is that of Koepke, Lafarge, Possolo and Toman, Metrologia 54 (2017) S34. Correlated results are
turned onto the principal axes of their covariance, where they are independent and each has the same τ.
"""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.estimators.dark import Model, best_mean
from reportgen.analysis.estimators.draws import gaussian_errors, streams
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Draws, Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """All the simulated comparisons are evaluated at once, as columns of one array."""
    model = Model.of(sample.included)
    (value,), (tau2,) = fit(model.y[:, None], 1 / model.variances[:, None], model.design)
    errors, effects, drawn_weights = simulate(sample, options)
    drawn = errors[: sample.n] + effects[: sample.n]
    reference, _ = fit(drawn if model.axes is None else model.axes.T @ drawn, drawn_weights, model.design)
    return Estimate(
        value=float(value),
        u=float(np.std(reference, ddof=1)),
        tau=math.sqrt(tau2),
        weights=best_mean(sample.included, tau2).weights,
        draws=Draws(reference=reference, errors=errors, effects=effects),
    )


def simulate(sample: Sample, options: Options) -> tuple[Array, Array, Array]:
    """Comparisons whose true value is zero: everyone's errors and effects, and the included results' 1/u².

    The uncertainties of correlated results are not drawn anew.
    """
    (for_tau, for_effects, for_errors, for_weights), size = streams(options, 4)
    model, errors = Model.of(sample.included), gaussian_errors(sample, for_errors, size)
    effects = np.sqrt(_draw_tau2(model, for_tau, size)) * for_effects.standard_normal(errors.shape)
    weights = _draw_weights(sample.included, for_weights, size) if model.axes is None else 1 / model.variances[:, None]
    return errors, effects, weights


def fit(values: Array, weights: Array, design: Array | None = None) -> tuple[Array, Array]:
    """The mean and τ² of each column of values, given the weights 1/u². The expected values are `design` times it."""
    a = np.ones((len(values), 1)) if design is None else design[:, None]
    information = weights * a**2
    total = information.sum(axis=0)
    q = np.sum(weights * (values - a * np.sum(weights * a * values, axis=0) / total) ** 2, axis=0)
    # S₁ − S₂/S₁ as a sum of positive terms, which one dominant weight does not ruin.
    pairs = weights[1:] * np.cumsum(information[:-1], axis=0) + information[1:] * np.cumsum(weights[:-1], axis=0)
    tau2 = np.maximum(q - (len(values) - 1), 0) / (pairs.sum(axis=0) / total)
    adjusted = weights * a / (1 + tau2 * weights)
    return np.sum(adjusted * values, axis=0) / np.sum(adjusted * a, axis=0), tau2


def _draw_tau2(model: Model, generator: np.random.Generator, size: int) -> Array:
    """τ² from a gamma distribution with the mean and variance of Q (Biggerstaff and Tweedie, Stat. Med. 16 (1997) 753).

    With Q = xᵀPx, the trace of P is S₁ − S₂/S₁ and the trace of P² is S₂ − 2S₃/S₁ + S₂²/S₁².
    """
    weights, dof = 1 / model.variances, len(model.y) - 1
    information = weights * model.design**2
    form = -np.outer(weights * model.design, weights * model.design) / information.sum()
    np.fill_diagonal(form, weights * ((1 - np.eye(dof + 1)) @ information) / information.sum())
    q, c = model.chi2(0.0), np.trace(form)
    if q < 1e-6:  # equal values: the variance below would be lost in rounding, and Q stays below N − 1
        return np.zeros(size)
    moment = (q - dof) / c
    variance = 2 * dof + 4 * c * moment + 2 * np.sum(form**2) * moment**2
    drawn: Array = np.maximum(generator.gamma(q**2 / variance, variance / q, size) - dof, 0) / c
    return drawn


def _draw_weights(sample: Sample, generator: np.random.Generator, size: int) -> Array:
    """1/u², with each u of finite degrees of freedom scaled by √(ν/χ²)."""
    weights = np.repeat(1 / sample.variances[:, None], size, axis=1)
    for i in np.flatnonzero(np.isfinite(sample.dof)):
        weights[i] *= generator.chisquare(sample.dof[i], size) / sample.dof[i]
    return weights
