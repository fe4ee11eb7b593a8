"""A standard's value against time: a polynomial with steps, fitted by ordinary least squares."""

from __future__ import annotations

import math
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
    solver = np.linalg.pinv(design)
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
