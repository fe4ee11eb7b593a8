"""Degrees of equivalence and pairs across a bridge."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

import numpy as np

from reportgen.analysis.coverage import coverage_factor, coverage_factors, effective_dofs, welch_satterthwaite
from reportgen.analysis.records import AnalysisError, Array, DegreeOfEquivalence, Pairs, Term
from reportgen.evaluation.links.sides import Bridge, Sides

# A term of a variance with its degrees of freedom.
Part = tuple[Term, float]


def own_parts(sides: Sides, bridge: Bridge, lab: str) -> list[Part]:
    """What a linked result brings itself, and what it shares with the offset."""
    results = sides.here.results
    if not bridge.applied:
        degree = results.evaluated.degrees[lab]
        return [(Term("degree of equivalence", degree.u**2), degree.dof)]
    result = results.results[lab]
    return [
        (Term("result", result.u**2), result.dof),
        (Term("dark uncertainty", sides.here.dark), math.inf),
        (Term("covariance with the link", 2 * bridge.with_here[sides.here.labs.index(lab)]), math.inf),
    ]


def with_reference(sides: Sides, bridge: Bridge, lab: str) -> Part:
    """The covariance of a linked result with the earlier reference value, where that is a weighted sum."""
    weights = np.array([degree.weight or 0.0 for degree in sides.earlier.results.evaluated.degrees.values()])
    shared = bridge.cross[:, sides.here.labs.index(lab)] + bridge.with_earlier
    return Term("covariance with the reference value", float(-2 * weights @ shared)), math.inf


def degree(sides: Sides, deviation: float, parts: Sequence[Part]) -> DegreeOfEquivalence:
    kept = [(term, dof) for term, dof in parts if term.variance]
    variance = math.fsum(term.variance for term, _ in kept)
    if variance < 0:
        raise AnalysisError("The declared correlations give a linked result a negative variance. Check them.")
    dof = welch_satterthwaite([term.variance for term, _ in kept], [dof for _, dof in kept])
    u = math.sqrt(variance)
    U = coverage_factor(sides.here.results.options.coverage, dof) * u
    return DegreeOfEquivalence(D=deviation, u=u, U=U, dof=dof, terms=tuple(term for term, _ in kept))


def pairs(
    sides: Sides, bridge: Bridge | None, deviations: Mapping[str, float], standing: Sequence[str], variance: float
) -> Pairs:
    """The earlier laboratories, then the linked ones. Two that measured together keep their own pair.

    `deviations` are those of the linked laboratories. `variance` is that of the links, which a pair across them adds.
    `bridge` is given where it joins the two sides directly.
    """
    here, earlier = sides.here, sides.earlier
    linked = [here.labs.index(lab) for lab in deviations]
    size = len(earlier.labs)
    D, U = (np.zeros((size + len(linked),) * 2) for _ in range(2))
    own, before = here.results.evaluated.pairs, earlier.results.evaluated.pairs
    D[:size, :size], U[:size, :size] = before.D, before.U
    D[size:, size:], U[size:, size:] = own.D[np.ix_(linked, linked)], own.U[np.ix_(linked, linked)]
    earlier_deviations = np.array([earlier.deviation(lab) for lab in earlier.labs])
    D[:size, size:] = earlier_deviations[:, None] - np.array(list(deviations.values()))
    U[:size, size:] = _across(sides, bridge, variance)[:, linked]
    there, both = sides.positions([lab for lab in standing if lab in sides.common])
    D[there, size:], U[there, size:] = own.D[np.ix_(both, linked)], own.U[np.ix_(both, linked)]
    D[size:, :size], U[size:, :size] = -D[:size, size:].T, U[:size, size:].T
    return Pairs((*earlier_labels(sides, list(deviations)), *deviations), D, U)


def earlier_labels(sides: Sides, linked: Sequence[str]) -> list[str]:
    """The earlier laboratories by their present ids. One with a linked result too is told apart by its comparison."""
    present = {there: lab for lab, there in sides.common.items()}
    labels = [present.get(lab, lab) for lab in sides.earlier.labs]
    return [f"{label} ({sides.earlier.definition.code})" if label in linked else label for label in labels]


def earlier_uncertainties(sides: Sides) -> dict[str, tuple[float, float]]:
    """Each earlier laboratory's own and transfer uncertainty: as the link states them, or else as its result has."""
    found = {
        lab: (math.sqrt(max(result.u**2 - result.transfer**2, 0)), result.transfer)
        for lab, result in sides.earlier.results.results.items()
    }
    for name, stated in sides.settings.earlier.items():
        if (lab := sides.earlier.find([name])) not in found or lab is None:
            raise sides.refusal(
                f"{name} has no result in {sides.earlier.definition.code}.", "Remove it from 'earlier'."
            )
        transfer = sides.standard(stated.transfer)
        found[lab] = (float(stated.u) / sides.k, found[lab][1] if transfer is None else transfer)
    return found


def _across(sides: Sides, bridge: Bridge | None, link_variance: float) -> Array:
    """U for each earlier result (rows) against each result here (columns)."""
    first = np.array([u**2 + transfer**2 for u, transfer in earlier_uncertainties(sides).values()])[:, None]
    second = np.diag(sides.here.covariance)[None, :]
    variance = first + second + link_variance + sides.here.dark + sides.earlier.dark
    if bridge is None:
        variance -= 2 * sides.cross_covariance
    else:
        variance += 2 * (bridge.with_here[None, :] - bridge.with_earlier[:, None] - bridge.cross)
    first_dof, second_dof = (np.array([r.dof for r in side.results.inputs]) for side in (sides.earlier, sides.here))
    terms = np.broadcast_arrays(first, second)
    dof = effective_dofs(variance, terms, np.broadcast_arrays(first_dof[:, None], second_dof[None, :]))
    expanded: Array = coverage_factors(sides.here.results.options.coverage, dof) * np.sqrt(np.maximum(variance, 0))
    return expanded
