"""Deviations carried along a route of links, and the degrees of equivalence and pairs that they give at its end."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.coverage import coverage_factor, coverage_factors
from reportgen.analysis.degrees import DARK, with_covariance
from reportgen.analysis.error_model import ZERO, Sensitivities, Uncertain, error
from reportgen.analysis.links import as_far_as_left, recurring
from reportgen.analysis.records import DegreeOfEquivalence, Pairs, Term
from reportgen.evaluation.links.sides import Bridge, Sides


@dataclass(frozen=True, eq=False)
class Route:
    """Links end to end, the nearest first."""

    steps: tuple[tuple[Sides, Bridge], ...]

    @property
    def shifting(self) -> list[tuple[Sides, Uncertain]]:
        """The links that shift a deviation, each with its offset."""
        return [(sides, bridge.offset.mean) for sides, bridge in self.steps if bridge.applied and bridge.offset]

    @property
    def offset(self) -> Uncertain:
        """The sum of the offsets. What a laboratory brings into two of them cancels."""
        return self._with_biases([sum((offset for _, offset in self.shifting), ZERO)])[0]

    @property
    def change_of_reference(self) -> Uncertain:
        """Each offset trades the error of one reference value for that of the other."""
        return sum((sides.here.reference - sides.earlier.reference for sides, _ in self.shifting), ZERO)

    @property
    def u_reference(self) -> float:
        """That of the reference values which remain in a deviation at the end."""
        return self.settled(self._with_biases([self.change_of_reference - self.steps[0][0].here.reference]))[0].u

    def carried(self, deviations: Sequence[Uncertain]) -> list[Uncertain]:
        shift = sum((offset for _, offset in self.shifting), self.change_of_reference)
        return self._with_biases([deviation + shift for deviation in deviations])

    def settled(self, deviations: Sequence[Uncertain], *, for_pairs: bool = False) -> list[Uncertain]:
        """Carried deviations, with each reference value's stated uncertainty counted as far as its error is left.

        In a pair across an offset, the last reference value cancels whole.
        """
        sides = [self.steps[0][0].here, *(sides.earlier for sides, _ in self.steps)]
        for side in sides[: len(sides) - (for_pairs and self.steps[-1][1].applied)] if self.shifting else ():
            errors = side.results.modelled
            (propagated,) = self._with_biases([errors.propagated])
            deviations = [as_far_as_left(deviation, errors.reference, propagated) for deviation in deviations]
        return list(deviations)

    def deviations(self, labs: Sequence[str]) -> dict[str, Uncertain]:
        """Those of laboratories of the first comparison, from the last reference value."""
        sides, bridge = self.steps[0]
        return dict(
            zip(labs, self.carried([sides.here.deviation(lab, shifted=bridge.applied) for lab in labs]), strict=True)
        )

    def _with_biases(self, quantities: list[Uncertain]) -> list[Uncertain]:
        for _, bridge in self.steps:
            biases = [item.bias for item in bridge.differences if item.bias and bridge.applied]
            quantities = recurring(quantities, [here for here, _ in biases], [earlier for _, earlier in biases])
        return quantities


def degree(ends: Sides, lab: str, deviation: Uncertain, terms: Sequence[Term]) -> DegreeOfEquivalence:
    """`terms` are those of the links and of the reference value."""
    results = ends.here.results
    own = [Term("result", results.results[lab].u ** 2), Term(DARK, results.modelled.effects[lab].variance)]
    own.append(Term("own reference value", results.modelled.own.get(lab, ZERO).variance))
    return DegreeOfEquivalence(
        D=deviation.value,
        u=deviation.u,
        U=coverage_factor(results.options.coverage, deviation.dof) * deviation.u,
        dof=deviation.dof,
        terms=with_covariance([*own, *terms], deviation.variance),
    )


def pairs(ends: Sides, route: Route, deviations: Mapping[str, Uncertain], standing: Sequence[str]) -> Pairs:
    """The earlier laboratories, then the linked ones with these `deviations`.

    Two that measured together keep their own pair. That includes a `standing` laboratory and a linked one.
    """
    here, earlier = ends.here, ends.earlier
    linked, size = [here.labs.index(lab) for lab in deviations], len(earlier.labs)
    every = [
        *_earlier_deviations(ends, shifted=route.steps[-1][1].applied),
        *route.settled(list(deviations.values()), for_pairs=True),
    ]
    values = np.array([item.value for item in every])
    D, U = values[:, None] - values, np.zeros((len(every), len(every)))
    if linked:
        variance, dof = Sensitivities(every).differences(range(size, len(every)))
        U[:, size:] = coverage_factors(here.results.options.coverage, dof) * np.sqrt(variance)
    own, before = here.results.evaluated.pairs, earlier.results.evaluated.pairs
    D[:size, :size], U[:size, :size] = before.D, before.U
    both = [lab for lab in standing if lab in ends.common]
    rows = [*(earlier.labs.index(ends.common[lab]) for lab in both), *range(size, len(every))]
    cells = np.ix_([*map(here.labs.index, both), *linked], linked)
    D[rows, size:], U[rows, size:] = own.D[cells], own.U[cells]
    D[size:, :size], U[size:, :size] = -D[:size, size:].T, U[:size, size:].T
    return Pairs((*earlier_labels(ends, list(deviations)), *deviations), D, U)


def earlier_labels(sides: Sides, linked: Sequence[str]) -> list[str]:
    """The earlier laboratories by their present ids. One with a linked result too is told apart by its comparison."""
    present = {there: lab for lab, there in sides.common.items()}
    labels = [present.get(lab, lab) for lab in sides.earlier.labs]
    return [f"{label} ({sides.earlier.definition.code})" if label in linked else label for label in labels]


def earlier_uncertainties(sides: Sides) -> dict[str, tuple[float, float]]:
    """Each earlier laboratory's own and transfer uncertainty: as the link states them, or else as its result has."""
    results = sides.earlier.results.results
    found = {lab: ((item.errors.total - item.errors.transfer).u, item.transfer) for lab, item in results.items()}
    return found | _stated(sides)


def _stated(sides: Sides) -> dict[str, tuple[float, float]]:
    found, results = {}, sides.earlier.results.results
    for name, stated in sides.settings.earlier.items():
        if (lab := sides.earlier.find([name])) not in results or lab is None:
            raise sides.refusal(
                f"{name} has no result in {sides.earlier.definition.code}.", "Remove it from 'earlier'."
            )
        transfer = sides.standard(stated.transfer)
        found[lab] = (float(stated.u) / sides.k, results[lab].transfer if transfer is None else transfer)
    return found


def _earlier_deviations(ends: Sides, *, shifted: bool) -> list[Uncertain]:
    """With the uncertainties that the link states in place of their own."""
    side, stated = ends.earlier, _stated(ends)
    deviations = {lab: side.deviation(lab, shifted=shifted or lab in stated) for lab in side.labs}
    for lab, (u, transfer) in stated.items():
        errors = side.results.results[lab].errors
        own = math.sqrt(max(u**2 - (errors.components + errors.modelled).variance, 0.0))
        resized = errors.own * (own / errors.own.u) if errors.own.u else error("own", own)
        deviations[lab] += resized - errors.own + side.transfer(lab, transfer) - errors.transfer
    return list(deviations.values())
