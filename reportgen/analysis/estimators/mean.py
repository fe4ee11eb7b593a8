"""The arithmetic mean, with its uncertainty from the scatter of the results, or propagated from theirs."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.coverage import welch_satterthwaite
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import AnalysisError, Options
from reportgen.analysis.sample import Estimate, Sample

NO_SCATTER = "The results are all equal, so their scatter gives the mean no uncertainty. The weighted mean avoids this."


def estimate(sample: Sample, options: Options) -> Estimate:
    """u² = s²/N. The scatter does not show what results share: it falls short by their mean covariance."""
    included, n = sample.included, sample.n
    if options.uncertainty == "propagated":
        return weighted(included, np.ones(n))
    scatter = float(np.var(included.x, ddof=1)) / n
    shared = float(np.triu(included.covariance, 1).sum()) / math.comb(n, 2)
    if scatter + shared < 0:
        raise AnalysisError("With the declared correlation the arithmetic mean has a negative variance. Use 'gls'.")
    return Estimate(
        value=float(included.x.mean()),
        u=math.sqrt(scatter + shared),
        dof=welch_satterthwaite([scatter, shared], [n - 1, math.inf]) if shared else float(n - 1),
        weights=np.full(n, 1 / n),
        notes=() if scatter else (NO_SCATTER,),
    )
