"""The generalised least-squares mean: the most precise linear mean of correlated results."""

from __future__ import annotations

from dataclasses import replace

from reportgen.analysis.estimators.dark import best_mean
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


def estimate(sample: Sample, options: Options) -> Estimate:
    """Weights V⁻¹1/(1ᵀV⁻¹1). Without correlation this is the weighted mean."""
    return replace(best_mean(sample.included, None), subtracts=True)
