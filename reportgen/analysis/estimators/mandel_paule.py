"""The dark uncertainty that makes the reduced χ² one (Paule and Mandel, J. Res. Natl. Bur. Stand. 87 (1982) 377)."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.estimators.dark import Model, best_mean, falling_root
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """τ is zero if χ² does not exceed N − 1. It cannot exceed the standard deviation of the results."""
    included = sample.included
    model, dof = Model.of(included), sample.n - 1
    if model.chi2(0.0) <= dof * (1 + 1e-12):
        return best_mean(included, 0.0)
    return best_mean(
        included, falling_root(lambda tau2: model.chi2(tau2) - dof, 0.0, float(np.var(included.x, ddof=1)))
    )
