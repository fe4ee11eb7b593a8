"""The ways to a reference value. Each is one file with `estimate(sample, options)` and one line of `METHODS`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from reportgen.analysis.estimators import given, mean, weighted_mean
from reportgen.analysis.records import Options
from reportgen.analysis.sample import Estimate, Sample


@dataclass(frozen=True)
class Method:
    """An estimator and what it can do.

    `minimum`: the fewest included results for which it is defined. `advisable`: the fewest that it suits.
    `correlation`: it honours a covariance matrix. `random`: it uses seeded draws.
    `tau_in_doe`: its degrees of equivalence may include the dark uncertainty.
    """

    name: str
    title: str
    estimate: Callable[[Sample, Options], Estimate]
    minimum: int
    advisable: int
    correlation: bool = False
    random: bool = False
    tau_in_doe: bool = True


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method("weighted-mean", "weighted mean", weighted_mean.estimate, 1, 2, correlation=True),
        Method("mean", "arithmetic mean", mean.estimate, 2, 2, correlation=True),
        Method("given", "given value", given.estimate, 0, 0, correlation=True),
    )
}
