"""The power-moderated mean of radionuclide metrology (Pommé and Keightley, Metrologia 52 (2015) S200)."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.estimators import mandel_paule
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """Between the arithmetic and the Mandel-Paule mean: the fewer the results, the less their uncertainties count."""
    included, n = sample.included, sample.n
    start = mandel_paule.estimate(sample, options)
    power = 2 - 3 / n
    typical = max(float(np.var(included.x, ddof=1)), n * start.u**2)
    weights = ((included.variances + (start.tau or 0.0) ** 2) / typical) ** (-power / 2) / typical
    return replace(weighted(included, weights, start.tau), u=float(weights.sum() ** -0.5), propagated=False)
