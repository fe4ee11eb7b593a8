"""A laboratory's difference between two comparisons, under what a link assumes of its own error.

Only that assumption is made here. A shared component cancels if both comparisons have it, and stays if one lacks it;
a transfer or a drift fit always stays.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.analysis.error_model import ZERO, Uncertain
from reportgen.analysis.links import bias_and_noise, mean_offset
from reportgen.analysis.records import AnalysisError
from reportgen.definition.links import LinkingLaboratory
from reportgen.evaluation.links.sides import Bridge, Difference, Side, Sides


@dataclass(frozen=True)
class _End:
    """One of a laboratory's two results: what does not cancel, the bias that does, and its transfer uncertainty."""

    rest: Uncertain
    bias: Uncertain
    transfer: float


def difference(sides: Sides, lab: str, declared: LinkingLaboratory, noise: tuple[float, float] | None) -> Difference:
    """Its own error is the same both times, but for `noise`: a standard deviation earlier, and one here.

    Without `noise`, its two own errors are independent.
    """
    earlier = _end(sides.earlier, sides.common[lab], sides.standard(declared.transfer_earlier), noise and noise[0])
    here = _end(sides.here, lab, sides.standard(declared.transfer_here), noise and noise[1])
    return Difference(
        lab=lab,
        earlier=earlier.rest.value,
        here=here.rest.value,
        transfer_earlier=earlier.transfer,
        transfer_here=here.transfer,
        reproducibility=sides.standard(declared.reproducibility),
        estimate=earlier.rest - here.rest,
        bias=(here.bias, earlier.bias) if here.bias.u and earlier.bias.u else None,
    )


def _end(side: Side, lab: str, stated_transfer: float | None, r: float | None) -> _End:
    errors, result, bias = side.results.results[lab].errors, side.result(lab), ZERO
    transfer = side.transfer(lab, stated_transfer)
    rest = result - errors.transfer + transfer
    if r is not None:
        own, spare = side.own(lab), side.spare(lab, "reproducibility")
        # A matrix does not say which part of an error is shared, so all of it recurs, and the noise comes on top.
        bias, noise = (own, spare * r) if side.in_matrix(lab) else bias_and_noise(own, r, spare)
        rest = rest - own + noise
    return _End(rest, bias, math.hypot(transfer.u, errors.modelled.u, side.own_reference(lab)))


def bridge(sides: Sides, differences: Sequence[Difference], *, applied: bool = True) -> Bridge:
    try:
        offset = mean_offset([item.estimate for item in differences]) if differences else None
    except AnalysisError:
        message = "The declared correlations leave the linking laboratories' differences no uncertainty."
        raise sides.refusal(message, "Check the reproducibilities, and name shared components alike in both.") from None
    return Bridge(offset=offset, applied=applied, differences=tuple(differences))
