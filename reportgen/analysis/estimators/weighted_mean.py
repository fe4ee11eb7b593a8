"""The mean weighted by 1/u² (Cox, Metrologia 39 (2002) 589, procedure A)."""

from __future__ import annotations

import math
from dataclasses import replace

from reportgen.analysis.error_model import combination, error
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """Correlation leaves the weights as they are and enters the uncertainty."""
    return replace(weighted(sample.included, 1 / sample.included.variances), subtracts=True)


def weighted(sample: Sample, weights: Array, tau: float | None = None) -> Estimate:
    """A mean with any weights, and its uncertainty by the law of propagation. τ counts as exactly known."""
    weights = weights / weights.sum()
    mean = combination(weights, sample.errors) + error("dark effects", (tau or 0.0) * math.hypot(*weights))
    return Estimate(
        value=float(weights @ sample.x),
        u=mean.u,
        dof=mean.dof,
        tau=tau,
        weights=weights,
        propagated=True,
    )
