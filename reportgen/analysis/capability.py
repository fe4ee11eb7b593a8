"""What a result says of the uncertainty that its laboratory claims. This is the tool's own rule.

The result is tested against the reference value x′ of the *other* results, with no dark uncertainty added to its own.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from enum import Enum

from reportgen.analysis.degrees import Model
from reportgen.analysis.error_model import Uncertain
from reportgen.analysis.estimators import METHODS
from reportgen.analysis.evaluation import estimate_reference, without
from reportgen.analysis.records import AnalysisError, Options, Result

# What stands in, by turns, for a method that the other results are too few or too discrepant for.
_STAND_INS = ("mandel-paule", "weighted-mean")


class Finding(Enum):
    SUPPORTED = "supported"
    NOT_SUPPORTED = "not supported"
    UNTESTABLE = "cannot be tested"


def reference_of_others(
    results: Sequence[Result], lab: str, method: str, options: Options
) -> tuple[Uncertain, str] | None:
    """x′ with its errors, and the method that gave it. There is none if no other result is included."""
    for name in (method, *_STAND_INS):
        with suppress(AnalysisError):
            sample, estimate = estimate_reference(without(results, lab), METHODS[name], options, None)
            reference = Model.of(sample, estimate).reference * sample.scale
            return reference.at(sample.origin + estimate.value * sample.scale), name
    return None


def smallest_supported(u: float, D: float, U: float, k: float) -> float:
    """The result's standard uncertainty `u`, enlarged just enough for its deviation `D` from x′ to be covered.

    `U` is the expanded uncertainty of `D`, with the coverage factor `k`. An effect that the laboratory overlooked, of
    variance b², would make that √(U² + k²b²), and would not move x′. The least b with which it reaches |D| gives
    u² + (D² − U²)/k², which for an independent result is D²/k² − u²(x′). No smaller uncertainty than `u` is supported.

    >>> smallest_supported(1.5, D=-5.0, U=3.0, k=2.0), smallest_supported(1.5, D=1.0, U=3.0, k=2.0)
    (2.5, 1.5)
    """
    return math.hypot(u, math.sqrt(max(abs(D) - U, 0.0) * (abs(D) + U)) / k)


def finding(claimed: float, smallest: float, u_others: float) -> Finding:
    """All three are standard uncertainties. Agreement with a far less certain x′ says nothing of a claim.

    >>> finding(0.01, smallest=0.01, u_others=1.0).value
    'cannot be tested'
    """
    if claimed < smallest * (1 - 1e-9):
        return Finding.NOT_SUPPORTED
    return Finding.UNTESTABLE if u_others > 2 * claimed * (1 + 1e-9) else Finding.SUPPORTED
