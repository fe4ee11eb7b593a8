"""The link `pilot`: one laboratory's earlier degree of equivalence carries the others over."""

from __future__ import annotations

import numpy as np

from reportgen.definition.links import LinkingLaboratory
from reportgen.evaluation.links.linking_laboratories import constant_bias_bridge
from reportgen.evaluation.links.sides import Bridge, Sides


def connect(sides: Sides) -> Bridge:
    transfer = sides.standard(sides.settings.transfer)
    if transfer is None:
        raise sides.refusal("A link through the pilot needs its uncertainty.", "Add 'transfer'.")
    if sides.settings.laboratories:
        raise sides.refusal("A link through the pilot has no other linking laboratories.", "Remove 'laboratories'.")
    difference = sides.difference(sides.require(sides.here.definition.pilot), LinkingLaboratory())
    return constant_bias_bridge(sides, (difference,), np.array([[transfer**2]]))
