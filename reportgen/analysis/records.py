"""What goes into an evaluation and what comes out. Infinite degrees of freedom are `math.inf`."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class AnalysisError(ValueError):
    """The results do not allow what was asked. The message says why and what to do."""


@dataclass(frozen=True)
class Result:
    """One laboratory's value with its standard uncertainty."""

    lab: str
    value: float
    u: float
    dof: float = math.inf
    included: bool = True


@dataclass(frozen=True)
class Coverage:
    """A fixed coverage factor, or a probability for Student's t, which then takes precedence.

    With `dof="two-terms"`, a deviation's degrees of freedom follow the convention of EUROMET.EM-K8.
    """

    k: float = 2.0
    probability: float | None = None
    dof: Literal["effective", "two-terms"] = "effective"


@dataclass(frozen=True)
class Given:
    """A reference value from outside: a value with its uncertainty, or the result of the laboratory `lab`."""

    value: float = 0.0
    u: float = 0.0
    dof: float = math.inf
    lab: str | None = None


@dataclass(frozen=True, kw_only=True)
class Options:
    """Choices that go with a method. Each method reads only its own.

    The `uncertainty` of the mean may be "propagated"; that of the median may come from the "mad", or be `agreed_u`.
    `cutoff` and `dark` are for the weighted mean with cut-off, and `until` for the iterated one.
    """

    coverage: Coverage = Coverage()
    given: Given | None = None
    leave_one_out: bool = False
    tau_in_doe: bool = True
    seed: int = 1
    draws: int | None = None
    uncertainty: Literal["propagated", "mad"] | None = None
    agreed_u: float | None = None
    cutoff: float | Literal["median"] | None = None
    dark: Literal["mandel-paule"] | None = None
    until: Literal["birge", "chi-squared"] = "birge"


@dataclass(frozen=True, kw_only=True)
class Reference:
    """The reference value.

    `seed`, `draws` and `probability` are set only if random draws were used: each unilateral U is then the
    half-width of an interval that holds that probability. `tau_in_doe` says whether each U includes the dark
    uncertainty `tau`. A hierarchical model gives the posterior mean as `tau`, and puts `tau_rms` into each U.
    `cutoff` is the least uncertainty that a weight was based on, and `spread` a robust standard deviation.
    Where there is no `single` reference value, its value is zero, and `u` is what all the deviations share.
    """

    method: str
    value: float
    u: float
    dof: float = math.inf
    tau: float | None = None
    seed: int | None = None
    draws: int | None = None
    notes: tuple[str, ...] = ()
    probability: float | None = None
    tau_in_doe: bool = False
    tau_rms: float | None = None
    cutoff: float | None = None
    spread: float | None = None
    steps: tuple[Step, ...] = ()
    single: bool = True

    @property
    def external(self) -> bool:
        """Whether it is taken as it is, so that no result can be said to be left out of it."""
        return self.method in ("given", "individual")


@dataclass(frozen=True)
class Consistency:
    """The χ² test of the included results about their weighted mean."""

    chi2: float
    dof: int
    p: float
    birge: float

    @property
    def consistent(self) -> bool:
        """Whether the test passes at the 5 % level."""
        return self.p >= 0.05


@dataclass(frozen=True, kw_only=True)
class Step:
    """One round of an iterated mean, and the result that was `dropped` after it, with its E_n for k = 2."""

    value: float
    u: float
    test: Consistency
    birge_limit: float
    dropped: str = ""
    En: float | None = None


@dataclass(frozen=True)
class Term:
    """One named term of a variance. A covariance term may be negative."""

    name: str
    variance: float


@dataclass(frozen=True, kw_only=True)
class DegreeOfEquivalence:
    """A deviation D with its standard and expanded uncertainty. The variances of `terms` add up to u²."""

    D: float
    u: float
    U: float
    dof: float = math.inf
    in_reference: bool = False
    weight: float | None = None
    terms: tuple[Term, ...] = ()
    U_with_tau: float | None = None
    U_without_tau: float | None = None

    @property
    def En(self) -> float | None:
        """D/U; there is none for the laboratory that is itself the reference."""
        return self.D / self.U if self.U > 0 else None

    @property
    def equivalent(self) -> bool:
        """Whether the deviation lies within its expanded uncertainty."""
        return abs(self.D) <= self.U


@dataclass(frozen=True, eq=False)
class Pairs:
    """Degrees of equivalence between laboratories: `D[i, j]` is `labs[i]` minus `labs[j]`."""

    labs: tuple[str, ...]
    D: Array
    U: Array


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """All that follows from one set of results. With fewer than two included there is no consistency test.

    `unjudged` has the deviations of the results that are due no degree of equivalence, and are in no pair.
    """

    reference: Reference
    consistency: Consistency | None
    degrees: Mapping[str, DegreeOfEquivalence]
    pairs: Pairs
    unjudged: Mapping[str, DegreeOfEquivalence] = field(default_factory=dict)

    @property
    def every(self) -> dict[str, DegreeOfEquivalence]:
        """The deviations of all the results."""
        return {**self.degrees, **self.unjudged}
