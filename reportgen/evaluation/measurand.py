"""One measurand, through its scheme and its method."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

from reportgen.analysis import METHODS, AnalysisError, Coverage, Given, Options, Result
from reportgen.analysis.evaluation import evaluate_with_errors
from reportgen.analysis.sample import Modelled
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.correlation import with_correlation
from reportgen.evaluation.origins import remainders
from reportgen.evaluation.published import as_published
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.reduction import Reduction
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.numbers import EXACT


@contextmanager
def located(place: Place, subject: str = "") -> Iterator[None]:
    """Give a refusal of the analysis library its place in the definition."""
    try:
        yield
    except AnalysisError as error:
        raise InputError(Problem(place, f"{subject}: {error}" if subject else str(error))) from None


def evaluate_measurand(comparison: Comparison, measurand: Measurand) -> MeasurandResults:
    """Its results without links. The scheme's other variant is added where the data allow it."""
    declared = _evaluate(comparison, measurand)
    variant = scheme_of(comparison.definition).variant
    if variant is None or declared.evaluation is None:
        return declared
    try:
        return replace(declared, variant=_evaluate(comparison, variant(measurand)))
    except InputError as refusal:
        return replace(declared, variant_refusal=refusal.problems[0].message)


def _evaluate(comparison: Comparison, measurand: Measurand) -> MeasurandResults:
    counted = remainders(comparison, measurand)
    reduction = scheme_of(comparison.definition).reduce(counted.comparison, measurand)
    with located(place := comparison.place(measurand, "correlation"), measurand.id):
        results, doubts = with_correlation(reduction.results, measurand, place)
    reference, pilot = measurand.reference, comparison.definition.pilot
    inputs = tuple(
        Modelled(r.lab, r.value, r.u, r.dof, r.lab not in reference.exclude, r.errors.total) for r in results
    )
    reported = {result.lab for result in results}
    absent = tuple(lab for lab in comparison.definition.labs_of(measurand) if lab not in reported)
    options = _options(measurand, reduction, pilot, counted.origins.get("", Decimal(0)))
    method = "given" if reduction.given else reference.method
    if options.given and options.given.lab in reference.exclude:
        message = f"The result of {options.given.lab} is the reference value of {measurand.id}: it cannot be excluded."
        raise InputError(Problem(comparison.place(measurand, "reference"), message, "Keep it, or use another method."))
    serves = reduction.pilot_serves and pilot in absent
    if serves and options.given and options.given.lab == pilot:
        message = f"The pilot's result is to be the reference value of {measurand.id}, but {pilot} has none of its own."
        mend = "Add its own measurements, give 'value' and 'u', or use another method."
        doubts += (Problem(comparison.place(measurand, "reference"), message, mend, pilot),)
        serves = False
    evaluation, errors = None, None
    if reference.as_published and inputs:
        evaluation, errors = as_published(comparison, measurand, inputs, options)
    elif inputs and (not absent or _enough(inputs, method, options)):
        with located(comparison.place(measurand, "reference"), measurand.id):
            evaluation, errors = evaluate_with_errors(inputs, method, options)
    return MeasurandResults(
        measurand=measurand,
        results={result.lab: result for result in results},
        pending=tuple(lab for lab in absent if not (serves and lab == pilot)),
        unfinished=(*reduction.unfinished, *[pilot] * reduction.pilot_serves),
        pilot_serves=serves,
        inputs=inputs,
        options=options,
        evaluation=evaluation,
        errors=errors,
        detail=reduction.detail,
        origins=counted.origins,
        warnings=counted.warnings + reduction.warnings + doubts,
    )


def _enough(inputs: Sequence[Result], method: str, options: Options) -> bool:
    """Whether there is something to compare while others have yet to report."""
    if options.given:
        return options.given.lab is None or (len(inputs) > 1 and any(r.lab == options.given.lab for r in inputs))
    return sum(result.included for result in inputs) >= max(METHODS[method].minimum + options.leave_one_out, 2)


def _options(measurand: Measurand, reduction: Reduction, pilot: str, origin: Decimal) -> Options:
    reference, given = measurand.reference, reduction.given
    if given is None and reference.value is not None:
        given = Given(
            float(EXACT.subtract(reference.value, origin)), float(reference.u or 0), reference.dof or math.inf
        )
    elif given is None and reference.method == "given":
        given = Given(lab=pilot)
    return Options(
        coverage=Coverage(measurand.coverage.k, measurand.coverage.probability, measurand.coverage.dof),
        given=given,
        leave_one_out=reference.leave_one_out,
        tau_in_doe=reference.tau_in_doe,
        seed=reference.seed,
        draws=reference.draws,
    )
