"""From the rows of an adjustment to each laboratory's deviation from the adjusted values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from reportgen.analysis.error_model import Uncertain
from reportgen.analysis.records import AnalysisError, Coverage, Options
from reportgen.analysis.sample import Modelled
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import Reduction, Solved
from reportgen.evaluation.relative import as_fractions, mean_sizes
from reportgen.intake.records import Row
from reportgen.intake.units import conversion
from reportgen.schemes.adjustment.fit import Fit, is_fitted, names_of
from reportgen.schemes.adjustment.network import is_dated, model_for, unusable
from reportgen.schemes.adjustment.records import Adjustment
from reportgen.schemes.adjustment.row_errors import errors_of
from reportgen.schemes.shared import corrections
from reportgen.schemes.shared.drift import drift_problems
from reportgen.schemes.shared.names import spelt_twice

# Each round brings the sizes of the standards nearer to their adjusted values by about the relative scatter.
_ROUNDS = 4


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    every = comparison.series[measurand.id]
    rows, incomplete, warnings = _usable(comparison, measurand)
    order, reported = comparison.definition.labs_of(measurand), {row.text("lab") for row in every}
    parts = tuple(dict.fromkeys([*(names_of(row)[0] for row in every), *measurand.drop]))
    if len({row.text("lab") for row in rows}) < 2:
        unfinished = tuple(lab for lab in order if lab in reported)
        return Reduction(results=(), unfinished=unfinished, warnings=tuple(warnings))
    errors = errors_of(comparison, measurand, rows)
    fit = Fit(rows, errors, [is_fitted(row, measurand) for row in rows], measurand)
    results = sorted(fit.results(), key=lambda result: order.index(result.lab))
    names = corrections.standard_names(comparison, measurand)
    detail = Adjustment(
        pieces=tuple(sorted(fit.pieces(), key=lambda piece: names.index(piece.standard))),
        visits=fit.visits(Coverage(measurand.coverage.k, measurand.coverage.probability)),
        incomplete=tuple(incomplete),
        fraction=float(conversion(measurand.relative_unit, "1")),
    )
    return Reduction(
        results=tuple(results),
        detail=detail,
        solver=partial(_solved, fit, errors, measurand),
        correlated=True,
        parts=parts,
        unfinished=tuple(lab for lab in order if lab in reported - {result.lab for result in results}),
        warnings=(*warnings, *_doubts(comparison, measurand, rows)),
    )


def sizes(comparison: Comparison, measurand: Measurand) -> list[float]:
    """Each standard's adjusted value in each period between steps, found by turns from its mean."""

    def period(row: Row) -> tuple[str, int]:
        steps = model_for(measurand, row.text("standard")).steps
        return row.text("standard"), 1 + sum(row.date().toordinal() >= step for step in steps)

    usable, every = _usable(comparison, measurand)[0], comparison.series[measurand.id]
    found = dict(zip(map(period, every), mean_sizes(every, period, lambda row: None), strict=True))
    fraction = float(conversion(measurand.relative_unit, "1"))
    for _round in range(_ROUNDS if usable else 0):
        rows = as_fractions(usable, [found[period(row)] for row in usable], measurand)
        fit = Fit(rows, errors_of(comparison, measurand, rows), [is_fitted(row, measurand) for row in rows], measurand)
        centres = fit.centres()
        values = fit.values_at([(name, day) for name, _, _, day in centres])
        for (name, number, _, _), value in zip(centres, values, strict=True):
            found[name, number] *= 1 + value * fraction
    return [found[period(row)] for row in every]


def _usable(comparison: Comparison, measurand: Measurand) -> tuple[list[Row], list[str], list[Problem]]:
    """The rows that can be adjusted, by laboratory; the standards that cannot; and, while rows are awaited, why."""
    order = comparison.definition.labs_of(measurand)
    rows = sorted(comparison.series[measurand.id], key=lambda row: order.index(row.text("lab")))
    raise_if_any([*_unsuitable(comparison, measurand), *corrections.problems(comparison, measurand)])
    incomplete, problems = [], []
    for names, message, mend in unusable(rows, [is_fitted(row, measurand) for row in rows], measurand):
        incomplete += names
        problems.append(Problem(next(row for row in rows if row.text("standard") in names).place, message, mend))
    if {row.text("lab") for row in rows} >= set(order):
        raise_if_any(problems)
    return [row for row in rows if row.text("standard") not in incomplete], incomplete, problems


def _solved(
    fit: Fit,
    errors: Sequence[tuple[Uncertain, Uncertain]],
    measurand: Measurand,
    inputs: Sequence[Modelled],
    options: Options,
) -> Solved:
    """With the rows of any further laboratory that the inputs exclude left out."""
    included = {result.lab for result in inputs if result.included}
    fitted = [bool(used) and row.text("lab") in included for row, used in zip(fit.rows, fit.fitted, strict=True)]
    if fitted != fit.fitted.tolist():
        for _, message, mend in unusable(fit.rows, fitted, measurand):
            raise AnalysisError(f"{message} {mend}")
        fit = Fit(fit.rows, errors, fitted, measurand)
    return fit.solved(options.coverage)


def _unsuitable(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    yield from drift_problems(comparison, measurand)
    yield from spelt_twice(comparison.series[measurand.id])
    if (method := measurand.reference.method) not in ("weighted-mean", "gls"):
        message = f"An adjustment finds its reference values by least squares, so the method '{method}' does not apply."
        yield Problem(comparison.place(measurand, "reference"), message, "Remove the method, or use another scheme.")
    for index, item in enumerate(measurand.drift):
        if item.model == "supplied":
            message = "An adjustment fits the drift to everyone's results, so the pilot supplies none."
            yield Problem(comparison.place(measurand, "drift", index), message, "Use 'scheme: circulation' for that.")
    for row in comparison.series[measurand.id]:
        if "date" not in row and is_dated(model_for(measurand, row.text("standard"))):
            message = f"The drift of {row.text('standard')} cannot be fitted without this date."
            yield Problem(row.place.at("date"), message, "Fill it in.", row.text("lab"))


def _doubts(comparison: Comparison, measurand: Measurand, rows: Sequence[Row]) -> Iterator[Problem]:
    by_standard: dict[str, list[Row]] = {}
    for row in rows:
        by_standard.setdefault(row.text("standard"), []).append(row)
    for name, own in by_standard.items():
        if len({row.text("lab") for row in own}) == 1:
            message = f"Only {own[0].text('lab')} has measured {name} for {measurand.id}, so it compares nobody."
            yield Problem(own[0].place, message, "Add the others' rows when they come, or name it under 'drop'.")
    lone = [row.text("lab") for row in rows if "u_a" not in row and "u_b" not in row]
    if len(set(lone)) < len(lone) and "recurring" not in measurand.model_fields_set:
        message = (
            f"Where a row of {measurand.id} gives u alone, all of it counts as new in that row, so it averages down "
            "over a laboratory's rows and joins no standards."
        )
        mend = "Give u_a and u_b, or declare the share that is 'recurring'; 0 confirms that none is."
        yield Problem(comparison.place(measurand), message, mend)
