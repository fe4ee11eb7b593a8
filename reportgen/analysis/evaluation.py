"""From results to a reference value, a consistency test and degrees of equivalence."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from reportgen.analysis.consistency import consistency_of
from reportgen.analysis.coverage import coverage_probability
from reportgen.analysis.degrees import Model, pairwise, unilateral
from reportgen.analysis.error_model import Uncertain
from reportgen.analysis.estimators import METHODS, Method
from reportgen.analysis.records import (
    AnalysisError,
    Array,
    DegreeOfEquivalence,
    Evaluation,
    Options,
    Pairs,
    Reference,
    Result,
)
from reportgen.analysis.sample import Estimate, Modelled, Sample, prepare
from reportgen.errors import nearest

DEFAULTS = Options()
Kind = TypeVar("Kind", bound=Result)


@dataclass(frozen=True, eq=False)
class Errors:
    """The reference value and the results with their errors, for carrying on across a link.

    `effects` are the laboratories' dark effects, as far as their degrees of equivalence include them. `propagated`
    is as in `Model`. A laboratory in `own` is compared with that reference value of its own.
    """

    reference: Uncertain
    propagated: Uncertain
    results: Mapping[str, Uncertain]
    effects: Mapping[str, Uncertain]
    own: Mapping[str, Uncertain] = field(default_factory=dict)


def evaluate(
    results: Sequence[Result],
    method: str = "weighted-mean",
    options: Options = DEFAULTS,
    covariance: Array | None = None,
) -> Evaluation:
    """Evaluate one measurand. `covariance` runs over all the results, with u² on its diagonal.

    >>> evaluation = evaluate([Result("A", 10.0, 0.3), Result("B", 10.5, 0.4)])
    >>> round(evaluation.reference.value, 2), round(evaluation.reference.u, 2), round(evaluation.degrees["B"].U, 2)
    (10.18, 0.24, 0.64)
    """
    return evaluate_with_errors(results, method, options, covariance)[0]


def evaluate_with_errors(
    results: Sequence[Result], method: str, options: Options, covariance: Array | None = None
) -> tuple[Evaluation, Errors]:
    chosen = find_method(method)
    sample, estimate = estimate_reference(results, chosen, options, covariance)
    model, with_tau = Model.of(sample, estimate), options.tau_in_doe and chosen.tau_in_doe
    degrees = unilateral(sample, estimate, model, options.coverage, with_tau)
    if options.leave_one_out and method != "given":
        degrees |= _leave_one_out(results, chosen, options, covariance, degrees)
    reference = _reference(sample, estimate, chosen, options, _dof_notes(sample, estimate, degrees, options))
    position = {lab: i for i, lab in enumerate(sample.labs)}
    errors = Errors(
        reference=(model.reference * sample.scale).at(reference.value),
        propagated=model.propagated * sample.scale,
        results={r.lab: (model.results[position[r.lab]] * sample.scale).at(float(r.value)) for r in results},
        effects={r.lab: model.effects[position[r.lab]] * (sample.scale * with_tau) for r in results},
    )
    labs = list(errors.results)
    evaluation = Evaluation(
        reference=reference,
        consistency=consistency_of(sample.included),
        degrees={lab: degrees[lab] for lab in labs},
        pairs=pairwise(labs, [errors.results[lab] + errors.effects[lab] for lab in labs], options.coverage),
    )
    return judged_only(evaluation, results), errors


def judged_only(evaluation: Evaluation, results: Sequence[Result]) -> Evaluation:
    """With the results that are due no degree of equivalence set apart."""
    apart = {r.lab: evaluation.every[r.lab] for r in results if isinstance(r, Modelled) and not r.judged}
    if not apart:
        return evaluation
    pairs = evaluation.pairs
    kept = [index for index, lab in enumerate(pairs.labs) if lab not in apart]
    return replace(
        evaluation,
        degrees={lab: degree for lab, degree in evaluation.degrees.items() if lab not in apart},
        pairs=Pairs(tuple(pairs.labs[index] for index in kept), pairs.D[kept][:, kept], pairs.U[kept][:, kept]),
        unjudged=apart,
    )


def find_method(name: str) -> Method:
    """The entry of `METHODS` with this name."""
    if name not in METHODS:
        raise AnalysisError(f"There is no method '{name}'. {nearest(name, METHODS)}")
    return METHODS[name]


def estimate_reference(
    results: Sequence[Result], method: Method, options: Options, covariance: Array | None
) -> tuple[Sample, Estimate]:
    """Run a method, after checking that it suits the results."""
    _check_options(options)
    given = options.given if method.name == "given" else None
    origin = None if given is None else next((r.value for r in results if r.lab == given.lab), given.value)
    sample = prepare(results, covariance, origin)
    if sample.n < method.minimum:
        raise AnalysisError(
            f"The {method.title} needs at least {method.minimum} included result{'s' * (method.minimum > 1)}, "
            f"and there {'is' if sample.n == 1 else 'are'} {sample.n or 'none'}. "
            "Exclude fewer results, or choose another method."
        )
    if sample.correlated and not method.correlation:
        able = ", ".join(name for name, other in METHODS.items() if other.correlation)
        raise AnalysisError(f"The {method.title} cannot honour the declared correlation. These methods can: {able}.")
    if given is None and sample.n and sample.u[0] == 0:
        raise AnalysisError(f"The uncertainty of {sample.labs[0]} is zero. A result needs a positive uncertainty.")
    return sample, method.estimate(sample, options)


def _check_options(options: Options) -> None:
    coverage = options.coverage
    if not coverage.k > 0 or not (coverage.probability is None or 0 < coverage.probability < 1):
        raise AnalysisError("The coverage factor must be positive, and the coverage probability between 0 and 1.")
    if coverage.dof not in ("effective", "two-terms"):
        raise AnalysisError("The rule for the degrees of freedom must be 'effective' or 'two-terms'.")
    if any(isinstance(size, int | float) and not 0 <= size < math.inf for size in (options.agreed_u, options.cutoff)):
        raise AnalysisError("An agreed uncertainty or a cut-off must be a finite number, zero or more.")
    if options.seed < 0:
        raise AnalysisError("The seed must be a whole number, zero or more.")
    if options.draws is not None and options.draws < 100:
        raise AnalysisError("A simulation needs at least 100 draws; 10 000 or more are usual.")


def _reference(
    sample: Sample, estimate: Estimate, method: Method, options: Options, notes: tuple[str, ...]
) -> Reference:
    draws = estimate.draws
    return Reference(
        method=method.name,
        value=sample.origin + estimate.value * sample.scale,
        u=estimate.u * sample.scale,
        dof=estimate.dof,
        tau=None if estimate.tau is None else estimate.tau * sample.scale,
        tau_rms=None if estimate.tau_rms is None else estimate.tau_rms * sample.scale,
        cutoff=None if estimate.cutoff is None else estimate.cutoff * sample.scale,
        spread=None if estimate.spread is None else estimate.spread * sample.scale,
        steps=tuple(
            replace(step, value=sample.origin + step.value * sample.scale, u=step.u * sample.scale)
            for step in estimate.steps
        ),
        tau_in_doe=estimate.tau is not None and options.tau_in_doe and method.tau_in_doe,
        seed=None if draws is None else options.seed,
        draws=None if draws is None else len(draws.reference),
        probability=None if draws is None else coverage_probability(options.coverage),
        notes=estimate.notes + notes,
    )


def _dof_notes(
    sample: Sample, estimate: Estimate, degrees: dict[str, DegreeOfEquivalence], options: Options
) -> tuple[str, ...]:
    """A warning where the convention `two-terms` subtracts nearly equal variances."""
    labs = sorted(
        lab
        for lab, dof in zip(sample.labs, sample.dof, strict=True)
        if degrees[lab].dof <= min(3, dof / 2) and degrees[lab].in_reference
    )
    subtracted = estimate.subtracts and options.coverage.dof == "two-terms" and not options.leave_one_out
    if not subtracted or options.coverage.probability is None or not labs:
        return ()
    return (
        f"The coverage factor of {', '.join(labs)} is large: a great weight in the reference value leaves few "
        "degrees of freedom when the two variances are taken as independent terms.",
    )


def without(results: Sequence[Kind], lab: str) -> list[Kind]:
    """The results with one more of them excluded."""
    return [replace(result, included=False) if result.lab == lab else result for result in results]


def _leave_one_out(
    results: Sequence[Result],
    method: Method,
    options: Options,
    covariance: Array | None,
    degrees: dict[str, DegreeOfEquivalence],
) -> dict[str, DegreeOfEquivalence]:
    """Each laboratory of the reference value against the reference value of all the others."""
    left_out = {}
    for lab, degree in degrees.items():
        if degree.in_reference:
            try:
                sample, estimate = estimate_reference(without(results, lab), method, options, covariance)
            except AnalysisError as error:
                raise AnalysisError(f"Leave-one-out fails without {lab}. {error}") from None
            with_tau = options.tau_in_doe and method.tau_in_doe
            alone = unilateral(sample, estimate, Model.of(sample, estimate), options.coverage, with_tau)[lab]
            left_out[lab] = replace(alone, in_reference=True, weight=degree.weight)
    return left_out
