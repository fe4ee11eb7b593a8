"""The link `gls`: a laboratory's two results are independent, but for what the definitions declare."""

from __future__ import annotations

import math
from dataclasses import replace

from reportgen.definition.links import LinkingLaboratory
from reportgen.evaluation.links.differences import bridge, difference
from reportgen.evaluation.links.sides import Bridge, Difference, Sides


def connect(sides: Sides) -> Bridge:
    linking = sides.linking()
    for lab, declared in linking.items():
        in_matrix = sides.here.in_matrix(lab) or sides.earlier.in_matrix(sides.common[lab])
        if declared.reproducibility is not None and in_matrix:
            message = f"A correlation matrix does not say how much of {lab}'s shared error is the same both times."
            raise sides.refusal(message, "Declare it as 'components', or leave out the 'reproducibility'.")
    return bridge(sides, [_once(sides, as_declared(sides, lab, declared)) for lab, declared in linking.items()])


def _once(sides: Sides, item: Difference) -> Difference:
    """A published uncertainty holds that of its reference value, which a linked result must not get twice."""
    earlier = sides.earlier
    own = earlier.own(sides.common[item.lab])
    if not earlier.results.measurand.reference.as_published or item.reproducibility is not None or not own.u:
        return item
    kept = math.sqrt(max(1 - earlier.reference.variance / own.variance, 0.0))
    return replace(item, estimate=item.estimate - own * (1 - kept))


def as_declared(sides: Sides, lab: str, declared: LinkingLaboratory) -> Difference:
    """A reproducibility r gives the difference the variance 2r², of which the less certain result has the more."""
    if (r := sides.standard(declared.reproducibility)) is None:
        return difference(sides, lab, declared, None)
    excess = (sides.earlier.own(sides.common[lab]).variance - sides.here.own(lab).variance) / 2
    excess = min(max(excess, -(r**2)), r**2)
    return difference(sides, lab, declared, (math.sqrt(r**2 + excess), math.sqrt(r**2 - excess)))
