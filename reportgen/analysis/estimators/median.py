"""The median. Its uncertainty is by Monte Carlo (Cox, Metrologia 39 (2002) 589, procedure B), from the median absolute
deviation, or agreed."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.estimators.draws import propagate
from reportgen.analysis.records import AnalysisError, Array, Options
from reportgen.analysis.sample import Estimate, Sample

_NO_SCATTER = "So many results are equal that their scatter gives the reference value no uncertainty."


def estimate(sample: Sample, options: Options) -> Estimate:
    """The value is the median of the results themselves, so that it does not depend on the seed."""
    x = sample.included.x
    if options.agreed_u is not None:
        _require_independence(sample)
        return Estimate(value=float(np.median(x)), u=options.agreed_u / sample.scale)
    if options.uncertainty == "mad":
        return from_scatter(sample, float(np.median(x)), scaled_mad(x), math.sqrt(math.pi / 2))
    middle = slice((sample.n - 1) // 2, sample.n // 2 + 1)
    return propagate(sample, options, lambda values: np.sort(values, axis=0)[middle].mean(axis=0))


def scaled_mad(x: Array) -> float:
    """The median absolute deviation, as an estimate of a Gaussian standard deviation."""
    return 1.483 * float(np.median(np.abs(x - np.median(x))))


def from_scatter(sample: Sample, value: float, s: float, factor: float, *notes: str) -> Estimate:
    """A robust estimate with u = factor·s/√N, which is taken as independent of every result."""
    _require_independence(sample)
    return Estimate(value=value, u=factor * s / math.sqrt(sample.n), spread=s, notes=(*notes, *[_NO_SCATTER] * (not s)))


def _require_independence(sample: Sample) -> None:
    if sample.correlated:
        raise AnalysisError(
            "This uncertainty of the reference value takes the results as independent, and they are correlated. "
            "Use the median with its uncertainty from random draws, or 'gls'."
        )
