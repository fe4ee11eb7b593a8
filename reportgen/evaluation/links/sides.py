"""The two ends of a link, as a link method sees them, and the bridge that it builds between them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal
from functools import cached_property

import numpy as np

from reportgen.analysis.links import Offset
from reportgen.analysis.records import Array
from reportgen.definition.links import LinkingLaboratory, LinkSettings
from reportgen.definition.model import Definition
from reportgen.errors import InputError, Place, Problem, nearest
from reportgen.evaluation.records import MeasurandResults
from reportgen.record import record


class NotYet(Exception):
    """A laboratory that the link needs takes part, but has not reported."""


@record(eq=False)
class Side:
    """One comparison's results for the linked measurand."""

    definition: Definition
    results: MeasurandResults

    @cached_property
    def labs(self) -> list[str]:
        return list(self.results.results)

    @cached_property
    def covariance(self) -> Array:
        declared = self.results.covariance
        return np.diag([result.u**2 for result in self.results.inputs]) if declared is None else declared

    @cached_property
    def scheme_covariance(self) -> Array:
        """What the scheme alone adds between laboratories, such as a common drift fit; zero on the diagonal."""
        matrix = self.results.scheme_covariance
        return np.zeros_like(self.covariance) if matrix is None else matrix - np.diag(np.diag(matrix))

    @cached_property
    def dark(self) -> float:
        """The variance τ² that each result bears in its degree of equivalence."""
        reference = self.results.evaluated.reference
        return (reference.tau_rms or reference.tau or 0.0) ** 2 if reference.tau_in_doe else 0.0

    @cached_property
    def origin(self) -> float:
        """What the values are measured from: the reference value, unless they are deviations already."""
        return 0.0 if self.results.measurand.reference.as_published else self.results.evaluated.reference.value

    def deviation(self, lab: str) -> float:
        """From the one reference value. A leave-one-out degree of equivalence is from another for each laboratory."""
        return self.results.results[lab].value - self.origin

    def transfer(self, lab: str, stated: float | None) -> float:
        """The stated transfer uncertainty, or else the result's, with that of any drift model."""
        result = self.results.results[lab]
        return math.hypot(result.transfer if stated is None else stated, result.modelled)

    @cached_property
    def component_names(self) -> set[str]:
        correlation = self.results.measurand.correlation
        return {item.name for item in correlation.components} if correlation else set()

    def component(self, name: str) -> Array:
        """Each laboratory's share in a declared component."""
        shares = np.zeros(len(self.labs))
        correlation = self.results.measurand.correlation
        for item in correlation.components if correlation else ():
            shares[[lab in item.labs and item.name == name for lab in self.labs]] = float(item.u)
        return shares

    def find(self, names: Sequence[str]) -> str | None:
        """The id here of a laboratory known by any of these names."""
        return next((lab.id for lab in map(self.definition.participant, names) if lab), None)


@record(kw_only=True)
class Difference:
    """What one laboratory says of the offset. Its uncertainties are standard ones."""

    lab: str
    earlier: float
    here: float
    transfer_earlier: float
    transfer_here: float
    reproducibility: float | None

    @property
    def value(self) -> float:
        return self.earlier - self.here

    @property
    def u(self) -> float:
        """s² = t² + t′² + 2r²: a laboratory's bias is taken to be the same both times, within its reproducibility."""
        return math.sqrt(self.transfer_earlier**2 + self.transfer_here**2 + 2 * (self.reproducibility or 0) ** 2)


@record(kw_only=True, eq=False)
class Sides:
    """`settings` are those for this measurand; their uncertainties are expanded by `k`.

    `between` holds the comparisons of a chain that lie between the two, the nearest first.
    """

    here: Side
    earlier: Side
    settings: LinkSettings
    k: float
    place: Place
    between: tuple[Definition, ...] = ()

    @cached_property
    def common(self) -> dict[str, str]:
        """The earlier id of each laboratory that has a result in both, by its id here."""
        return {lab: there for lab in self.here.labs if (there := self.earlier_id(lab)) in self.earlier.labs and there}

    def earlier_id(self, lab: str) -> str | None:
        names = [lab]
        for definition in (self.here.definition, *self.between):
            if participant := next(filter(None, map(definition.participant, names)), None):
                names += [participant.id, *participant.aliases]
        return self.earlier.find(names)

    def standard(self, uncertainty: Decimal | None) -> float | None:
        return None if uncertainty is None else float(uncertainty) / self.k

    def refusal(self, message: str, mend: str) -> InputError:
        return InputError(Problem(self.place, message, mend))

    def require(self, name: str) -> str:
        """The id here of a laboratory that must have a result on both sides."""
        lab = self.here.find([name]) or next((own for own, there in self.common.items() if there == name), name)
        for side, there in ((self.here, self.here.find([lab])), (self.earlier, self.earlier_id(lab))):
            if there is None or there not in side.definition.labs_of(side.results.measurand):
                message = f"The linking laboratory {name} is absent from {side.definition.code}."
                raise self.refusal(message, f"{nearest(name, side.labs)} If it was renamed, give it 'aliases'.")
        if self.earlier_id(lab) not in self.earlier.labs:
            message = f"The linking laboratory {name} has no result in {self.earlier.definition.code}."
            raise self.refusal(message, "Link through another laboratory.")
        if lab not in self.here.labs:
            raise NotYet(lab)
        return lab

    def differences(self) -> tuple[Difference, ...]:
        """Those of the declared linking laboratories, or else of all that took part in both."""
        declared = {self.require(name): item for name, item in self.settings.laboratories.items()}
        kept = {self.require(name) for name in self.settings.keep_earlier}
        linking = declared or {lab: LinkingLaboratory() for lab in self.common if lab not in kept}
        return tuple(self.difference(lab, item) for lab, item in linking.items())

    def difference(self, lab: str, declared: LinkingLaboratory) -> Difference:
        there = self.common[lab]
        return Difference(
            lab=lab,
            earlier=self.earlier.deviation(there),
            here=self.here.deviation(lab),
            transfer_earlier=self.earlier.transfer(there, self.standard(declared.transfer_earlier)),
            transfer_here=self.here.transfer(lab, self.standard(declared.transfer_here)),
            reproducibility=self.standard(declared.reproducibility),
        )

    @property
    def origin(self) -> float:
        return self.here.origin

    @cached_property
    def cross_covariance(self) -> Array:
        """Earlier results (rows) with those here (columns): a component with one name in both is one error."""
        names = sorted(self.here.component_names)
        none = np.zeros((len(self.earlier.labs), len(self.here.labs)))
        return sum((np.outer(self.earlier.component(name), self.here.component(name)) for name in names), none)

    def uncancelled(self, earlier: int, here: int) -> float:
        """The variance that declared components leave in the difference of the results at these positions."""
        names = sorted(self.earlier.component_names | self.here.component_names)
        return math.fsum((self.earlier.component(n)[earlier] - self.here.component(n)[here]) ** 2 for n in names)

    def positions(self, labs: Sequence[str]) -> tuple[list[int], list[int]]:
        """Where laboratories stand in the earlier comparison, and here."""
        return [self.earlier.labs.index(self.common[lab]) for lab in labs], [self.here.labs.index(lab) for lab in labs]


@record(kw_only=True, eq=False)
class Bridge:
    """The offset that takes a deviation here to one from the earlier reference value.

    Unless it is `applied`, it is only a check. `with_earlier` and `with_here` are its covariances with each result;
    `cross` is that of the earlier results with those here. `variances` are those of the `differences`.
    """

    offset: Offset | None
    applied: bool = True
    differences: tuple[Difference, ...]
    variances: Array
    with_earlier: Array
    with_here: Array
    cross: Array

    @property
    def labs(self) -> tuple[str, ...]:
        return tuple(item.lab for item in self.differences)
