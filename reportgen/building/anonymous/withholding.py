"""What the analysis needed and a reader must not see: the timetable, dates, conditions and single readings."""

from __future__ import annotations

from dataclasses import replace

from reportgen.analysis.records import Term
from reportgen.building.anonymous.recoding import WITHHELD
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.exhibits import numbers
from reportgen.intake.records import Number, Row
from reportgen.schemes.records import LabResult
from reportgen.schemes.star.reduction import Star

_RESULT = ("lab", "value", "u", "U", "k", "u_a", "u_b", "dof", "visits")


def withheld(results: Results) -> Results:
    """One result for each laboratory remains. A bilateral comparison keeps its readings: its roles tell all anyway."""
    comparison = results.comparison
    definition = comparison.definition.model_copy(update={"schedule": ()})
    if definition.scheme == "bilateral":
        return replace(results, comparison=replace(comparison, definition=definition), warnings=())
    reported = definition.scheme == "results"
    measurands = {name: _measurand(item, reported=reported) for name, item in results.measurands.items()}
    series = {name: tuple(own.rows[0] for own in item.results.values()) for name, item in measurands.items()}
    comparison = replace(comparison, definition=definition, series=series)
    return replace(results, comparison=comparison, measurands=measurands, warnings=())


def _measurand(results: MeasurandResults, *, reported: bool) -> MeasurandResults:
    decimals = results.measurand.decimals
    return replace(
        results,
        results={lab: _reported(own) if reported else _reduced(own, decimals) for lab, own in results.results.items()},
        detail=Star((), ()) if isinstance(results.detail, Star) else None,
        variant=results.variant and _measurand(results.variant, reported=reported),
        warnings=(),
    )


def _reported(result: LabResult) -> LabResult:
    cells = {key: cell for key, cell in result.rows[0].cells.items() if key in _RESULT}
    return replace(result, rows=(Row(WITHHELD, cells),), date=None)


def _reduced(result: LabResult, decimals: int | None) -> LabResult:
    """The terms of its uncertainty go too: they tell who travelled, and who converted a measurand."""
    value, u = numbers.pair(result.value, result.u, decimals)
    row = Row(WITHHELD, {"lab": result.lab, "value": Number(result.value, value), "u": Number(result.u, u)})
    return replace(result, rows=(row,), terms=(Term("result", result.u**2),), date=None)
