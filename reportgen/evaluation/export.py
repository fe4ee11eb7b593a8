"""results.json: unrounded, strict JSON. `docs/results.schema.json` describes it."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from reportgen.analysis.complex_plane import Point
from reportgen.analysis.error_model import covariance
from reportgen.analysis.records import Consistency, DegreeOfEquivalence, Pairs, Step
from reportgen.analysis.reference_function import Function
from reportgen.evaluation.origins import COUNTED, full_reference, full_result, restored
from reportgen.evaluation.records import Linked, MeasurandResults, Results
from reportgen.evaluation.reduction import Exported

FORMAT = 1

Json = dict[str, Any]


def export(results: Results) -> Json:
    return {
        "format": FORMAT,
        "id": results.comparison.definition.id,
        **marking(results.simulated),
        "measurands": {name: export_measurand(item) for name, item in results.measurands.items()},
    }


def marking(simulated: bool) -> Json:
    return {"simulated": simulated} | ({"note": "Simulated data"} if simulated else {})


def to_json(data: Json) -> str:
    """Indented down to the laboratories, each of which takes one line."""
    return _lines(data, "") + "\n"


def _lines(data: Any, indent: str, *, rows: bool = False) -> str:
    if not isinstance(data, dict) or not any(isinstance(value, dict) for value in data.values()):
        return _line(data)
    inner = indent + "  "
    items = [
        f"{inner}{_line(name)}: {_line(value) if rows else _lines(value, inner, rows=name == 'pairs')}"
        for name, value in data.items()
    ]
    return "{\n" + ",\n".join(items) + f"\n{indent}}}"


def _line(data: Any) -> str:
    return json.dumps(data, ensure_ascii=False, allow_nan=False)


def export_measurand(results: MeasurandResults) -> Json:
    evaluation = results.evaluation
    participants = {lab: _participant(results, lab) for lab in (results.every if evaluation else ())}
    return {
        "unit": results.measurand.unit,
        **({"relative_unit": results.measurand.relative_unit} if results.measurand.relative else {}),
        "reference": evaluation and _reference(results),
        "consistency": _consistency(evaluation.consistency if evaluation else None),
        "participants": participants,
        "pending": list(results.pending),
        "pairs": _pairs(evaluation.pairs) if evaluation else {},
        **(
            {"scheme": _scheme(results.detail.export(), results.origins)}
            if isinstance(results.detail, Exported)
            else {}
        ),
        "links": {name: _link(linked) for name, linked in results.links.items()},
    }


def _participant(results: MeasurandResults, lab: str) -> Json:
    result, evaluation = results.every[lab], results.evaluated
    degree, deviation = evaluation.degrees.get(lab), evaluation.degrees.get(lab) or evaluation.unjudged.get(lab)
    found: Json = {
        **(_full("value", full_result(results, lab)) if results.origin else {"value": result.value}),
        **({"limit": result.limit} if result.limit else {}),
        "u": result.u or None,
        "dof": _finite(result.dof),
        "in_reference": bool(deviation and deviation.in_reference),
        **({"reason": results.excluded[lab]} if lab in results.excluded else {}),
        **({"use": result.use} if result.use else {}),
        **(_degree(degree) if degree else dict.fromkeys(("D", "u_D", "U_D", "En"))),
    }
    if own := results.modelled.own.get(lab):
        found |= {"reference": float(restored(results.origin, own.value)), "u_reference": own.u}
    if results.plane and lab in results.plane.results:
        found |= _point(results.plane.results[lab])
    if results.plane and degree:
        found |= {f"{key}_D": number for key, number in _point(results.plane.deviations[lab]).items()}
    if degree and (relative := results.relative.get(lab)):
        found |= {"D_rel": relative.D, "U_rel": relative.U}
    return found


def _point(point: Point) -> Json:
    u_real, u_imaginary = point.u
    return {
        "real": point.value.real,
        "imaginary": point.value.imag,
        "u_real": u_real,
        "u_imaginary": u_imaginary,
        "r": point.r,
    }


def _step(results: MeasurandResults, step: Step) -> Json:
    found = {"value": float(restored(results.origin, step.value)), "u": step.u, "consistency": _consistency(step.test)}
    return found | {"birge_limit": step.birge_limit, "dropped": step.dropped or None, "En": step.En}


def _function(results: MeasurandResults, function: Function) -> Json:
    terms = function.coefficients
    values = [float(restored(results.origin, terms[0].value)), *(term.value for term in terms[1:])]
    return {"coefficients": values, "covariance": covariance(terms).tolist()}


def _full(key: str, value: Decimal) -> Json:
    return {key: float(value), f"{key}_exact": f"{value:f}"}


def _scheme(exported: Json, origins: Mapping[str, Decimal]) -> Json:
    """With each standard's origin added to its values, under `standards` and `visits`."""
    parts = [
        *((part.get("standard", name), part) for name, part in exported.get("standards", {}).items()),
        *((visit["standard"], visit) for visit in exported.get("visits", ())),
    ]
    for standard, part in parts:
        for key in COUNTED:
            if standard in origins and key in part:
                part |= _full(key, restored(origins[standard], part[key]))
    return exported


def _reference(results: MeasurandResults) -> Json:
    reference, given = results.evaluated.reference, results.measurand.reference.value
    long = (results.origin and reference.single) or (given is not None and given != Decimal(repr(reference.value)))
    draws = {} if reference.seed is None else {"seed": reference.seed, "draws": reference.draws}
    return {
        "method": reference.method,
        **(_full("value", full_reference(results)) if long else {"value": reference.value}),
        "u": reference.u,
        "dof": _finite(reference.dof),
        **({} if reference.single else {"value": None, "u": None, "dof": None}),
        **(_point(results.plane.reference) if results.plane else {}),
        **({"function": _function(results, results.function)} if results.function else {}),
        **({"steps": [_step(results, step) for step in reference.steps]} if reference.steps else {}),
        **{key: number for key in ("cutoff", "spread") if (number := getattr(reference, key)) is not None},
        "tau": reference.tau,
        **draws,
        **({"tau_in_doe": reference.tau_in_doe} if reference.tau is not None else {}),
        **({"notes": list(reference.notes)} if reference.notes else {}),
    }


def _consistency(test: Consistency | None) -> Json | None:
    return {"chi2": test.chi2, "dof": test.dof, "p": test.p, "birge": test.birge} if test else None


def _degree(degree: DegreeOfEquivalence) -> Json:
    both = {"U_D_with_tau": degree.U_with_tau, "U_D_without_tau": degree.U_without_tau}
    values = {"D": degree.D, "u_D": degree.u, "U_D": degree.U, "En": degree.En}
    return values | (both if degree.U_with_tau is not None else {})


def _pairs(pairs: Pairs) -> Json:
    return {
        lab: {
            other: {"D": D, "U_D": U}
            for other, D, U in zip(pairs.labs, deviations, uncertainties, strict=True)
            if other != lab and not math.isnan(U)
        }
        for lab, deviations, uncertainties in zip(pairs.labs, pairs.D.tolist(), pairs.U.tolist(), strict=True)
    }


def _link(linked: Linked) -> Json:
    offset = linked.bridge.offset
    found: Json = {}
    if offset and not linked.via:
        weights = dict(zip(linked.bridge.labs, offset.weights.tolist(), strict=True))
        found = {"weights": weights, "u_external": offset.u_external, "consistency": _consistency(offset.test)}
        found = found if linked.bridge.applied else {"check": {"offset": offset.value, "u": offset.u} | found}
    return {
        "method": linked.link.method,
        "measurand": linked.target_results.measurand.id,
        "via": [definition.id for definition in linked.via],
        "offset": linked.offset,
        "u": linked.u,
        **found,
        "participants": {
            lab: _degree(degree) | {"linked": lab not in linked.standing} for lab, degree in linked.degrees.items()
        },
        "pairs": _pairs(linked.pairs),
    }


def _finite(dof: float) -> float | None:
    return dof if math.isfinite(dof) else None
