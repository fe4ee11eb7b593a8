"""The link `equivalent-references`: both reference values stand for the same thing, so nothing is shifted."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.evaluation.links.gls import least_squares_bridge
from reportgen.evaluation.links.sides import Bridge, Sides


def connect(sides: Sides) -> Bridge:
    """As a check, the offset is found from the common laboratories that neither comparison excluded."""
    excluded_here, excluded_earlier = (side.results.measurand.reference.exclude for side in (sides.here, sides.earlier))
    differences = tuple(
        item
        for item in sides.differences()
        if sides.settings.laboratories or not (item.lab in excluded_here or sides.common[item.lab] in excluded_earlier)
    )
    unshifted = Bridge(
        offset=None,
        applied=False,
        differences=differences,
        variances=np.zeros(0),
        with_earlier=np.zeros(len(sides.earlier.labs)),
        with_here=np.zeros(len(sides.here.labs)),
        cross=sides.cross_covariance,
    )
    if not differences:
        return unshifted
    check = least_squares_bridge(sides, differences)
    return replace(unshifted, offset=check.offset, variances=check.variances)
