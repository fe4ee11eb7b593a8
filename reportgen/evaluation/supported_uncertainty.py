"""The smallest uncertainty that each result supports, against the reference value at the end of its links."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.analysis.capability import reference_of_others, smallest_supported
from reportgen.analysis.error_model import ZERO
from reportgen.analysis.evaluation import without
from reportgen.analysis.records import AnalysisError
from reportgen.evaluation.records import Linked, MeasurandResults

# The coverage factor of capabilities.
K = 2


@dataclass(frozen=True, kw_only=True)
class Support:
    """`deviation` is from x′, the reference value of the other results, which `method` gave.

    `u_others` and `smallest` are standard uncertainties.
    """

    deviation: float
    u_others: float
    smallest: float
    method: str


def support(results: MeasurandResults, lab: str, linked: Linked | None) -> Support | None:
    """There is none for a result that is itself the reference value, or that the reference values cannot do without."""
    errors, method = results.modelled, results.evaluated.reference.method
    own, reference = errors.results[lab], errors.reference + errors.own.get(lab, ZERO)
    published, shifted = results.measurand.reference.as_published, linked is not None and linked.bridge.applied
    if published:
        reference = reference.at(0.0)
    elif results.solver and results.evaluated.degrees[lab].in_reference and not shifted:
        try:
            errors = results.solver(without(results.inputs, lab), results.options).errors
        except AnalysisError:
            return None
        own, reference = errors.results[lab], errors.reference + errors.own.get(lab, ZERO)
    elif results.evaluated.degrees[lab].in_reference and not shifted:
        others = None if method == "given" else reference_of_others(results.inputs, lab, method, results.options)
        if others is None:
            return None
        reference, method = others
    # A published uncertainty holds that of the reference value already.
    rows = [own if published and not shifted else own - reference, ZERO - reference]
    deviation, others_only = linked.route.settled(linked.route.carried(rows)) if linked else rows
    smallest = smallest_supported(results.results[lab].u, deviation.value, K * deviation.u, K)
    return Support(deviation=deviation.value, u_others=others_only.u, smallest=smallest, method=method)
