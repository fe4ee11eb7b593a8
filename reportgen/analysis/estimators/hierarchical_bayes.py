"""The hierarchical model with Gaussian effects (Koepke, Lafarge, Possolo and Toman, Metrologia 54 (2017) S34)."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.estimators.posterior import summarise
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """x_i ~ N(μ, τ² + σ_i²)."""
    return summarise(sample.included, _log_density)


def _log_density(deviation: Array, tau: Array, sigma: Array) -> Array:
    variance = tau**2 + sigma**2
    logs: Array = deviation**2 * (-0.5 / variance) - 0.5 * np.log(variance)
    return logs[..., None]
