"""The errors that a definition declares the laboratories to share, put into their results.

Both ways of declaring them speak of a laboratory's own measurement. Neither touches a transfer or a drift fit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from reportgen.analysis.correlation import from_matrix
from reportgen.analysis.error_model import ZERO, Uncertain, correlated_errors, error
from reportgen.analysis.records import AnalysisError, Result, Term
from reportgen.definition.measurand import Correlation, Measurand, SharedComponent
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.reduction import LabResult

EXCESS = "rest of the shared components"
_ROUNDING = 1e-9


def with_correlation(
    results: Sequence[LabResult], measurand: Measurand, place: Place
) -> tuple[list[LabResult], tuple[Problem, ...]]:
    """The results, and warnings where they contradict the declaration. Laboratories yet to report are passed over."""
    declared = measurand.correlation
    if declared is None or not results:
        return list(results), ()
    if declared.matrix:
        return _with_matrix(results, declared), ()
    shared = [[item for item in declared.components if r.u and {*r.known_as} & {*item.labs}] for r in results]
    pairs = list(zip(results, shared, strict=True))
    if excesses := [problem for pair in pairs for problem in _excess(*pair, measurand, place)]:
        raise InputError(*excesses)
    warnings = tuple(problem for pair in pairs for problem in _doubts(*pair, measurand, place))
    return [_with_components(*pair) for pair in pairs], warnings


def _with_matrix(results: Sequence[LabResult], declared: Correlation) -> list[LabResult]:
    coefficients = from_matrix([Result(lab, 0, 1) for lab in declared.labs], declared.labs, np.array(declared.matrix))
    own = {result.lab: result.errors.own for result in results}
    before = [own.get(lab, ZERO) for lab in declared.labs]
    after = correlated_errors("own", [item.u for item in before], [item.dof for item in before], coefficients)
    own |= zip(declared.labs, after, strict=True)
    return [replace(result, errors=replace(result.errors, own=own[result.lab])) for result in results]


def _with_components(result: LabResult, components: Sequence[SharedComponent]) -> LabResult:
    """One name is one error, in this comparison and in any that it is linked with."""
    if not components:
        return result
    names = [item.name for item in components]
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise AnalysisError(f"{result.lab} has the component '{twice}' twice. Give each its own name.")
    shared = (error(item.name, float(item.u), source=("component", item.name)) for item in components)
    own, stated = result.errors.own, _stated(components)
    rest = math.sqrt(max(own.variance - stated**2, 0.0))
    dof = _remaining_dof(own, rest)
    errors = replace(result.errors, own=error("own", rest, dof if dof >= 1 else own.dof), components=sum(shared, ZERO))
    terms = [Term(item.name, float(item.u) ** 2) for item in components if item.added]
    if stated > own.u * (1 + _ROUNDING):
        terms.append(Term(EXCESS, stated**2 - own.variance))
    u = math.sqrt(result.u**2 + sum(term.variance for term in terms)) if terms else result.u
    return replace(result, u=u, dof=result.dof * (u / result.u) ** 4, terms=(*result.terms, *terms), errors=errors)


def _stated(components: Sequence[SharedComponent]) -> float:
    """The part of a reported uncertainty that is shared."""
    return math.hypot(*(float(item.u) for item in components if not item.added))


def _remaining_dof(own: Uncertain, rest: float) -> float:
    """A shared component counts as exactly known, so Welch-Satterthwaite leaves the rest these degrees of freedom."""
    return own.dof * (rest / own.u) ** 4 if math.isfinite(own.dof) else math.inf


def _excess(
    result: LabResult, components: Sequence[SharedComponent], measurand: Measurand, place: Place
) -> Iterator[Problem]:
    if (stated := _stated(components)) > result.u * (1 + _ROUNDING):
        message = (
            f"The shared components of {result.lab} come to {stated:.4g} for {measurand.id}, "
            f"more than its standard uncertainty {result.u:.4g}."
        )
        yield Problem(place, message, "Give each as a standard uncertainty that is part of the stated one.")


def _doubts(
    result: LabResult, components: Sequence[SharedComponent], measurand: Measurand, place: Place
) -> Iterator[Problem]:
    own, stated = result.errors.own, _stated(components)
    if stated > own.u * (1 + _ROUNDING):
        message = (
            f"The shared components of {result.lab} come to {stated:.4g} for {measurand.id}, more than the "
            f"{own.u:.4g} of its own measurement. They count in full, which enlarges its uncertainty."
        )
        yield Problem(place, message, "If its uncertainty does not include them, say 'added: true'.", result.lab)
    elif (
        stated
        and measurand.coverage.probability
        and _remaining_dof(own, math.sqrt(max(own.variance - stated**2, 0))) < 1
    ):
        message = (
            f"{result.lab} has too few degrees of freedom for {measurand.id} for its shared components to be exactly "
            "known, as they are taken to be. All are given to the rest of its uncertainty."
        )
        yield Problem(place, message, "Check that they are the effective ones of its whole budget.", result.lab)
