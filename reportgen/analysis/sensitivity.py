"""How much the reference value and the verdicts depend on the method, and on each single result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.consistency import consistency_of
from reportgen.analysis.estimators import METHODS
from reportgen.analysis.evaluation import DEFAULTS, estimate_reference, evaluate, find_method, without
from reportgen.analysis.records import AnalysisError, Array, Consistency, Evaluation, Options, Result
from reportgen.analysis.sample import prepare

MAIN_METHODS = (
    "weighted-mean",
    "mean",
    "median",
    "largest-consistent-subset",
    "dersimonian-laird",
    "mandel-paule",
    "power-moderated-mean",
    "hierarchical-bayes",
)


@dataclass(frozen=True)
class LeftOut:
    """A method that is not shown, and why, as whole sentences."""

    method: str
    reason: str


@dataclass(frozen=True)
class SplitVerdict:
    """A laboratory for which |E_n| ≤ 1 holds under some methods and not under others."""

    lab: str
    equivalent: tuple[str, ...]
    not_equivalent: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Influence:
    """What leaving one result out does: the reference value moves by `shift`, and the rest have this `consistency`.

    `relative` is the shift in units of the standard uncertainty of the reference value of all the results.
    """

    lab: str
    weight: float | None
    shift: float
    relative: float | None
    consistency: Consistency | None


@dataclass(frozen=True, kw_only=True)
class Sensitivity:
    """The evaluations side by side, with the declared method first, and the influences under that method."""

    evaluations: tuple[Evaluation, ...]
    left_out: tuple[LeftOut, ...]
    split_verdicts: tuple[SplitVerdict, ...]
    influences: tuple[Influence, ...]


def sensitivity(
    results: Sequence[Result],
    method: str = "weighted-mean",
    options: Options = DEFAULTS,
    covariance: Array | None = None,
    others: Sequence[str] = MAIN_METHODS,
) -> Sensitivity:
    """Set the declared `method` beside the `others`, and beside `gls` if the results are correlated.

    >>> study = sensitivity([Result("A", 0.0, 0.1), Result("B", 0.1, 0.1), Result("C", 0.4, 0.1)])
    >>> [(influence.lab, round(influence.shift, 3)) for influence in study.influences]
    [('A', 0.083), ('B', 0.033), ('C', -0.117)]
    """
    declared = evaluate(results, method, options, covariance)
    correlated = prepare(results, covariance).correlated
    names = [name for name in dict.fromkeys([*(["gls"] if correlated else []), *others]) if name != method]
    evaluations, left_out = side_by_side(results, names, options, covariance)
    return Sensitivity(
        evaluations=(declared, *evaluations),
        left_out=left_out,
        split_verdicts=split_verdicts((declared, *evaluations)),
        influences=influences(results, declared, options, covariance),
    )


def side_by_side(
    results: Sequence[Result], methods: Sequence[str], options: Options = DEFAULTS, covariance: Array | None = None
) -> tuple[tuple[Evaluation, ...], tuple[LeftOut, ...]]:
    """Evaluate by each method that suits the results, and say why the others do not."""
    sample = prepare(results, covariance)
    evaluations, left_out = [], []
    for method in map(find_method, methods):
        if sample.n < method.advisable:
            reason = f"The {method.title} does not suit fewer than {method.advisable} results."
        elif sample.correlated and not method.correlation:
            reason = f"The {method.title} cannot honour the declared correlation."
        else:
            try:
                evaluations.append(evaluate(results, method.name, options, covariance))
                continue
            except AnalysisError as error:
                reason = str(error)
        left_out.append(LeftOut(method.name, reason))
    return tuple(evaluations), tuple(left_out)


def split_verdicts(evaluations: Sequence[Evaluation]) -> tuple[SplitVerdict, ...]:
    """The laboratories whose verdict is not the same in all the evaluations."""
    verdicts = [
        SplitVerdict(
            lab,
            tuple(each.reference.method for each in evaluations if each.degrees[lab].equivalent),
            tuple(each.reference.method for each in evaluations if not each.degrees[lab].equivalent),
        )
        for lab in (evaluations[0].degrees if evaluations else ())
    ]
    return tuple(verdict for verdict in verdicts if verdict.equivalent and verdict.not_equivalent)


def passes_gross_error(results: Sequence[Result], method: str, options: Options = DEFAULTS) -> bool:
    """Whether each included result would still agree if it lay a thousand uncertainties from all the others.

    It can where the uncertainty of the deviation grows with the scatter, and the results are few.

    >>> three = [Result(lab, 1.0, 0.01) for lab in "ABC"]
    >>> passes_gross_error(three, "mean"), passes_gross_error(three, "weighted-mean")
    (True, False)
    """
    level = [replace(result, value=0.0) for result in results if result.included]
    far = 1e3 * max(result.u for result in level)
    try:
        return all(
            evaluate([replace(r, value=far * (r is moved)) for r in level], method, options).every[moved.lab].equivalent
            for moved in level
        )
    except AnalysisError:
        return False


def influences(
    results: Sequence[Result], evaluation: Evaluation, options: Options = DEFAULTS, covariance: Array | None = None
) -> tuple[Influence, ...]:
    """The influence of each included result without which the method still works. A given value feels none."""
    reference = evaluation.reference
    if reference.method == "given":
        return ()
    few_draws = replace(options, draws=100)  # no reference value depends on the draws, only its uncertainty
    found = []
    for result in (result for result in results if result.included):
        try:
            sample, estimate = estimate_reference(
                without(results, result.lab), METHODS[reference.method], few_draws, covariance
            )
        except AnalysisError:
            continue
        degree = evaluation.every[result.lab]
        shift = sample.origin + estimate.value * sample.scale - reference.value
        found.append(
            Influence(
                lab=result.lab,
                weight=degree.weight,
                shift=shift,
                relative=shift / reference.u if reference.u else None,
                consistency=consistency_of(sample.included),
            )
        )
    return tuple(found)
