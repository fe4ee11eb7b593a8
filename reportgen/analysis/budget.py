"""An uncertainty budget recomputed from its components, which are taken as uncorrelated.

JCGM 100:2008 (GUM): equation (10) for the combined uncertainty and (G.2b), Welch-Satterthwaite, for its degrees
of freedom. The GUM Tree Calculator does the propagation.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reportgen.analysis.records import AnalysisError

_BOUNDED = {"rectangular": "uniform", "triangular": "triangular", "arcsine": "arcsine"}


@dataclass(frozen=True)
class Component:
    """An input quantity: its standard uncertainty `u`, or else the `half_width` of its `distribution`.

    The distributions with a half-width are rectangular, triangular and arcsine.
    """

    name: str
    u: float | None = None
    half_width: float | None = None
    distribution: str = ""
    sensitivity: float = 1.0
    dof: float = math.inf
    type: str | None = None


@dataclass(frozen=True)
class Contribution:
    """A component's standard uncertainty `u`, its `contribution` |c|·u, and its `share` of the combined variance."""

    component: Component
    u: float
    contribution: float
    share: float


@dataclass(frozen=True)
class Budget:
    """The combined standard uncertainty and its effective degrees of freedom. Above 10⁵ these count as infinite."""

    u: float
    dof: float
    contributions: tuple[Contribution, ...]


def standard_uncertainty(component: Component) -> float:
    """The stated standard uncertainty, or the one that follows from the half-width.

    >>> round(standard_uncertainty(Component("Temperature", half_width=0.05, distribution="rectangular")), 4)
    0.0289
    """
    if component.u is not None:
        return component.u
    if component.half_width is None or component.distribution not in _BOUNDED:
        raise AnalysisError(
            f"'{component.name}' needs a standard uncertainty, or a half-width with one of: {', '.join(_BOUNDED)}."
        )
    from GTC import type_b

    return float(getattr(type_b, _BOUNDED[component.distribution])(1.0)) * component.half_width


def recompute(components: Sequence[Component]) -> Budget:
    """Combine the components.

    >>> budget = recompute([Component("Repeatability", 0.3, dof=9), Component("Bridge", 0.2, sensitivity=-2)])
    >>> round(budget.u, 6), round(budget.dof, 1)
    (0.5, 69.4)
    """
    from GTC import ureal

    uncertainties = [standard_uncertainty(component) for component in components]
    sizes = [abs(component.sensitivity) * u for component, u in zip(components, uncertainties, strict=True)]
    for component, u, size in zip(components, uncertainties, sizes, strict=True):
        if not (u >= 0 and math.isfinite(size) and component.dof >= 1):
            raise AnalysisError(
                f"'{component.name}' needs a finite uncertainty that is not negative, and at least 1 degree of freedom."
            )
    # Relative to the largest contribution, so that fourth powers neither overflow nor vanish.
    largest = max(sizes, default=0.0)
    if not largest:
        return Budget(0.0, math.inf, tuple(map(Contribution, components, uncertainties, sizes, sizes)))
    total: Any = sum(ureal(0.0, size / largest, c.dof) for c, size in zip(components, sizes, strict=True) if size)
    combined = float(total.u) * largest
    dof = float(total.df)
    shares = [(size / combined) ** 2 for size in sizes]
    contributions = tuple(map(Contribution, components, uncertainties, sizes, shares))
    return Budget(combined, dof if dof <= 1e5 else math.inf, contributions)
