"""The two ends of a link, as a link method sees them, and the bridge that it builds between them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from reportgen.analysis.error_model import Uncertain, error
from reportgen.analysis.links import Offset
from reportgen.definition.links import LinkingLaboratory, LinkSettings
from reportgen.definition.model import Definition
from reportgen.errors import InputError, Place, Problem, nearest
from reportgen.evaluation.records import MeasurandResults


class NotYet(Exception):
    """A laboratory that the link needs takes part, but has not reported."""


@dataclass(frozen=True, eq=False)
class Side:
    """One comparison's results for the linked measurand."""

    definition: Definition
    results: MeasurandResults

    @cached_property
    def labs(self) -> list[str]:
        return list(self.results.results)

    @cached_property
    def origin(self) -> float:
        """What the values are measured from: the reference value, unless they are deviations already."""
        return 0.0 if self.results.measurand.reference.as_published else self.results.evaluated.reference.value

    @cached_property
    def reference(self) -> Uncertain:
        """The error of the reference value."""
        return self.results.modelled.reference.at(0.0)

    def result(self, lab: str) -> Uncertain:
        """A deviation's value with the errors of the result alone, and any dark effect.

        It is from the one reference value. A leave-one-out degree of equivalence is from another for each laboratory.
        """
        errors = self.results.modelled
        result = (errors.results[lab] + errors.effects[lab]).at(self.results.results[lab].value - self.origin)
        return result - errors.own[lab] if lab in errors.own else result

    def deviation(self, lab: str, *, shifted: bool) -> Uncertain:
        """With the reference value's error too. A published uncertainty holds that already, unless it is `shifted`
        to another reference value, when it stands in for the result's."""
        published = self.results.measurand.reference.as_published
        return self.result(lab) if published and not shifted else self.result(lab) - self.reference

    def own(self, lab: str) -> Uncertain:
        """The error of the laboratory's own measurement, with any dark effect."""
        return self.results.results[lab].errors.own + self.results.modelled.effects[lab]

    def own_reference(self, lab: str) -> float:
        """The standard uncertainty of the laboratory's own reference value, if it has one."""
        own = self.results.modelled.own.get(lab)
        return own.u if own else 0.0

    def transfer(self, lab: str, stated: float | None) -> Uncertain:
        """The error of the result's transfer, at the size that a link states for it."""
        own = self.results.results[lab].errors.transfer
        return own if stated is None else own * (stated / own.u) if own.u else self.spare(lab, "transfer") * stated

    def spare(self, lab: str, name: str) -> Uncertain:
        """An error of unit variance that only links know of. Every link to or from this comparison has the same."""
        return error(name, 1.0, source=(self.definition.id, self.results.measurand.id, lab, name))

    def in_matrix(self, lab: str) -> bool:
        correlation = self.results.measurand.correlation
        return correlation is not None and lab in correlation.labs

    def left_out(self, lab: str) -> bool:
        """Whether its result was excluded, or dropped by the method."""
        evaluation = self.results.evaluated
        dropped = not evaluation.reference.external and not evaluation.degrees[lab].in_reference
        return dropped or lab in self.results.excluded

    def find(self, names: Sequence[str]) -> str | None:
        """The id here of a laboratory known by any of these names; or LAB/label, if just that result is judged."""
        lab = next((lab.id for lab in map(self.definition.participant, names) if lab), None)
        own = self.results_of.get(lab or "", ())
        return own[0] if len(own) == 1 else lab

    @cached_property
    def results_of(self) -> dict[str, list[str]]:
        """Each participant's results that have a degree of equivalence."""
        found: dict[str, list[str]] = {}
        for result in self.results.results.values():
            found.setdefault(result.known_as[-1], []).append(result.lab)
        return found


@dataclass(frozen=True, kw_only=True, eq=False)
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
        names = [author := self.here.definition.author(lab)]
        if len(self.here.results_of.get(author, ())) > 1:
            return None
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
        author = self.here.definition.author(lab)
        for side, there in ((self.here, self.here.find([author])), (self.earlier, self.earlier_id(lab))):
            if len(side.results_of.get(there or "", ())) > 1:
                message = f"The linking laboratory {author} has several results in {side.definition.code}."
                raise self.refusal(message, "Give all but one the use 'information', or link through another.")
            if there is None or side.definition.author(there) not in side.definition.labs_of(side.results.measurand):
                message = f"The linking laboratory {name} is absent from {side.definition.code}."
                raise self.refusal(message, f"{nearest(name, side.labs)} If it was renamed, give it 'aliases'.")
        if self.earlier_id(lab) not in self.earlier.labs:
            message = f"The linking laboratory {name} has no result in {self.earlier.definition.code}."
            raise self.refusal(message, "Link through another laboratory.")
        if lab not in self.here.labs and any(author in r.known_as for r in self.here.results.unjudged.values()):
            message = f"The result of the linking laboratory {author} is due no degree of equivalence."
            raise self.refusal(message, "Change its 'use', or link through another laboratory.")
        if lab not in self.here.labs:
            raise NotYet(lab)
        return lab

    @cached_property
    def kept(self) -> tuple[str, ...]:
        return tuple(self.require(name) for name in self.settings.keep_earlier)

    def left_out_of(self, lab: str) -> list[str]:
        """The codes of those of the two comparisons whose reference value leaves a common laboratory out."""
        ends = ((self.earlier, self.common[lab]), (self.here, lab))
        return [side.definition.code for side, there in ends if side.left_out(there)]

    def usable(self) -> dict[str, LinkingLaboratory]:
        """The declared laboratories, or else all that took part in both and were excluded from neither."""
        declared = {self.require(name): item for name, item in self.settings.laboratories.items()}
        return declared or {lab: LinkingLaboratory() for lab in self.common if not self.left_out_of(lab)}

    def linking(self) -> dict[str, LinkingLaboratory]:
        """Those that an offset runs through. There is at least one."""
        found = {lab: item for lab, item in self.usable().items() if self.settings.laboratories or lab not in self.kept}
        if found:
            return found
        for lab in self.here.results.pending:
            if self.earlier_id(lab) in self.earlier.labs:
                raise NotYet(lab)
        if self.common:
            message = f"Of the laboratories in both comparisons ({', '.join(self.common)}), each is excluded or kept."
            raise self.refusal(message, "To link through one all the same, name it under 'laboratories'.")
        raise self.refusal("No laboratory has a result in both comparisons.", "If one was renamed, give it 'aliases'.")

    @property
    def origin(self) -> float:
        return self.here.origin


@dataclass(frozen=True, kw_only=True, eq=False)
class Difference:
    """What one laboratory says of the offset: its `earlier` deviation minus that `here`, with the errors left in it.

    Its uncertainties are standard ones. `bias` is the error that cancels, as it is here and as it was earlier.
    """

    lab: str
    earlier: float
    here: float
    transfer_earlier: float
    transfer_here: float
    reproducibility: float | None
    estimate: Uncertain
    bias: tuple[Uncertain, Uncertain] | None

    @property
    def value(self) -> float:
        return self.estimate.value

    @property
    def u(self) -> float:
        return self.estimate.u


@dataclass(frozen=True, kw_only=True, eq=False)
class Bridge:
    """The offset that takes a deviation here to one from the earlier reference value, unless it is only a check."""

    offset: Offset | None
    applied: bool = True
    differences: tuple[Difference, ...]

    @property
    def labs(self) -> tuple[str, ...]:
        return tuple(item.lab for item in self.differences)

    @property
    def variances(self) -> tuple[float, ...]:
        return tuple(item.estimate.variance for item in self.differences)

    @property
    def contradicted(self) -> bool:
        """Whether a check finds the two reference values more than twice its uncertainty apart."""
        return not self.applied and self.offset is not None and abs(self.offset.value) > 2 * self.offset.u

    @property
    def inconsistent(self) -> bool:
        """Whether the laboratories' differences fail the χ² test."""
        return bool(self.offset and self.offset.test and not self.offset.test.consistent)
