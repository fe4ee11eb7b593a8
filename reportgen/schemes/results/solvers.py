"""The evaluations that need more of a row than its value: complex results, and a reference value for each."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from reportgen.analysis.complex_plane import Parts, cartesian, evaluate_complex, polar
from reportgen.analysis.error_model import ZERO, Uncertain, error
from reportgen.analysis.evaluation import Errors
from reportgen.analysis.own_references import against_own
from reportgen.analysis.records import Options
from reportgen.analysis.reference_function import fit_function
from reportgen.analysis.sample import Modelled
from reportgen.evaluation.reduction import Solved
from reportgen.intake.records import Row
from reportgen.schemes.results.rows import CARTESIAN, POLAR


def complex_value(row: Row, transfer: float) -> Parts:
    """The transfer adds as much to each part."""
    r = row.value("r", 0.0)
    if "real" in row:
        real, imaginary, u_real, u_imaginary = (row.value(name, 0.0) for name in CARTESIAN)
        parts = cartesian(complex(real, imaginary), u_real, u_imaginary, r)
    else:
        magnitude, angle, u_magnitude, u_angle = (row.value(name, 0.0) for name in POLAR)
        parts = polar(magnitude, math.radians(angle), u_magnitude, math.radians(u_angle), r)
    return parts[0] + error("transfer", transfer), parts[1] + error("transfer", transfer)


def in_the_plane(values: Mapping[str, Parts], method: str, inputs: Sequence[Modelled], options: Options) -> Solved:
    included = [result.lab for result in inputs if result.included]
    evaluation, plane = evaluate_complex({r.lab: values[r.lab] for r in inputs}, included, method, options)
    results = _uncertain(inputs)
    errors = Errors(reference=ZERO, propagated=ZERO, results=results, effects=dict.fromkeys(results, ZERO))
    return Solved(evaluation, errors, plane=plane)


def pilots_values(rows: Mapping[str, Row], column: str) -> dict[str, Uncertain]:
    """Two results of a laboratory with the same cells are of the same sample, and share its error."""
    scope = object()
    return {
        key: error("reference value", row.value(f"u_{column}"), source=(scope, row.text("lab"), row.value(column))).at(
            row.value(column)
        )
        for key, row in rows.items()
        if column in row
    }


def individually(references: Mapping[str, Uncertain], inputs: Sequence[Modelled], options: Options) -> Solved:
    return Solved(*against_own(_uncertain(inputs), references, "individual", options.coverage))


def by_function(
    responses: Mapping[str, Uncertain], degree: int, inputs: Sequence[Modelled], options: Options
) -> Solved:
    results, used = _uncertain(inputs), [result.lab for result in inputs if result.included]
    function = fit_function([results[lab] for lab in used], [responses[lab] for lab in used], degree)
    references = {lab: function.at(responses[lab]) for lab in results}
    found = against_own(results, references, "reference-function", options.coverage, used, function.test)
    return Solved(*found, function=function)


def _uncertain(inputs: Sequence[Modelled]) -> dict[str, Uncertain]:
    return {result.lab: result.errors.at(result.value) for result in inputs}
