"""The mean weighted by 1/u² (Cox, Metrologia 39 (2002) 589, procedure A)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.coverage import welch_satterthwaite
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """Correlation leaves the weights as they are and enters the uncertainty."""
    return replace(weighted(sample.included, 1 / sample.included.variances), subtracts=True)


def weighted(sample: Sample, weights: Array, tau: float | None = None) -> Estimate:
    """A mean with any weights, and its uncertainty by the law of propagation. τ counts as exactly known."""
    weights = weights / weights.sum()
    terms = np.append(weights * (sample.covariance @ weights), (tau or 0.0) ** 2 * np.sum(weights**2))
    return Estimate(
        value=float(weights @ sample.x),
        u=math.sqrt(max(terms.sum(), 0.0)),
        dof=welch_satterthwaite(terms, np.append(sample.dof, math.inf)),
        tau=tau,
        weights=weights,
        propagated=True,
    )
