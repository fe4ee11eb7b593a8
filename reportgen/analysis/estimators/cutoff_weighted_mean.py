"""The weighted mean with cut-off, as used in photometry and radiometry."""

from __future__ import annotations

from dataclasses import replace
from statistics import median

import numpy as np

from reportgen.analysis.estimators import mandel_paule
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The cut-off limits the weights. The stated uncertainties are the ones propagated.

    With `cutoff` or `dark` among the options, it acts on a laboratory's own uncertainty, before that of transfer.
    """
    included = sample.included
    own = included.u if options.cutoff is None and options.dark is None else included.u_own
    if options.cutoff is None or options.cutoff == "median":
        cutoff = float(own[own <= median(own) * (1 + 1e-12)].mean())
    else:
        cutoff = options.cutoff / sample.scale
    raised = np.maximum(own, cutoff) ** 2 - own**2
    tau = None
    if options.dark:
        tau = mandel_paule.estimate(replace(included, covariance=included.covariance + np.diag(raised)), options).tau
    return replace(weighted(included, 1 / (included.variances + raised + (tau or 0.0) ** 2), tau), cutoff=cutoff)
