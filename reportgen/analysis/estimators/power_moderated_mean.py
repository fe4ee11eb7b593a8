"""The power-moderated mean of radionuclide metrology (Pommé and Keightley, Metrologia 52 (2015) S200)."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.estimators import mandel_paule
from reportgen.analysis.estimators.dark import without_common
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import AnalysisError, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """Between the arithmetic and the Mandel-Paule mean: the fewer the results, the less their uncertainties count."""
    (own, _), n = without_common(sample.included), sample.n
    tau = mandel_paule.estimate(sample, options).tau or 0.0
    power, variances = 2 - 3 / n, own.variances + tau**2
    typical = max(float(np.var(own.x, ddof=1)), n / float(np.sum(1 / variances)))
    g = (variances / typical) ** (-power / 2) / typical
    mean = weighted(sample.included, g, tau)
    # 1/Σg stands for the terms of independent results; what they share is propagated.
    shared = g @ (sample.included.covariance - np.diag(own.variances)) @ g / g.sum() ** 2
    if 1 / g.sum() + shared <= 0:
        raise AnalysisError("With the declared correlation this mean has a negative variance. Use 'mandel-paule'.")
    return replace(mean, u=math.sqrt(1 / g.sum() + shared), propagated=False)
