"""The link `gls`: the offset by generalised least squares, with every declared covariance."""

from __future__ import annotations

import numpy as np

from reportgen.analysis.links import mean_offset
from reportgen.evaluation.links.sides import Bridge, Difference, Sides


def connect(sides: Sides) -> Bridge:
    differences = sides.differences()
    if not differences:
        raise sides.refusal("No laboratory has a result in both comparisons.", "If one was renamed, give it 'aliases'.")
    in_matrices = {
        (side, lab)
        for side in (sides.earlier, sides.here)
        if (correlation := side.results.measurand.correlation)
        for lab in correlation.labs
    }
    for item in differences:
        ends = {(sides.earlier, sides.common[item.lab]), (sides.here, item.lab)}
        if item.reproducibility is not None and ends & in_matrices:
            message = f"A correlation matrix does not say how much of {item.lab}'s shared error is the same both times."
            raise sides.refusal(message, "Declare it as 'components', or leave out the 'reproducibility'.")
    return least_squares_bridge(sides, differences)


def least_squares_bridge(sides: Sides, differences: tuple[Difference, ...]) -> Bridge:
    """A laboratory's two results share their named components; a stated reproducibility fixes their covariance."""
    earlier, here = sides.positions([item.lab for item in differences])
    first, second = (side.covariance + side.dark * np.eye(len(side.labs)) for side in (sides.earlier, sides.here))
    cross = sides.cross_covariance.copy()
    for item, i, j in zip(differences, earlier, here, strict=True):
        if item.reproducibility is not None:
            cross[i, j] = (first[i, i] + second[j, j] - item.u**2 - sides.uncancelled(i, j)) / 2
    with_earlier = first[earlier] - cross.T[here]
    with_here = cross[earlier] - second[here]
    covariance = with_earlier[:, earlier] - with_here[:, here]
    if np.linalg.eigvalsh(covariance)[0] <= 0:
        message = "The declared correlations leave the linking laboratories' differences no uncertainty."
        raise sides.refusal(message, "Check the reproducibilities, and name shared components alike in both.")
    offset = mean_offset(np.array([item.value for item in differences]), covariance, generalised=True)
    return Bridge(
        offset=offset,
        differences=differences,
        variances=np.diag(covariance),
        with_earlier=offset.weights @ with_earlier,
        with_here=offset.weights @ with_here,
        cross=cross,
    )
