"""The link `equivalent-references`: both reference values stand for the same thing, so nothing is shifted."""

from __future__ import annotations

from reportgen.evaluation.links.differences import bridge
from reportgen.evaluation.links.gls import as_declared
from reportgen.evaluation.links.sides import Bridge, Sides


def connect(sides: Sides) -> Bridge:
    """As a check, the offset is found from the common laboratories as `gls` finds it."""
    return bridge(sides, [as_declared(sides, lab, item) for lab, item in sides.usable().items()], applied=False)
