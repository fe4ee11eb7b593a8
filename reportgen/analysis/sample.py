"""What an estimator is given, and what it hands back."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.analysis.correlation import checked
from reportgen.analysis.error_model import ZERO, Uncertain, correlated_errors, error
from reportgen.analysis.error_model import covariance as covariance_of
from reportgen.analysis.records import AnalysisError, Array, Result, Step


@dataclass(frozen=True)
class Modelled(Result):
    """A result whose uncertainty is known error by error, so that it needs no covariance matrix beside it.

    `u_own` is the part of it that is the laboratory's own measurement, if that is known. One that is not `judged`
    gets no degree of equivalence.
    """

    errors: Uncertain = field(default=ZERO, compare=False)
    u_own: float | None = None
    judged: bool = True


@dataclass(frozen=True, eq=False)
class Sample:
    """Results as arrays, with x = (value − origin)/scale so that no formula loses digits or overflows.

    The `n` included results come first, each group by rising uncertainty, then value. Sums and random draws
    therefore depend neither on the order of the input nor on the laboratories' names.
    """

    labs: tuple[str, ...]
    x: Array
    errors: Sequence[Uncertain]
    covariance: Array
    dof: Array
    u_own: Array
    n: int
    origin: float
    scale: float

    @cached_property
    def variances(self) -> Array:
        """The squared standard uncertainties."""
        return np.diag(self.covariance)

    @cached_property
    def u(self) -> Array:
        """The standard uncertainties."""
        return np.sqrt(self.variances)

    @cached_property
    def correlated(self) -> bool:
        """Whether an included result is correlated with any other."""
        return bool(np.any(np.triu(self.covariance, 1)[: self.n]))

    @cached_property
    def included(self) -> Sample:
        """Only the results that may enter the reference value."""
        n = self.n
        return replace(
            self,
            labs=self.labs[:n],
            x=self.x[:n],
            errors=self.errors[:n],
            covariance=self.covariance[:n, :n],
            dof=self.dof[:n],
            u_own=self.u_own[:n],
        )


@dataclass(frozen=True, kw_only=True, eq=False)
class Draws:
    """Simulated comparisons, one to a column: the reference value and each laboratory's error and random effect.

    `independent`: the reference value was drawn apart from the errors.
    """

    reference: Array
    errors: Array
    effects: Array | None = None
    independent: bool = False


@dataclass(frozen=True, kw_only=True, eq=False)
class Estimate:
    """A reference value on the sample's scale, with what its degrees of equivalence need.

    `weights` and `used` run over the first results of the sample; by default all the included ones are used.
    `sensitivities` say how the value moves with each result, where it has no `weights`.
    `propagated`: u follows from the weights by the law of propagation.
    `neglected`: for each result, the covariance with the reference value that the method's u(D) leaves out: that of
    its own error and that of its dark effect.
    `subtracts`: the method is written u²(D) = u_i² − u²(x_R), which matters to the convention `two-terms`.
    """

    value: float
    u: float
    dof: float = math.inf
    tau: float | None = None
    tau_rms: float | None = None
    cutoff: float | None = None
    spread: float | None = None
    steps: tuple[Step, ...] = ()
    weights: Array | None = None
    sensitivities: Array | None = None
    neglected: Array | None = None
    used: Sequence[int] | None = None
    propagated: bool = False
    subtracts: bool = False
    draws: Draws | None = None
    notes: tuple[str, ...] = ()

    @property
    def dark(self) -> float:
        """The standard deviation of each laboratory's dark effect."""
        return self.tau_rms or self.tau or 0.0


def prepare(results: Sequence[Result], covariance: Array | None = None, origin: float | None = None) -> Sample:
    """Check the results and put them in working form. The origin is by default the most precise included value."""
    _check(results)
    errors = errors_of(results, covariance)
    keys = [(not r.included, r.u, r.value, r.dof, r.lab) for r in results]
    order = sorted(range(len(results)), key=keys.__getitem__)
    ordered = [results[i] for i in order]
    n = sum(result.included for result in results)
    origin = ordered[0].value if origin is None else origin
    scale = 2.0 ** math.frexp(ordered[n // 2].u)[1]  # a power of two divides without rounding
    scaled = [errors[i].at(0.0) * (1 / scale) for i in order]
    return Sample(
        labs=tuple(result.lab for result in ordered),
        x=np.array([result.value - origin for result in ordered]) / scale,
        errors=scaled,
        covariance=covariance_of(scaled),
        dof=np.array([result.dof for result in ordered], dtype=float),
        u_own=np.array([r.u_own if isinstance(r, Modelled) and r.u_own else r.u for r in ordered]) / scale,
        n=n,
        origin=origin,
        scale=scale,
    )


def errors_of(results: Sequence[Result], covariance: Array | None) -> list[Uncertain]:
    """Each result's errors: its own if it is modelled, or else one, correlated with the others as the matrix says."""
    if covariance is None:
        return [r.errors if isinstance(r, Modelled) else error("result", r.u, r.dof) for r in results]
    u = [result.u for result in results]
    scale = np.array([size or 1.0 for size in u])
    coefficients = checked(results, covariance) / np.outer(scale, scale)
    np.fill_diagonal(coefficients, 1.0)
    return correlated_errors("result", u, [result.dof for result in results], coefficients)


def _check(results: Sequence[Result]) -> None:
    if not results:
        raise AnalysisError("There are no results to evaluate.")
    faults = [f"{lab} has {count} results." for lab, count in Counter(r.lab for r in results).items() if count > 1]
    for result in results:
        if not math.isfinite(result.value):
            faults.append(f"The value of {result.lab} is not a finite number.")
        if not 0 <= result.u < math.inf:
            faults.append(f"The uncertainty of {result.lab} is not a positive, finite number.")
        if not result.dof > 0:
            faults.append(f"The degrees of freedom of {result.lab} are not positive.")
    if faults:
        raise AnalysisError(" ".join(faults))
