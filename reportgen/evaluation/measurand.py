"""One measurand, through its scheme and its method."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal

import numpy as np

from reportgen.analysis import METHODS, AnalysisError, Coverage, Given, Options, Result, evaluate
from reportgen.analysis.correlation import checked, from_components, from_matrix
from reportgen.analysis.records import Array, Term
from reportgen.definition.measurand import Correlation, Measurand
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.origins import remainders
from reportgen.evaluation.published import as_published
from reportgen.evaluation.records import MeasurandResults
from reportgen.intake.numbers import EXACT
from reportgen.schemes import scheme_named
from reportgen.schemes.records import Comparison, LabResult, Reduction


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
    variant = scheme_named(comparison.definition.scheme).variant
    if variant is None or declared.evaluation is None:
        return declared
    try:
        return replace(declared, variant=_evaluate(comparison, variant(measurand)))
    except InputError:
        return declared


def _evaluate(comparison: Comparison, measurand: Measurand) -> MeasurandResults:
    counted = remainders(comparison, measurand)
    reduction = scheme_named(comparison.definition.scheme).reduce(counted.comparison, measurand)
    results = [_with_added_components(result, measurand.correlation) for result in reduction.results]
    reference = measurand.reference
    inputs = tuple(Result(r.lab, r.value, r.u, r.dof, included=r.lab not in reference.exclude) for r in results)
    reported = {result.lab for result in results}
    pending = tuple(lab for lab in comparison.definition.labs_of(measurand) if lab not in reported)
    options = _options(measurand, reduction, comparison.definition.pilot, counted.origins.get("", Decimal(0)))
    method = "given" if reduction.given else reference.method
    if options.given and options.given.lab in reference.exclude:
        message = f"The result of {options.given.lab} is the reference value of {measurand.id}: it cannot be excluded."
        raise InputError(Problem(comparison.place(measurand, "reference"), message, "Keep it, or use another method."))
    with located(comparison.place(measurand, "correlation"), measurand.id):
        covariance = _covariance(inputs, reduction, measurand.correlation)
    evaluation = None
    if reference.as_published and inputs:
        evaluation = as_published(comparison, measurand, inputs, options)
    elif inputs and (not pending or _enough(inputs, method, options)):
        with located(comparison.place(measurand, "reference"), measurand.id):
            evaluation = evaluate(inputs, method, options, covariance)
    return MeasurandResults(
        measurand=measurand,
        results={result.lab: result for result in results},
        pending=pending,
        inputs=inputs,
        covariance=covariance,
        options=options,
        evaluation=evaluation,
        scheme_covariance=reduction.covariance,
        detail=reduction.detail,
        origins=counted.origins,
        warnings=counted.warnings + reduction.warnings,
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
        coverage=Coverage(measurand.coverage.k, measurand.coverage.probability),
        given=given,
        leave_one_out=reference.leave_one_out,
        tau_in_doe=reference.tau_in_doe,
        seed=reference.seed,
        draws=reference.draws,
    )


def _with_added_components(result: LabResult, correlation: Correlation | None) -> LabResult:
    components = correlation.components if correlation else ()
    added = [Term(item.name, float(item.u) ** 2) for item in components if item.added and result.lab in item.labs]
    if not added:
        return result
    u = math.sqrt(result.u**2 + sum(term.variance for term in added))
    dof = result.dof * (u / result.u) ** 4 if result.u else math.inf
    return replace(result, u=u, dof=dof, terms=(*result.terms, *added))


def _covariance(inputs: Sequence[Result], reduction: Reduction, declared: Correlation | None) -> Array | None:
    """What the definition declares, plus what the scheme brings. Laboratories yet to report are passed over."""
    if not inputs or (declared is None and reduction.covariance is None):
        return None
    present = {result.lab for result in inputs}
    if declared and declared.matrix:
        whole = from_matrix([Result(lab, 0, 1) for lab in declared.labs], declared.labs, np.array(declared.matrix))
        kept = [index for index, lab in enumerate(declared.labs) if lab in present]
        matrix = from_matrix(inputs, [declared.labs[index] for index in kept], whole[np.ix_(kept, kept)])
    else:
        components = declared.components if declared else ()
        shared: dict[str, dict[str, float]] = {}
        for item in components:
            if twice := [lab for lab in item.labs if lab in shared.get(item.name, {})]:
                raise AnalysisError(f"{twice[0]} has the component '{item.name}' twice. Give each its own name.")
            shared.setdefault(item.name, {}).update({lab: float(item.u) for lab in item.labs if lab in present})
        matrix = from_components(inputs, shared)
    if reduction.covariance is not None:
        matrix = matrix + reduction.covariance - np.diag(np.diag(reduction.covariance))
    return checked(inputs, matrix)
