"""From the dated readings of a circulation to each laboratory's difference from the pilot."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import fmean

import numpy as np

from reportgen.analysis import METHODS
from reportgen.analysis.error_model import combination, covariance, error
from reportgen.analysis.records import Array
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Problem, collecting, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.intake.records import Row
from reportgen.schemes.circulation.records import TYPE_A, TYPE_B, Circulation, Standard, Visit
from reportgen.schemes.circulation.visits import compared, fitted, misfit, sort_into_visits
from reportgen.schemes.shared import corrections
from reportgen.schemes.shared.drift import drift_of, drift_problems
from reportgen.schemes.shared.timetable import scheduled_stays


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    raise_if_any([*drift_problems(comparison, measurand), *corrections.problems(comparison, measurand)])
    definition, rows = comparison.definition, comparison.series[measurand.id]
    visits, incomplete, problems, warnings = list[Visit](), [], list[Problem](), []
    for name in corrections.standard_names(comparison, measurand):
        own = [row for row in rows if row.text("standard") == name]
        labs = {row.text("lab") for row in own}
        if labs and definition.pilot not in labs and drift_of(measurand, name).model != "supplied":
            if f"{definition.pilot}/{name}" in measurand.drop:
                message = f"Without the pilot's readings of {name}, nobody's can be used."
                problems.append(Problem(comparison.place(measurand, "drop"), message, f"Drop '{name}' as a whole."))
            incomplete.append(name)
            message = f"{name} is not evaluated for {measurand.id}: the pilot has no readings of it."
            warnings.append(Problem(own[0].place, message, "Add them when they come.", definition.pilot))
        elif labs - {definition.pilot}:
            with collecting(problems):
                visits += _visits(comparison, measurand, own)
    raise_if_any(problems)
    standards = tuple(dict.fromkeys(visit.standard for visit in visits))
    order = definition.labs_of(measurand)
    visits.sort(key=lambda visit: (order.index(visit.lab), visit.date))
    results, weights = _results(comparison, measurand, visits)
    correlation = _largest_correlation(results)
    if measurand.fit_correlation == "neglected":
        results = tuple(map(_unshared, results))
    elif correlation:
        _check_method(comparison, measurand)
    detail = Circulation(
        standards=standards,
        visits=tuple(visits),
        weights=weights,
        incomplete=tuple(incomplete),
        correlation=correlation,
    )
    warnings += _doubts(visits)
    for item in standards:
        warnings += misfit(
            item, [row for row in rows if row.text("standard") == item.name], scheduled_stays(definition)
        )
    reported, finished = {row.text("lab") for row in rows}, {result.lab for result in results}
    return Reduction(
        results=results,
        detail=detail,
        unfinished=tuple(lab for lab in order if lab in reported - finished),
        pilot_serves=bool(visits) and definition.pilot not in reported,
        warnings=tuple(warnings),
    )


def _visits(comparison: Comparison, measurand: Measurand, rows: Sequence[Row]) -> list[Visit]:
    """All the visits of one standard."""
    definition, name = comparison.definition, rows[0].text("standard")
    declared, stays = corrections.with_references(definition, measurand), scheduled_stays(definition)
    standard = Standard(name=name, drift=drift_of(measurand, name))
    if standard.drift.model != "supplied":
        pilots = [row for row in rows if row.text("lab") == definition.pilot]
        standard = fitted(name, standard.drift, corrections.corrected(pilots, declared))
    visits, problems = [], list[Problem]()
    for lab in definition.labs_of(measurand):
        for part in sort_into_visits(rows, lab, stays) if lab != definition.pilot else ():
            with collecting(problems):
                readings, scope = corrections.corrected(part, declared), (definition.id, measurand.id)
                visits.append(compared(standard, readings, float(measurand.transfer or 0), scope))
    raise_if_any(problems)
    return visits


def _results(
    comparison: Comparison, measurand: Measurand, visits: Sequence[Visit]
) -> tuple[tuple[LabResult, ...], dict[Visit, float]]:
    results, weights = [], dict[Visit, float]()
    for lab in comparison.definition.labs_of(measurand):
        if own := [visit for visit in visits if visit.lab == lab]:
            shares = _weights(own)
            results.append(_combined(own, shares))
            weights |= zip(own, shares.tolist(), strict=True)
        elif lab == comparison.definition.pilot:
            results += _pilots_result([row for row in comparison.series[measurand.id] if row.text("lab") == lab])
    return tuple(results), weights


def _weights(visits: Sequence[Visit]) -> Array:
    """The generalised least-squares weights of one laboratory's visits. Its type B, common to all, has no say."""
    matrix = covariance([visit.compared - visit.compared.only(TYPE_B) for visit in visits])
    weights = np.linalg.solve(matrix, np.ones(len(visits)))
    return np.asarray(weights / weights.sum())


def _combined(visits: Sequence[Visit], weights: Array) -> LabResult:
    result = combination(weights, (visit.compared for visit in visits))
    return LabResult.of(
        visits[0].lab,
        result,
        (row for visit in visits for row in visit.readings.rows),
        own=(TYPE_A, TYPE_B),
        noise=result.only(TYPE_A).u,
        date=datetime.date.fromordinal(round(fmean(visit.date.toordinal() for visit in visits))),
    )


def _pilots_result(rows: Sequence[Row]) -> Iterator[LabResult]:
    """Zero by definition, with its type B. The noise of its readings is in the others' results, through the fit."""
    if rows:
        yield LabResult.of(
            rows[0].text("lab"), error(TYPE_B, fmean(row.value("u_b") for row in rows)), rows, own=[TYPE_B]
        )


def _largest_correlation(results: Sequence[LabResult]) -> float:
    """In magnitude, between two results."""
    u = np.array([result.u for result in results])
    between = np.triu(covariance([result.errors.total for result in results]), 1)
    return float(np.abs(between / np.outer(u, u)).max(initial=0.0))


def _unshared(result: LabResult) -> LabResult:
    """The assumption `fit_correlation: neglected`: the errors of fits and coefficients are new for each laboratory."""
    return replace(result, errors=replace(result.errors, modelled=result.errors.modelled.anew("drift model")))


def _check_method(comparison: Comparison, measurand: Measurand) -> None:
    method = METHODS[measurand.reference.method]
    if not method.correlation:
        able = ", ".join(name for name, other in METHODS.items() if other.correlation)
        message = f"The {method.title} cannot honour the correlation that the common drift fit and coefficients give."
        mend = (
            f"Add 'fit_correlation: neglected' to the measurand, which the reports will state, or use one of: {able}."
        )
        raise InputError(Problem(comparison.place(measurand, "reference"), message, mend))


def _doubts(visits: Sequence[Visit]) -> Iterator[Problem]:
    for visit in visits:
        standard, first = visit.standard, visit.readings.rows[0]
        subject, times = f"{visit.lab}'s visit of {standard.name}", visit.readings.times
        if visit.extrapolated:
            message = f"{subject} lies outside the pilot's readings, so the drift model is extrapolated."
            yield Problem(first.place, message, "Add the pilot's other readings when they come.", visit.lab)
        if any(times[0] < step.toordinal() <= times[-1] for step in standard.drift.steps):
            message = f"A declared step falls within {subject}."
            yield Problem(first.place, message, "Check the date of the step.", visit.lab)
