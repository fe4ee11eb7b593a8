"""The median, with uncertainties by Monte Carlo (Cox, Metrologia 39 (2002) 589, procedure B)."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.estimators.draws import propagate
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The value is the median of the results themselves, so that it does not depend on the seed."""
    middle = slice((sample.n - 1) // 2, sample.n // 2 + 1)
    return propagate(sample, options, lambda values: np.sort(values, axis=0)[middle].mean(axis=0))
