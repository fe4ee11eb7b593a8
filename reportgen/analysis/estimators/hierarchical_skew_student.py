"""The hierarchical model with skew-Student effects (Azzalini and Capitanio, J. R. Stat. Soc. B 65 (2003) 367)."""

from __future__ import annotations

import math
from functools import cache

import numpy as np
from numpy.typing import NDArray

from reportgen.analysis.estimators.posterior import log_sum, summarise
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample

# The prior on the shape: each slant, of either sign, with each number of degrees of freedom is equally probable.
SLANTS = (0.5, 2.0, 3.5, 6.0)
TAIL_DOFS = (5.0, 10.0, 20.0)

_POSITIONS = np.linspace(-6, 6, 241)  # asinh of the deviation in units of √(τ² + σ²)
_RATIOS = np.linspace(-5, 4, 37)  # ln(τ/σ)


def estimate(sample: Sample, options: Options) -> Estimate:
    """The effects have mean zero and standard deviation τ, so μ is the mean of the laboratories' distribution."""
    return summarise(sample.included, _log_density)


def _log_density(deviation: Array, tau: Array, sigma: Array) -> Array:
    """Interpolate in the table. Beyond its last position the tails are power laws, which are straight lines in it."""
    table, total = _table(), np.hypot(tau, sigma)
    row, down = _cell(np.clip(np.log(tau / sigma), _RATIOS[0], _RATIOS[-1]), _RATIOS)
    column, across = _cell(np.arcsinh(deviation / total), _POSITIONS)
    upper, lower = ((1 - across) * table[r, column] + across * table[r, column + 1] for r in (row, row + 1))
    logs: Array = (1 - down) * upper + down * lower - np.log(total)[..., None]
    return logs


def _cell(values: Array, grid: Array) -> tuple[NDArray[np.intp], Array]:
    steps = (values - grid[0]) / (grid[1] - grid[0])
    index = np.clip(steps, 0, len(grid) - 2).astype(np.intp)
    return index, (steps - index)[..., None]


@cache
def _table() -> Array:
    """The log density of effect + error, scaled to unit variance, by ratio, position and shape."""
    right = np.stack([_convolution(slant, dof) for slant in SLANTS for dof in TAIL_DOFS], axis=-1)
    return np.concatenate([right, right[:, ::-1]], axis=-1)


def _convolution(slant: float, dof: float) -> Array:
    """A skew-Student is a mixture of skew-Gaussians of different scales, and each stays one when an error is added."""
    from scipy.special import log_ndtr

    delta = slant / math.hypot(1, slant)
    mean = delta * math.sqrt(dof / math.pi) * math.gamma((dof - 1) / 2) / math.gamma(dof / 2)
    sigma = 1 / np.hypot(1, np.exp(_RATIOS))[:, None]
    scale = sigma * np.exp(_RATIOS)[:, None] / math.sqrt(dof / (dof - 2) - mean**2)
    t = np.arange(-1.4, 12, 0.8 / math.sqrt(dof))[:, None, None]
    log_weights = -dof * (t + np.exp(-2 * t) / 2)
    stretched = scale * np.exp(t)
    total = np.hypot(stretched, sigma)
    lean = delta * stretched / total
    z = (np.sinh(_POSITIONS) + mean * scale) / total
    logs = log_ndtr(z * lean / np.sqrt(1 - lean**2)) - z**2 / 2 - np.log(total)
    return log_sum(logs + log_weights, 0) - log_sum(log_weights, 0)
