"""Degrees of equivalence where each laboratory has a reference value of its own, as for gas mixtures."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace

from reportgen.analysis.degrees import degree_of, pairwise
from reportgen.analysis.error_model import ZERO, Uncertain
from reportgen.analysis.estimators import METHODS
from reportgen.analysis.evaluation import Errors
from reportgen.analysis.records import Consistency, Coverage, Evaluation, Reference

# The methods that give them, with their titles.
OWN_REFERENCES = {"individual": "individual reference values", "reference-function": "reference function"}
ADJUSTMENT = "adjustment"


def method_title(name: str) -> str:
    """Of any method that an evaluation can name."""
    titles = OWN_REFERENCES | {ADJUSTMENT: "least-squares adjustment"}
    return METHODS[name].title if name in METHODS else titles.get(name, name)


def against_own(
    results: Mapping[str, Uncertain],
    references: Mapping[str, Uncertain],
    method: str,
    coverage: Coverage,
    used: Collection[str] = (),
    test: Consistency | None = None,
) -> tuple[Evaluation, Errors]:
    """A pair is the difference of two deviations. `used` are the results that the reference values were found from."""
    deviations = {lab: result - references[lab] for lab, result in results.items()}
    degrees = {
        lab: replace(
            degree_of(deviation, coverage, {"result": results[lab], "reference value": references[lab]}),
            in_reference=lab in used,
        )
        for lab, deviation in deviations.items()
    }
    evaluation = Evaluation(
        reference=Reference(method=method, value=0.0, u=0.0, single=False),
        consistency=test,
        degrees=degrees,
        pairs=pairwise(list(deviations), list(deviations.values()), coverage),
    )
    effects = dict.fromkeys(results, ZERO)
    return evaluation, Errors(reference=ZERO, propagated=ZERO, results=results, effects=effects, own=references)
