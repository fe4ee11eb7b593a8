"""The ways to a reference value. Each is one file with `estimate(sample, options)` and one line of `METHODS`.

What several share is in `draws` (seeded errors), `dark` (weights with a dark uncertainty) and `posterior` (quadrature).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from reportgen.analysis.estimators import (
    algorithm_a,
    dersimonian_laird,
    given,
    gls,
    hierarchical_bayes,
    hierarchical_laplace,
    linear_pool,
    mandel_paule,
    mean,
    median,
    power_moderated_mean,
    reml,
    weighted_mean,
    weighted_median,
)
from reportgen.analysis.estimators import cutoff_weighted_mean as cutoff
from reportgen.analysis.estimators import hierarchical_skew_student as skew_student
from reportgen.analysis.estimators import iterated_weighted_mean as iterated
from reportgen.analysis.estimators import largest_consistent_subset as subset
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
    correlation: bool = True
    random: bool = False
    tau_in_doe: bool = True


METHODS: dict[str, Method] = {
    method.name: method
    for method in (
        Method("weighted-mean", "weighted mean", weighted_mean.estimate, 1, 2),
        Method("mean", "arithmetic mean", mean.estimate, 2, 2),
        Method("given", "given value", given.estimate, 0, 0),
        Method("gls", "generalised least-squares mean", gls.estimate, 1, 2),
        Method("median", "median", median.estimate, 2, 3, random=True),
        Method("weighted-median", "weighted median", weighted_median.estimate, 2, 3, random=True),
        Method(
            "largest-consistent-subset",
            "weighted mean of the largest consistent subset",
            subset.estimate,
            2,
            3,
            correlation=False,
        ),
        Method("cutoff-weighted-mean", "weighted mean with cut-off", cutoff.estimate, 2, 3),
        Method("dersimonian-laird", "DerSimonian–Laird estimate", dersimonian_laird.estimate, 2, 3, random=True),
        Method("mandel-paule", "Mandel–Paule estimate", mandel_paule.estimate, 2, 3),
        Method("reml", "restricted maximum-likelihood estimate", reml.estimate, 2, 3),
        Method("power-moderated-mean", "power-moderated mean", power_moderated_mean.estimate, 2, 2, tau_in_doe=False),
        Method("hierarchical-bayes", "hierarchical Gaussian estimate", hierarchical_bayes.estimate, 3, 3),
        Method("hierarchical-laplace", "hierarchical Laplace estimate", hierarchical_laplace.estimate, 3, 3),
        Method("hierarchical-skew-student", "hierarchical skew-Student estimate", skew_student.estimate, 3, 4),
        Method("linear-pool", "linear pool", linear_pool.estimate, 2, 2, correlation=False, random=True),
        Method("algorithm-a", "robust mean (Algorithm A)", algorithm_a.estimate, 3, 5, correlation=False),
        Method("iterated-weighted-mean", "iterated weighted mean", iterated.estimate, 2, 3, correlation=False),
    )
}
