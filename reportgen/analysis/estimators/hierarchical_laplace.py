"""The hierarchical model with Laplace effects (Rukhin and Possolo, Comput. Stat. Data Anal. 55 (2011) 1815)."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.estimators.posterior import summarise
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The effects have standard deviation τ, so their Laplace scale is τ/√2."""
    return summarise(sample.included, _log_density)


def _log_density(deviation: Array, tau: Array, sigma: Array) -> Array:
    """The convolution of a Laplace and a Gaussian density, in two forms so that neither overflows."""
    from scipy.special import erfc, erfcx

    z, ratio = np.abs(deviation) / (sigma * math.sqrt(2)), sigma / tau
    near, far = ratio - z, erfcx(ratio + z)
    core = np.log(erfcx(np.abs(near)) + far) - z**2
    tail = np.log(erfc(np.minimum(near, 0)) + far * np.exp(-(near**2))) + ratio * (ratio - 2 * z)
    logs: Array = np.where(near > 0, core, tail) - np.log(tau)
    return logs[..., None]
