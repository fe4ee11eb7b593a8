"""The smallest uncertainty that a result in a comparison supports."""

from __future__ import annotations

import math


def smallest_supported(u: float, D: float, U: float, k: float) -> float:
    """The result's standard uncertainty `u`, enlarged just enough for its deviation `D` to be covered.

    `U` is the expanded uncertainty of `D`, with the coverage factor `k`. An effect that the laboratory overlooked, of
    variance b², would make that √(U² + k²b²) while the reference value stays as it is. The least b with which it
    reaches |D| gives u² + (D² − U²)/k². A result that agrees supports its own uncertainty, and no smaller one.

    >>> smallest_supported(1.5, D=-5.0, U=3.0, k=2.0), smallest_supported(1.5, D=1.0, U=3.0, k=2.0)
    (2.5, 1.5)
    """
    return math.hypot(u, math.sqrt(max(abs(D) - U, 0.0) * (abs(D) + U)) / k)
