"""A reference value from outside the results, or the result of one laboratory."""

from __future__ import annotations

import math

import numpy as np

from reportgen.analysis.records import AnalysisError, Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """An outside value is independent of every result."""
    given = options.given
    if given is None:
        raise AnalysisError("The method 'given' needs a value with its uncertainty, or the laboratory that gives it.")
    if given.lab is None:
        if not (math.isfinite(given.value) and 0 <= given.u < math.inf and given.dof > 0):
            raise AnalysisError("A given value must be finite, its uncertainty not negative, its dof positive.")
        value = (given.value - sample.origin) / sample.scale
        return Estimate(value=value, u=given.u / sample.scale, dof=given.dof, used=())
    if given.lab not in sample.labs:
        raise AnalysisError(f"The reference value is the result of {given.lab}, which has no result.")
    i = sample.labs.index(given.lab)
    return Estimate(
        value=float(sample.x[i]),
        u=float(sample.u[i]),
        dof=float(sample.dof[i]),
        weights=np.eye(len(sample.labs))[i],
        used=(i,),
        propagated=True,
    )
