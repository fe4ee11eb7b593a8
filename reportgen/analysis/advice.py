"""Tests of homogeneity, shape and symmetry, and the method to which the NIST Decision Tree leads from them.

Possolo, Koepke, Newton and Winchester, J. Res. Natl. Inst. Stand. Technol. 126 (2021) 126007.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist, median

import numpy as np

from reportgen.analysis.consistency import consistency_of
from reportgen.analysis.records import Array, Result
from reportgen.analysis.sample import prepare


@dataclass(frozen=True)
class Outcome:
    """A test's statistic and p-value, and the level below which it fails."""

    statistic: float
    p: float
    level: float = 0.05

    @property
    def passed(self) -> bool:
        """Whether the hypothesis stands."""
        return self.p >= self.level


@dataclass(frozen=True, kw_only=True)
class Advice:
    """The tests on the `count` included results, and the advised key of `METHODS`.

    A test that the results do not allow is None, and counts as passed. With fewer than three there is no `method`.
    `reason` and `caveat` are whole sentences; the caveat may be empty.
    """

    count: int
    homogeneity: Outcome | None
    shape: Outcome | None
    symmetry: Outcome | None
    method: str | None
    reason: str
    caveat: str = ""


def advise(results: Sequence[Result], covariance: Array | None = None) -> Advice:
    """Follow the tree. It only advises: nothing else acts on it.

    >>> advise([Result("A", 1.0, 0.2), Result("B", 1.1, 0.2), Result("C", 1.3, 0.2)]).method
    'dersimonian-laird'
    """
    sample = prepare(results, covariance)
    included = sample.included
    test = consistency_of(included)
    homogeneity = Outcome(test.chi2, test.p, 0.10) if test else None
    shape = shapiro_wilk((included.x - median(included.x)) / included.u) if test else None
    symmetry = miao_gel_gastwirth(included.x)
    if sample.n < 3:
        method, reason = None, "The decision tree needs at least three results."
    elif homogeneity is None:
        method, reason = None, "The decision tree cannot test results that are exact or fully correlated."
    else:
        method, reason = _leaf(homogeneity.passed, shape, symmetry)
    caveat = ""
    if method and sample.correlated:
        able = "generalised least squares" if homogeneity and homogeneity.passed else "restricted maximum likelihood"
        caveat = f"The decision tree assumes independent results, and these are correlated; {able} allows for that."
    return Advice(
        count=sample.n,
        homogeneity=homogeneity,
        shape=shape,
        symmetry=symmetry,
        method=method,
        reason=reason,
        caveat=caveat,
    )


def _leaf(homogeneous: bool, shape: Outcome | None, symmetry: Outcome | None) -> tuple[str, str]:
    gaussian = shape is None or shape.passed
    if homogeneous and gaussian:
        return "dersimonian-laird", "The results are homogeneous, and nothing speaks against a Gaussian shape."
    if homogeneous:
        return "weighted-median", "The results are homogeneous, but their shape is not Gaussian."
    if symmetry and not symmetry.passed:
        return "hierarchical-skew-student", "The results are not homogeneous, and their distribution is skewed."
    if gaussian:
        return "hierarchical-bayes", "The results are not homogeneous, but nothing speaks against a Gaussian shape."
    return "hierarchical-laplace", "The results are neither homogeneous nor Gaussian, but show no significant skew."


def miao_gel_gastwirth(values: Array) -> Outcome | None:
    """The two-sided test of symmetry about an unknown median (Miao, Gel and Gastwirth, 2006), with its asymptotic p.

    Three values cannot fail it, whatever they are, so it needs four.
    """
    if len(values) < 4 or np.ptp(values) == 0:
        return None
    deviations = values - median(values)
    spread = math.sqrt(math.pi / 2) * np.abs(deviations).mean()
    statistic = float(deviations.mean() / spread) * math.sqrt(len(values) / (math.pi / 2 - 1))
    return Outcome(statistic, math.erfc(abs(statistic) / math.sqrt(2)))


def shapiro_wilk(values: Array) -> Outcome | None:
    """The test of Gaussian shape in Royston's approximation (Appl. Stat. 44 (1995) 547).

    scipy.stats has it too, but takes longer to import than a draft takes to analyse.
    """
    n = len(values)
    if n < 3 or np.ptp(values) == 0:
        return None
    ordered = np.sort(values) - values.mean()
    w = min(float((_coefficients(n) @ ordered) ** 2 / (ordered @ ordered)), 1 - 1e-16)
    if n == 3:
        return Outcome(w, max(6 / math.pi * math.asin(math.sqrt(w)) - 2, 0.0))
    y = math.log(1 - w)
    if n <= 11:
        y = -math.log(0.459 * n - 2.273 - y)
        mean = np.polyval([-0.0006714, 0.025054, -0.39978, 0.544], n)
        log_deviation = np.polyval([-0.0020322, 0.062767, -0.77857, 1.3822], n)
    else:
        mean = np.polyval([0.0038915, -0.083751, -0.31082, -1.5861], math.log(n))
        log_deviation = np.polyval([0.0030302, -0.082676, -0.4803], math.log(n))
    return Outcome(w, math.erfc((y - mean) / math.exp(log_deviation) / math.sqrt(2)) / 2)


def _coefficients(n: int) -> Array:
    """Shapiro and Wilk's weights: normal scores, with the outer one or two at each end corrected."""
    if n == 3:
        return np.array([-math.sqrt(0.5), 0.0, math.sqrt(0.5)])
    scores = np.array([NormalDist().inv_cdf((rank - 0.375) / (n + 0.25)) for rank in range(1, n + 1)])
    scores /= np.linalg.norm(scores)
    corrections = (
        [-3.582633, 5.682633, -1.752461, -0.293762, 0.042981, 0],
        [-2.706056, 4.434685, -2.071190, -0.147981, 0.221157, 0],
    )
    ends = 2 if n > 5 else 1
    outer = scores[-ends:] + [np.polyval(correction, n**-0.5) for correction in corrections[-ends:]]
    inner = scores[ends:-ends] * math.sqrt(1 - 2 * outer @ outer) / np.linalg.norm(scores[ends:-ends])
    coefficients: Array = np.concatenate([-outer[::-1], inner, outer])
    return coefficients
