"""The dark uncertainty by restricted maximum likelihood (Harville, J. Am. Stat. Assoc. 72 (1977) 320)."""

from __future__ import annotations

import math
from functools import partial

import numpy as np

from reportgen.analysis.estimators.dark import Model, best_mean, falling_root
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """The likelihood can have several maxima, so all are found on a grid and the highest is taken."""
    included = sample.included
    model = Model.of(included)
    low, high = 1e-10 * model.variances.min(), 10 * (np.ptp(included.x) ** 2 + model.variances.max())
    grid = np.geomspace(low, high, math.ceil(3 * math.log(high / low)))
    slope = partial(_slope, model)
    rising = np.array([slope(tau2) > 0 for tau2 in grid])
    maxima = [falling_root(slope, grid[i], grid[i + 1]) for i in np.flatnonzero(rising[:-1] & ~rising[1:])]
    return best_mean(included, min(maxima if rising[0] else [0.0, *maxima], key=partial(_deviance, model)))


def _deviance(model: Model, tau2: float) -> float:
    """−2 times the restricted log-likelihood, but for a constant."""
    weights, _ = model.fit(tau2)
    return model.chi2(tau2) - float(np.log(weights).sum()) + math.log(weights @ model.design**2)


def _slope(model: Model, tau2: float) -> float:
    """Twice the derivative of the restricted log-likelihood with respect to τ²."""
    weights, residuals = model.fit(tau2)
    information = weights * model.design**2
    others = (1 - np.eye(len(weights))) @ information  # not a difference, which one dominant weight would ruin
    return float(np.sum((weights * residuals) ** 2) - weights @ others / information.sum())
