"""A whole comparison: every measurand, its links, and its family."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from reportgen.analysis import METHODS
from reportgen.analysis.own_references import OWN_REFERENCES
from reportgen.definition.measurand import Measurand, Reference
from reportgen.errors import InputError, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.links.chain import with_links
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.records import Results

REQUESTED = "Excluded on request, for this analysis only"
# The keys of a reference value that stay when its method changes.
OF_ANY_METHOD = ("exclude", "decimals", "leave_one_out", "tau_in_doe", "seed", "draws")


def analyse(comparison: Comparison) -> Results:
    """The results of a comparison as it is defined."""
    problems: list[Problem] = []
    measurands = {}
    for measurand in comparison.definition.measurands:
        with collecting(problems):
            measurands[measurand.id] = evaluate_measurand(comparison, measurand)
    raise_if_any(problems)
    earlier = {name: analyse(other) for name, other in comparison.earlier.items()}
    measurands = with_links(comparison, measurands, earlier)
    return Results(
        comparison=comparison,
        measurands=measurands,
        simulated=comparison.simulated or any(other.simulated for other in earlier.values()),
        warnings=comparison.warnings + tuple(problem for item in measurands.values() for problem in item.warnings),
    )


def varied(comparison: Comparison, method: str | None = None, exclude: Sequence[str] = ()) -> Comparison:
    """The comparison with another method, or with more laboratories excluded, for every measurand."""
    definition = comparison.definition
    own = next((item for item in definition.measurands if item.reference.method in OWN_REFERENCES), None)
    if own and method not in (None, own.reference.method):
        message = f"Each laboratory has a reference value of its own for {own.id}, so no other method applies."
        raise InputError(Problem(None, message, "Leave the method as it is."))
    if method in OWN_REFERENCES and not all(item.reference.method == method for item in definition.measurands):
        message = f"The method '{method}' needs further columns of data."
        raise InputError(Problem(None, message, "Declare it in the definition of a comparison."))
    if method is not None and method not in (*METHODS, *OWN_REFERENCES):
        raise InputError(Problem(None, f"There is no method '{method}'.", nearest(method, METHODS)))
    labs = {name: definition.participant(definition.author(name)) for name in exclude}
    known = [lab.id for lab in definition.participants]
    raise_if_any(
        Problem(None, f"'{name}' is not a participant.", nearest(name, known)) for name, lab in labs.items() if not lab
    )
    excluded = {lab.id if name in lab.aliases else name: REQUESTED for name, lab in labs.items() if lab}
    measurands = tuple(_varied(measurand, method, excluded) for measurand in definition.measurands)
    return replace(comparison, definition=definition.model_copy(update={"measurands": measurands}))


def _varied(measurand: Measurand, method: str | None, excluded: dict[str, str]) -> Measurand:
    reference = measurand.reference
    if method not in (None, reference.method):
        kept = reference.model_dump(include={*OF_ANY_METHOD})
        reference = Reference(method=method, **kept)
    reference = reference.model_copy(update={"exclude": excluded | reference.exclude})
    return measurand.model_copy(update={"reference": reference})
