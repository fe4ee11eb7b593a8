"""What the analysis needed and a reader must not see: the timetable, dates, conditions and single readings."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace
from statistics import fmean

from reportgen.analysis.records import Term
from reportgen.building.anonymous.recoding import WITHHELD
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.evaluation.reduction import LabResult
from reportgen.evaluation.scheme import Scheme, scheme_of
from reportgen.exhibits import numbers
from reportgen.intake.records import Number, Row

_RESULT = ("lab", "value", "u", "U", "k", "u_a", "u_b", "dof", "visits")


def withheld(results: Results) -> Results:
    """One result for each laboratory remains. A bilateral comparison keeps its readings: its roles tell all anyway."""
    comparison = results.comparison
    definition = comparison.definition.model_copy(update={"schedule": ()})
    scheme = scheme_of(definition)
    if scheme.pilot_shown_by == "role":
        return replace(results, comparison=replace(comparison, definition=definition), warnings=())
    if serves_only(results):
        others = tuple(lab for lab in definition.participants if lab.id != definition.pilot)
        definition = definition.model_copy(update={"participants": others})
    listed = {lab.id for lab in definition.participants}
    measurands = {name: _measurand(item, listed, scheme) for name, item in results.measurands.items()}
    series = {name: tuple(own.rows[0] for own in item.results.values()) for name, item in measurands.items()}
    comparison = replace(comparison, definition=definition, series=series)
    return replace(results, comparison=comparison, measurands=measurands, warnings=())


def serves_only(results: Results) -> bool:
    """Whether the pilot has only measured for the others. It is then not listed, as the one code without a result."""
    pilot, every = results.comparison.definition.pilot, results.measurands.values()
    return any(item.pilot_serves for item in every) and not any(pilot in item.results for item in every)


def _measurand(results: MeasurandResults, listed: Collection[str], scheme: Scheme) -> MeasurandResults:
    decimals, reported = results.measurand.decimals, scheme.rows_are_results
    if scheme.pilot_shown_by == "differences" and results.results and not results.options.given:
        results = _from_reference(results)
    return replace(
        results,
        pending=tuple(lab for lab in results.pending if lab in listed),
        unfinished=(),
        pilot_serves=False,
        results={lab: _reported(own) if reported else _reduced(own, decimals) for lab, own in results.results.items()},
        detail=scheme.withheld_detail,
        variant=results.variant and _measurand(results.variant, listed, scheme),
        warnings=(),
    )


def _from_reference(results: MeasurandResults) -> MeasurandResults:
    """A star's results are differences from the pilot, whose own is zero but for noise. So they are counted from the
    reference value instead; or, while there is none, from their mean."""
    evaluation = results.evaluation
    zero = evaluation.reference.value if evaluation else fmean(result.value for result in results.inputs)
    return replace(
        results,
        results={lab: replace(own, value=own.value - zero) for lab, own in results.results.items()},
        inputs=tuple(replace(result, value=result.value - zero) for result in results.inputs),
        evaluation=evaluation and replace(evaluation, reference=replace(evaluation.reference, value=0.0)),
    )


def _reported(result: LabResult) -> LabResult:
    cells = {key: cell for key, cell in result.rows[0].cells.items() if key in _RESULT}
    return replace(result, rows=(Row(WITHHELD, cells),), date=None)


def _reduced(result: LabResult, decimals: int | None) -> LabResult:
    """The terms of its uncertainty go too: they tell who travelled, and who converted a measurand."""
    value, u = numbers.pair(result.value, result.u, decimals)
    row = Row(WITHHELD, {"lab": result.lab, "value": Number(result.value, value), "u": Number(result.u, u)})
    return replace(result, rows=(row,), terms=(Term("result", result.u**2),), date=None)
