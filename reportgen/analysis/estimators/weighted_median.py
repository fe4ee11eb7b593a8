"""The median with weights 1/u², and uncertainties by Monte Carlo (Cox, Metrologia 39 (2002) 589, procedure B)."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.estimators.draws import propagate
from reportgen.analysis.records import Array, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The weights stay fixed while the values are drawn."""
    return propagate(sample, options, lambda values: weighted_median(values, 1 / sample.included.variances))


def weighted_median(values: Array, weights: Array) -> Array:
    """For each column, the value at which the weights reach half their sum; at exactly half, midway to the next.

    >>> weighted_median(np.array([[1.0], [2.0], [4.0]]), np.array([1.0, 1.0, 2.0])).tolist()
    [3.0]
    """
    order = np.argsort(values, axis=0)
    reached = np.cumsum(weights[order], axis=0) / weights.sum()
    middle = np.array([np.sum(reached < 0.5 + side, axis=0) for side in (-1e-12, 1e-12)])
    medians: Array = np.take_along_axis(values, np.take_along_axis(order, middle, axis=0), axis=0).mean(axis=0)
    return medians
