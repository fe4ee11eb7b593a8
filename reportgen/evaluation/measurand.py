"""One measurand, through its scheme and its method."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from decimal import Decimal

from reportgen.analysis import METHODS, AnalysisError, Coverage, Given, Options, Result
from reportgen.analysis.evaluation import evaluate_with_errors, judged_only
from reportgen.analysis.own_references import OWN_REFERENCES
from reportgen.analysis.sample import Modelled
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Place, Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.correlation import with_correlation
from reportgen.evaluation.kinds import (
    CONTRIBUTING,
    JUDGED,
    counted_twice,
    stated_for,
    stray_names,
    with_use,
    without_dropped,
)
from reportgen.evaluation.origins import remainders
from reportgen.evaluation.published import as_published
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.reduction import LabResult, Reduction, Solved
from reportgen.evaluation.relative import as_evaluated, normalised, relative_degrees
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


def _evaluate(comparison: Comparison, declared: Measurand) -> MeasurandResults:
    definition = comparison.definition
    raise_if_any(_unsuitable(comparison, declared))
    measurand = as_evaluated(definition, declared)
    counted = remainders(normalised(without_dropped(comparison, declared), declared), measurand)
    reduction = scheme_of(definition).reduce(counted.comparison, measurand)
    raise_if_any(stray_names(comparison, measurand, reduction))
    results, doubts = [with_use(result, measurand) for result in reduction.results], tuple[Problem, ...]()
    if not reduction.correlated:
        with located(place := comparison.place(measurand, "correlation"), measurand.id):
            results, doubts = with_correlation(results, measurand, place)
    excluded = {r.lab: why for r in results if (why := stated_for(r.known_as, measurand.reference.exclude))}
    included = [result for result in results if result.use in CONTRIBUTING and result.lab not in excluded]
    pilot, reported = definition.pilot, {result.known_as[-1] for result in results}
    sent, kept = ({row.text("lab") for row in own.series[measurand.id]} for own in (comparison, counted.comparison))
    dropped = tuple(lab for lab in definition.labs_of(measurand) if lab in sent - kept - reported)
    absent = tuple(lab for lab in definition.labs_of(measurand) if lab not in (*reported, *dropped))
    pilots = [result.lab for result in included if pilot in result.known_as]
    origin = counted.origins.get("", Decimal(0))
    options = _options(measurand, reduction, pilots[0] if len(pilots) == 1 else pilot, origin)

    place, serves = comparison.place(measurand, "reference"), reduction.pilot_serves and pilot in absent
    if options.given and options.given.lab == pilot:
        if pilot in measurand.reference.exclude or (pilot in reported and not pilots):
            message = f"The result of {pilot} is the reference value of {measurand.id}: it cannot be excluded."
            raise InputError(Problem(place, message, "Keep it, or use another method."))
        if pilots[1:]:
            message = f"The result of {pilot} is to be the reference value of {measurand.id}, but it has several."
            raise InputError(Problem(place, message, "Give all but one the use 'equivalence' or 'information'."))
        if serves:
            message = (
                f"The pilot's result is to be the reference value of {measurand.id}, but {pilot} has none of its own."
            )
            mend = "Add its own measurements, give 'value' and 'u', or use another method."
            doubts, serves = (*doubts, Problem(place, message, mend, pilot)), False
    elif not options.given and measurand.reference.method != "individual":
        doubts += tuple(counted_twice(measurand, included))

    contributing = {result.lab for result in included}
    inputs = tuple(_input(result, result.lab in contributing) for result in results if result.u and not result.limit)
    with located(place, measurand.id):
        solved = _solved(comparison, measurand, reduction, inputs, options, waiting=bool(absent))
    found = MeasurandResults(
        measurand=measurand,
        results={result.lab: result for result in results if result.use in JUDGED},
        unjudged={result.lab: result for result in results if result.use not in JUDGED},
        excluded=excluded,
        pending=tuple(lab for lab in absent if not (serves and lab == pilot)),
        unfinished=(*reduction.unfinished, *[pilot] * reduction.pilot_serves),
        dropped=dropped,
        pilot_serves=serves,
        inputs=inputs,
        options=options,
        evaluation=judged_only(solved.evaluation, inputs) if solved else None,
        errors=solved.errors if solved else None,
        solver=reduction.solver,
        plane=solved.plane if solved else None,
        function=solved.function if solved else None,
        detail=reduction.detail,
        origins=counted.origins,
        warnings=counted.warnings + reduction.warnings + doubts,
    )
    if not (solved and measurand.relative):
        return found
    with located(comparison.place(measurand, "relative"), measurand.id):
        return replace(found, relative=relative_degrees(definition, found))


def _unsuitable(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    """What has no meaning in the comparison's scheme."""
    definition, method = comparison.definition, measurand.reference.method
    scheme, pilot = scheme_of(definition), definition.participant(definition.pilot)
    if method in OWN_REFERENCES and not scheme.rows_are_results:
        message = f"The method '{method}' needs one result from each laboratory, not readings of standards."
        yield Problem(comparison.place(measurand, "reference"), message, "Use 'scheme: results', or another method.")
    if scheme.needs_pilot and pilot and not pilot.measures:
        message = "In this scheme the results are found from the pilot's readings, so it must measure."
        yield Problem(comparison.source.place("pilot"), message, "Remove its 'measures: false', or use 'adjustment'.")


def _input(result: LabResult, included: bool) -> Modelled:
    errors = result.errors
    u_own = (errors.own + errors.components).u
    return Modelled(result.lab, result.value, result.u, result.dof, included, errors.total, u_own, result.use in JUDGED)


def _solved(
    comparison: Comparison,
    measurand: Measurand,
    reduction: Reduction,
    inputs: Sequence[Modelled],
    options: Options,
    *,
    waiting: bool,
) -> Solved | None:
    """There is none while results are too few and more are awaited."""
    method = "given" if reduction.given else measurand.reference.method
    if reduction.solver and (options.leave_one_out or options.coverage.dof == "two-terms"):
        key = "leave_one_out" if options.leave_one_out else "dof: two-terms"
        raise AnalysisError(f"'{key}' needs one real reference value for all. Remove it.")
    if not any(result.judged for result in inputs):
        if inputs and not waiting:
            raise AnalysisError("No result is due a degree of equivalence. Check their 'use'.")
        return None
    if measurand.reference.as_published:
        return Solved(*as_published(comparison, measurand, inputs, options))
    if reduction.solver:
        with suppress(*[AnalysisError] * waiting):
            return reduction.solver(inputs, options)
    elif not waiting or _enough(inputs, method, options):
        return Solved(*evaluate_with_errors(inputs, method, options))
    return None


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
        uncertainty=reference.uncertainty,
        agreed_u=float(reference.u) if reference.method == "median" and reference.u is not None else None,
        cutoff=float(reference.cutoff) if isinstance(reference.cutoff, Decimal) else reference.cutoff,
        dark=reference.dark,
        until=reference.until,
    )
