"""The quadrature against plain, dense grids built from scipy's distributions."""

import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from reportgen.analysis import evaluate
from tests.analysis.samples import PCB, PCB_U, each, results

X = np.array([-0.6, -0.2, 0.0, 0.1, 0.5, 1.4, 3.9])
U = np.array([0.3, 0.5, 0.3, 0.4, 0.6, 0.3, 0.5])


def summary(likelihood, mu, tau, x):
    """Mean and standard deviation of μ and mean of τ, from a likelihood on even steps of ln τ (rows) and μ."""
    weights = likelihood * (tau * stats.halfcauchy.pdf(tau, scale=1.4826 * stats.median_abs_deviation(x)))[:, None]
    weights /= weights.sum()
    mean = weights.sum(0) @ mu
    return mean, math.sqrt(weights.sum(0) @ (mu - mean) ** 2), weights.sum(1) @ tau


def skew_student(slant, dof):
    """The distribution function with mean 0 and variance 1, by summing Azzalini and Capitanio's density."""
    z = np.sinh(np.linspace(-7, 7, 20_001))
    mass = stats.t.pdf(z, dof) * stats.t.cdf(slant * z * np.sqrt((dof + 1) / (dof + z**2)), dof + 1) * np.gradient(z)
    mass /= mass.sum()
    z -= mass @ z
    return lambda at: np.interp(at, z / math.sqrt(mass @ z**2), np.cumsum(mass) - mass / 2)


@pytest.mark.parametrize("method", ["hierarchical-bayes", "hierarchical-laplace", "hierarchical-skew-student"])
def test_each_distribution_of_effects_agrees_with_a_numerical_convolution(method):
    if method == "hierarchical-skew-student":
        shapes = [skew_student(s * a, dof) for s, a, dof in product((1, -1), (0.5, 2, 3.5, 6), (5, 10, 20))]
    else:
        shapes = [stats.norm.cdf if method == "hierarchical-bayes" else stats.laplace(scale=0.5**0.5).cdf]
    mu, tau, edges = np.linspace(-14, 16, 301), np.geomspace(0.05, 40, 60), np.linspace(-20, 20, 1601)
    errors = stats.norm.pdf(X[:, None, None] - mu, (edges[1:] + edges[:-1])[:, None] / 2, U[:, None, None])
    likelihood = sum(np.prod(np.diff(cdf(edges / tau[:, None])) @ errors, axis=0) for cdf in shapes)
    reference = evaluate(results(X, U), method).reference
    assert (reference.value, reference.u, reference.tau) == approx(summary(likelihood, mu, tau, X), abs=2e-3)


@pytest.mark.parametrize(("last", "dof"), [(3.9, 1), (3.9, 8), (300, 2), (0.2, 4)])
def test_finite_degrees_of_freedom_agree_with_a_dense_grid_even_for_a_wild_value(last, dof):
    x = np.append(X[:-1], last)
    t = np.linspace(-8, 8, 241)
    mu, tau, sigma = 0.3 * np.sinh(t), np.geomspace(1e-4, 3e3, 90), np.geomspace(0.02, 1e4, 70)[:, None, None]
    likelihood = np.cosh(t)
    for value, u in zip(x, U, strict=True):
        weights = stats.gamma.pdf(u**2, dof / 2, scale=2 * sigma**2 / dof) * stats.halfcauchy.pdf(sigma, 0, 0.4) * sigma
        likelihood = likelihood * np.sum(weights * stats.norm.pdf(value, mu, np.hypot(tau[:, None], sigma)), axis=0)
    expected = summary(likelihood, mu, tau, x)
    reference = evaluate(results(x, U, [dof] * 7), "hierarchical-bayes").reference
    assert (reference.value, reference.u, reference.tau) == approx(expected, abs=2e-3 * expected[1])


def test_degrees_of_equivalence_have_the_variance_of_a_predicted_result():
    evaluation = evaluate(PCB, "hierarchical-bayes")
    reference = evaluation.reference
    assert reference.tau_rms > reference.tau
    assert each(evaluation, "u") == approx(np.sqrt(np.square(PCB_U) + reference.tau_rms**2 + reference.u**2))
    assert each(evaluation, "U_without_tau") == approx(2 * np.hypot(PCB_U, reference.u))
