"""A standard's value against time: a polynomial with steps, fitted by ordinary least squares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.records import AnalysisError, Array


@dataclass(frozen=True)
class Model:
    """A time on or after a step belongs to the next piece. Pieces differ by a constant, unless they are `separate`."""

    degree: int = 1
    steps: tuple[float, ...] = ()
    separate: bool = False

    def design(self, times: Array, centre: float, span: float) -> Array:
        piece = np.searchsorted(sorted(self.steps), times, side="right")
        inside = [(piece == index).astype(float) for index in range(len(self.steps) + 1)]
        powers = [((times - centre) / span) ** power for power in range(1, self.degree + 1)]
        shapes = [power * mask for mask in inside for power in powers] if self.separate else powers
        return np.column_stack(inside + shapes)


@dataclass(frozen=True, kw_only=True, eq=False)
class Fit:
    """`s` is the residual standard deviation. The fit is linear in the readings: `solver` gives its parameters."""

    model: Model
    centre: float
    span: float
    origin: float
    solver: Array
    parameters: Array
    residuals: Array
    s: float
    dof: int

    def weights(self, times: Array) -> Array:
        """How much each reading (column) counts in the value at each time (row)."""
        return self.model.design(times, self.centre, self.span) @ self.solver

    def sensitivities(self, times: Array) -> Array:
        """The same for as many independent errors as there are parameters, each as uncertain as one reading."""
        root: Array = np.linalg.qr(self.solver.T).R.T
        return self.model.design(times, self.centre, self.span) @ root

    def at(self, times: Array) -> Array:
        return self.origin + self.model.design(times, self.centre, self.span) @ self.parameters


def fit_drift(times: Array, values: Array, model: Model) -> Fit:
    """
    >>> fit = fit_drift(np.arange(4.0), np.array([0.0, 1.0, 7.0, 8.0]), Model(1, steps=(2,)))
    >>> fit.at(np.array([1.5, 4.0])).round(9).tolist()
    [1.5, 9.0]
    """
    centre, span, origin = float(times.mean()), float(np.ptp(times)) or 1.0, float(values[0])
    design = model.design(times, centre, span)
    count, needed = design.shape
    if count <= needed:
        raise AnalysisError(f"The model needs at least {needed + 1} readings, and has {count}.")
    if np.linalg.matrix_rank(design, tol=1e-10) < needed:
        where = "in every piece between steps, " * bool(model.steps)
        raise AnalysisError(f"The model needs readings {where}on enough different days.")
    solver = np.asarray(np.linalg.pinv(design), dtype=float)
    parameters = solver @ (values - origin)
    residuals = values - origin - design @ parameters
    return Fit(
        model=model,
        centre=centre,
        span=span,
        origin=origin,
        solver=solver,
        parameters=parameters,
        residuals=residuals,
        s=math.sqrt(residuals @ residuals / (count - needed)),
        dof=count - needed,
    )


def lacks_fit(groups: Sequence[Array], parameters: int, least_s: float = 0.0) -> bool:
    """Whether the means of groups of residuals stray further from zero than the scatter within the groups allows.

    This is the F-test for lack of fit at the 1 % level, with each group taken as replicates.

    >>> lacks_fit([np.array([mean - 0.1, mean, mean + 0.1]) for mean in (-1, 2, -1)], parameters=2)
    True
    """
    between, within = len(groups) - parameters, sum(len(group) - 1 for group in groups)
    if between < 1 or within < 1:
        return False
    model = sum(len(group) * group.mean() ** 2 for group in groups) / between
    noise = max(sum(len(group) * group.var() for group in groups) / within, least_s**2)
    if model <= noise or not noise:
        return False
    from scipy.special import fdtrc

    return bool(fdtrc(between, within, model / noise) < 0.01)
