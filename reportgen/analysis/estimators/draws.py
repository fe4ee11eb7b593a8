"""Seeded random draws, with a laboratory to a row and a simulated comparison to a column."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Draws, Estimate, Sample

DRAWS = 10_000


def streams(options: Options, count: int) -> tuple[list[np.random.Generator], int]:
    """Independent generators and the number of draws.

    With a generator for each purpose, and the included rows first, an excluded result cannot move the reference value.
    """
    return np.random.default_rng(options.seed).spawn(count), options.draws or DRAWS


def gaussian_errors(sample: Sample, generator: np.random.Generator, size: int) -> Array:
    """Errors with the sample's covariance."""
    normal = generator.standard_normal((len(sample.labs), size))
    return _triangular_root(sample.covariance) @ normal if sample.correlated else sample.u[:, None] * normal


def propagate(sample: Sample, options: Options, statistic: Callable[[Array], Array]) -> Estimate:
    """A statistic of the included results, and its uncertainty from drawing each about its value (JCGM 101:2008)."""
    (generator,), size = streams(options, 1)
    errors = gaussian_errors(sample, generator, size)
    values = sample.included.x[:, None]
    reference = statistic(values + errors[: sample.n])
    return Estimate(
        value=float(statistic(values)[0]),
        u=float(np.std(reference, ddof=1)),
        sensitivities=_sensitivities(sample.included, errors[: sample.n], reference),
        draws=Draws(reference=reference, errors=errors),
    )


def _sensitivities(sample: Sample, errors: Array, reference: Array) -> Array:
    """The weights of the mean that follows the drawn statistic best, and so has its covariances with the results.

    They add up to 1, as an error common to all moves the statistic with it; the most precise results take up the noise.
    """
    standard = errors / sample.u[:, None]
    weights = np.linalg.lstsq(standard @ standard.T, standard @ (reference - reference.mean()))[0] / sample.u
    balanced: Array = weights + (1 - weights.sum()) / sample.variances / np.sum(1 / sample.variances)
    return balanced


def _triangular_root(covariance: Array) -> Array:
    """Cholesky's factor, also for the singular matrix of fully correlated results, which numpy refuses."""
    root = np.zeros_like(covariance)
    for j in range(len(root)):
        column = covariance[j:, j] - root[j:, :j] @ root[j, :j]
        if column[0] > 1e-12 * covariance[j, j]:
            root[j:, j] = column / np.sqrt(column[0])
    return root
