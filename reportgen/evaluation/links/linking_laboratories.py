"""The link `linking-laboratories` (Delahaye and Witt, BIPM, 2002).

A linking laboratory's bias is taken to be the same in both comparisons, and each of its two results to be off from
that by its reproducibility r. With the transfers, its difference then has the variance s² = t² + t′² + 2r².
"""

from __future__ import annotations

from reportgen.evaluation.links.differences import bridge, difference
from reportgen.evaluation.links.sides import Bridge, Sides


def connect(sides: Sides) -> Bridge:
    differences = []
    for lab, declared in sides.linking().items():
        r = sides.standard(declared.reproducibility) or 0.0
        differences.append(difference(sides, lab, declared, (r, r)))
    if lacking := [item.lab for item in differences if item.reproducibility is None or item.u == 0]:
        mend = f"Give each its own, as in 'laboratories: {{{lacking[0]}: {{reproducibility: 0.05}}}}', or use 'gls'."
        raise sides.refusal(f"The reproducibility of {', '.join(lacking)} is not stated.", mend)
    return bridge(sides, differences)
