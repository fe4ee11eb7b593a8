"""Data that call for another scheme than the declared one."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.checks.series import Examined
from reportgen.errors import Problem
from reportgen.evaluation.mixed_standards import mixed_standards


def different_standards(examined: Examined) -> Iterator[Problem]:
    """Published degrees of equivalence have had their standards taken out already."""
    for measurand in examined.definition.measurands if examined.definition.scheme == "results" else ():
        if not measurand.reference.as_published:
            yield from mixed_standards(examined.comparison.series[measurand.id], "use 'scheme: {}'")
