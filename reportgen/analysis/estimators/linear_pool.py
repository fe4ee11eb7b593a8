"""The equal mixture of the laboratories' distributions (Stone, Ann. Math. Stat. 32 (1961) 1339)."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.estimators.draws import streams
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Draws, Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The mixture's mean and standard deviation are exact. Only the intervals need draws."""
    included = sample.included
    (for_pool, for_errors), size = streams(options, 2)
    chosen = np.arange(size) % sample.n
    pool = included.x[chosen] + _errors(included, for_pool, size)[chosen, np.arange(size)]
    return Estimate(
        value=float(included.x.mean()),
        u=math.sqrt(np.var(included.x) + included.variances.mean()),
        weights=np.full(sample.n, 1 / sample.n),
        draws=Draws(reference=pool, errors=_errors(sample, for_errors, size), independent=True),
    )


def _errors(sample: Sample, generator: np.random.Generator, size: int) -> Array:
    """Student's t scaled to a standard deviation of u. With ν ≤ 2 it has none, and a Gaussian stands in."""
    rows = [
        generator.standard_t(dof, size) * math.sqrt(1 - 2 / dof) if 2 < dof < math.inf else generator.normal(size=size)
        for dof in sample.dof
    ]
    return sample.u[:, None] * np.array(rows)
