"""The weighted mean, with the result furthest from it dropped in turn until the rest are consistent."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from reportgen.analysis.consistency import chi_squared, chi_squared_test
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import Options, Step
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """It stops at two results, of which neither can be further than the other."""
    included = sample.included
    kept, steps, notes = np.ones(sample.n, dtype=bool), list[Step](), list[str]()
    while True:
        count, mean = int(kept.sum()), weighted(included, kept / included.variances)
        test = chi_squared_test(chi_squared(included.x[kept], included.variances[kept]), count - 1)
        limit = math.sqrt(1 + math.sqrt(8 / (count - 1)))
        step = Step(value=mean.value, u=mean.u, test=test, birge_limit=limit)
        passes = test.consistent if options.until == "chi-squared" else test.birge < limit
        if passes or count == 2:
            notes += ["The last two results still fail the test, and neither can be singled out."] * (not passes)
            used = np.flatnonzero(kept).tolist()
            return replace(mean, used=used, subtracts=True, steps=(*steps, step), notes=tuple(notes))
        # u²(D) = u² − u²(x_R), written so that a dominant weight loses no digits.
        weights = kept / included.variances
        others = (1 - np.eye(sample.n)) @ weights / weights.sum()
        scores = kept * (included.x - mean.value) / np.sqrt(included.variances * others)
        worst, second = np.argsort(-np.abs(scores).round(9), kind="stable")[:2]
        if math.isclose(abs(scores[worst]), abs(scores[second]), rel_tol=1e-9):
            labs = included.labs[worst], included.labs[second]
            notes.append(f"{labs[0]} was dropped, although {labs[1]} lay as far out: the data do not decide that.")
        steps.append(replace(step, dropped=included.labs[worst], En=float(scores[worst]) / 2))
        kept[worst] = False
