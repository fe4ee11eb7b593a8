"""The link `linking-laboratories` (Delahaye and Witt, BIPM, 2002).

A linking laboratory's bias is taken to be the same in both comparisons, so it cancels in that laboratory's difference,
and so does whatever it shares with others.
"""

from __future__ import annotations

import numpy as np

from reportgen.analysis.links import mean_offset
from reportgen.analysis.records import Array
from reportgen.evaluation.links.sides import Bridge, Difference, Sides


def connect(sides: Sides) -> Bridge:
    differences = sides.differences()
    if not differences:
        raise sides.refusal("No laboratory has a result in both comparisons.", "If one was renamed, give it 'aliases'.")
    if lacking := [item.lab for item in differences if item.reproducibility is None or item.u == 0]:
        mend = f"Give each its own, as in 'laboratories: {{{lacking[0]}: {{reproducibility: 0.05}}}}', or use 'gls'."
        raise sides.refusal(f"The reproducibility of {', '.join(lacking)} is not stated.", mend)
    earlier, here = sides.positions([item.lab for item in differences])
    covariance = np.diag([item.u**2 for item in differences])
    covariance += sides.earlier.scheme_covariance[np.ix_(earlier, earlier)]
    covariance += sides.here.scheme_covariance[np.ix_(here, here)]
    return constant_bias_bridge(sides, differences, covariance)


def constant_bias_bridge(sides: Sides, differences: tuple[Difference, ...], covariance: Array) -> Bridge:
    """What a result here shares with a linking laboratory, it also shares with that laboratory's earlier result."""
    offset = mean_offset(np.array([item.value for item in differences]), covariance)
    earlier, here = sides.positions([item.lab for item in differences])
    cross = sides.cross_covariance.copy()
    cross[earlier] = (sides.here.covariance - sides.here.scheme_covariance)[here]
    return Bridge(
        offset=offset,
        differences=differences,
        variances=np.diag(covariance),
        with_earlier=np.zeros(len(sides.earlier.labs)),
        with_here=-offset.weights @ sides.here.scheme_covariance[here],
        cross=cross,
    )
