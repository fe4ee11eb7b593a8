"""What the analysis needed and a reader must not see: the timetable, dates, conditions and single readings."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import replace
from statistics import fmean

from reportgen.analysis.records import Term
from reportgen.building.anonymous.recoding import WITHHELD
from reportgen.definition.model import Definition
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.evaluation.reduction import LabResult
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers
from reportgen.intake.records import LIMIT, Number, Row

_RESULT = ("lab", "value", "u", "U", "k", "u_a", "u_b", "dof", "visits", LIMIT)
# These too, unless a recorded quantity has the name.
_FURTHER = ("label", "use", "r", "real", "imaginary", "magnitude", "angle", "reference", "response")


def withheld(results: Results) -> Results:
    """One result for each laboratory remains. A bilateral comparison keeps its readings: its roles tell all anyway."""
    comparison = results.comparison
    definition = comparison.definition.model_copy(update={"schedule": ()})
    scheme = scheme_of(definition)
    if scheme.pilot_shown_by == "role":
        return replace(results, comparison=replace(comparison, definition=definition), warnings=())
    serving = definition.pilot if serves_only(results) else None
    others = tuple(lab for lab in definition.participants if lab.measures and lab.id != serving)
    definition = definition.model_copy(update={"participants": others})
    listed = {lab.id for lab in definition.participants}
    measurands = {name: _measurand(item, listed, definition) for name, item in results.measurands.items()}
    series = {name: tuple(own.rows[0] for own in item.every.values()) for name, item in measurands.items()}
    comparison = replace(comparison, definition=definition, series=series)
    return replace(results, comparison=comparison, measurands=measurands, warnings=())


def serves_only(results: Results) -> bool:
    """Whether the pilot has only measured for the others. It is then not listed, as the one code without a result."""
    pilot, every = results.comparison.definition.pilot, results.measurands.values()
    return any(item.pilot_serves for item in every) and not any(pilot in item.results for item in every)


def _measurand(results: MeasurandResults, listed: Collection[str], definition: Definition) -> MeasurandResults:
    scheme, recorded = scheme_of(definition), definition.recorded(results.measurand)
    kept = {*_RESULT, *(key for name in _FURTHER for key in (name, f"u_{name}") if key not in recorded)}

    def bare(own: Mapping[str, LabResult]) -> dict[str, LabResult]:
        decimals = results.measurand.decimals
        return {lab: _reported(r, kept) if scheme.rows_are_results else _reduced(r, decimals) for lab, r in own.items()}

    if scheme.pilot_shown_by == "differences" and results.results and not results.options.given:
        results = _from_reference(results)
    return replace(
        results,
        pending=tuple(lab for lab in results.pending if lab in listed),
        unfinished=(),
        pilot_serves=False,
        results=bare(results.results),
        unjudged=bare(results.unjudged),
        detail=scheme.withheld_detail,
        variant=results.variant and _measurand(results.variant, listed, definition),
        warnings=(),
    )


def _from_reference(results: MeasurandResults) -> MeasurandResults:
    """A star's results are differences from the pilot, whose own is zero but for noise. So they are counted from the
    reference value instead; or, while there is none, from their mean."""
    evaluation = results.evaluation
    zero = evaluation.reference.value if evaluation else fmean(result.value for result in results.inputs)
    steps = tuple(replace(step, value=step.value - zero) for step in evaluation.reference.steps) if evaluation else ()
    return replace(
        results,
        results={lab: replace(own, value=own.value - zero) for lab, own in results.results.items()},
        unjudged={lab: replace(own, value=own.value - zero) for lab, own in results.unjudged.items()},
        inputs=tuple(replace(result, value=result.value - zero) for result in results.inputs),
        evaluation=evaluation and replace(evaluation, reference=replace(evaluation.reference, value=0.0, steps=steps)),
    )


def _reported(result: LabResult, kept: Collection[str]) -> LabResult:
    cells = {key: cell for key, cell in result.rows[0].cells.items() if key in kept}
    return replace(result, rows=(Row(WITHHELD, cells),), date=None)


def _reduced(result: LabResult, decimals: int | None) -> LabResult:
    """The terms of its uncertainty go too: they tell who travelled, and who converted a measurand."""
    value, u = numbers.pair(result.value, result.u, decimals)
    row = Row(WITHHELD, {"lab": result.lab, "value": Number(result.value, value), "u": Number(result.u, u)})
    return replace(result, rows=(row,), terms=(Term("result", result.u**2),), date=None)
