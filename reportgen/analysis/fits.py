"""A straight line through dated readings, by ordinary least squares."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.error_model import Uncertain, error
from reportgen.analysis.records import AnalysisError


@dataclass(frozen=True, kw_only=True)
class Line:
    """A line about its centre of gravity. `spread` is Σ(t − t̄)²; `s` is the residual standard deviation."""

    n: int
    mean_time: float
    mean_value: float
    slope: float
    spread: float
    s: float

    def at(self, time: float) -> float:
        return self.mean_value + self.slope * (time - self.mean_time)

    def variance_at(self, time: float) -> float:
        """The variance of the line itself (JCGM 100:2008, H.3), on n − 2 degrees of freedom."""
        return self.s**2 * (1 / self.n + (time - self.mean_time) ** 2 / self.spread)

    def predict(self, time: float, name: str) -> Uncertain:
        """Its value at one time, as a new error of this name."""
        return error(name, math.sqrt(self.variance_at(time)), self.n - 2).at(self.at(time))


def fit_line(times: Sequence[float], values: Sequence[float]) -> Line:
    """
    >>> fit_line([0, 1, 2], [1.0, 3.0, 5.0]).at(4)
    9.0
    """
    n = len(times)
    if n < 3 or min(times) == max(times):
        raise AnalysisError("A line with an uncertainty needs three readings or more, on at least two days.")
    mean_time, mean_value = math.fsum(times) / n, math.fsum(values) / n
    centred = [(time - mean_time, value - mean_value) for time, value in zip(times, values, strict=True)]
    spread = math.fsum(t * t for t, _ in centred)
    slope = math.fsum(t * y for t, y in centred) / spread
    s = math.sqrt(math.fsum((y - slope * t) ** 2 for t, y in centred) / (n - 2))
    return Line(n=n, mean_time=mean_time, mean_value=mean_value, slope=slope, spread=spread, s=s)
