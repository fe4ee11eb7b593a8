"""Huber's robust mean and standard deviation, by Algorithm A of ISO 13528."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.estimators.median import from_scatter, scaled_mad
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample

_MOST_ROUNDS = 10_000
_NO_MAD = "More than half of the results are equal, so Algorithm A starts from their standard deviation."


def estimate(sample: Sample, options: Options) -> Estimate:
    """The stated uncertainties play no part."""
    x = sample.included.x
    centre, mad = float(np.median(x)), scaled_mad(x)
    start = s = mad or float(np.std(x, ddof=1))
    for _ in range(_MOST_ROUNDS):
        clipped, before = np.clip(x, centre - 1.5 * s, centre + 1.5 * s), (centre, s)
        centre, s = float(clipped.mean()), 1.134 * float(np.std(clipped, ddof=1))
        if math.dist(before, (centre, s)) <= 1e-13 * start:
            break
    return from_scatter(sample, centre, s * (s > 1e-9 * start), 1.25, *[_NO_MAD] * (not mad))
