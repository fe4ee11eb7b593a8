"""The weighted mean with cut-off, as used in photometry and radiometry (CCPR-G2)."""

from __future__ import annotations

from dataclasses import replace
from statistics import median

import numpy as np

from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The cut-off limits the weights. The stated uncertainties are the ones propagated."""
    u = sample.included.u
    cutoff = float(u[u <= median(u) * (1 + 1e-12)].mean())
    return replace(weighted(sample.included, np.maximum(u, cutoff) ** -2), cutoff=cutoff)
