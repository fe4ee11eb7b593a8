"""The link `pilot`: its own error is the same in both comparisons, but for the link's `transfer`."""

from __future__ import annotations

from dataclasses import replace

from reportgen.analysis.error_model import error
from reportgen.definition.links import LinkingLaboratory
from reportgen.evaluation.links.differences import bridge, difference
from reportgen.evaluation.links.sides import Bridge, Sides


def connect(sides: Sides) -> Bridge:
    transfer = sides.standard(sides.settings.transfer)
    if transfer is None:
        raise sides.refusal("A link through the pilot needs its uncertainty.", "Add 'transfer'.")
    if sides.settings.laboratories:
        raise sides.refusal("A link through the pilot has no other linking laboratories.", "Remove 'laboratories'.")
    found = difference(sides, sides.require(sides.here.definition.pilot), LinkingLaboratory(), (0.0, 0.0))
    return bridge(sides, [replace(found, estimate=found.estimate + error("link", transfer))])
