"""The exhibits of a link: how the offset arises, the linked results, their components and the pairs across it."""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from reportgen.analysis.error_model import covariance
from reportgen.evaluation.links.carry import earlier_uncertainties
from reportgen.evaluation.links.sides import Bridge, Sides
from reportgen.evaluation.records import Linked
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import equivalence, numbers
from reportgen.exhibits.explanations import explain
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.graphs import degrees_figure
from reportgen.exhibits.plan import slug
from reportgen.exhibits.statements import chi_squared
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text

_OWN_REFERENCE = "own reference"
_LAB = Column("Laboratory", "left")


class Failure:
    """A link on the way whose data contradict it: by its check, or by the χ² `test` of its differences."""

    def __init__(self, subject: Subject, sides: Sides, bridge: Bridge) -> None:
        assert bridge.offset is not None
        self.source, self.target, self.labs = sides.here.definition.code, sides.earlier.definition.code, bridge.labs
        self.contradicted = bridge.contradicted
        self.offset, self.u = _offset(subject, bridge.offset.value, bridge.offset.u, checked=True)
        self.test = chi_squared(test) if bridge.inconsistent and (test := bridge.offset.test) else None


def _offset(subject: Subject, value: float, u: float, *, checked: bool) -> tuple[Text, Text]:
    """One that is `checked` gets the digits that show whether it exceeds twice its uncertainty."""
    least = max(numbers.places(u), subject.measurand.decimals or numbers.places(u))
    decimals = numbers.verdict_places(value, u, least, times=2) if checked and u else least
    shown = subject.fine_pair(value, u) if decimals == least else numbers.pair(value, u, decimals)
    return subject.amount(shown[0], value), subject.amount(shown[1], u)


class LinkReport:
    """Components are expanded by the measurand's fixed coverage factor; with Student's t they are standard ones."""

    def __init__(self, subject: Subject, linked: Linked) -> None:
        self._subject, self._linked = subject, linked
        self.method, self.note = linked.link.method, linked.link.note
        self.target, self.target_measurand = linked.target, linked.target_results.measurand.id
        self.via = tuple(definition.code for definition in linked.via)
        self.slug = f"{subject.slug}-to-{slug(linked.target.id)}"
        self.shifts = bool(linked.terms)
        self.cancels_references = len(linked.terms) == len(linked.route.steps)
        self.linking = linked.bridge.labs
        self.common = tuple(linked.sides.common)
        ends = (linked.sides.here.definition, linked.sides.earlier.definition)
        self.transfer_notes = tuple(dict.fromkeys(filter(None, (scheme_of(end).transfer_note for end in ends))))
        self.own_references = any(side.results.modelled.own for side in (linked.sides.here, linked.sides.earlier))
        self.kept = tuple(lab for lab in linked.standing if not (linked.bridge.applied and lab in self.linking))
        self.left_out = tuple(lab for lab in self.linking if linked.sides.left_out_of(lab))
        chosen = self.method == "pilot" or linked.sides.settings.laboratories
        self.passed_over = () if chosen else tuple(filter(linked.sides.left_out_of, self.common))
        self.failures = tuple(
            Failure(subject, *step) for step in linked.route.steps if step[1].contradicted or step[1].inconsistent
        )
        self.linked = tuple(lab for lab in linked.degrees if lab not in linked.standing)
        self.discrepant = tuple(lab for lab in self.linked if not linked.degrees[lab].equivalent)
        paired = subject.definition.pairs and linked.target.pairs and bool(self.linked)
        self.pairs_apart = paired and len(linked.pairs.labs) > equivalence.MOST_PRINTED
        self.shows_pairs = paired and not self.pairs_apart
        coverage = subject.measurand.coverage
        self._k = 1.0 if coverage.probability else coverage.k
        self._title = f"{subject.title}, linked to {linked.target.code}"
        found = linked.bridge.offset
        value, u = (found.value, found.u) if found and not self.shifts else (linked.offset, linked.u)
        self.offset, self.u = _offset(subject, value, u, checked=not self.shifts)
        self.significant = linked.bridge.contradicted
        self.test = chi_squared(found.test) if found and found.test else None
        # Equal differences scatter by rounding noise at most.
        external = found.u_external * (found.u_external > 1e-9 * found.u) if found and found.u_external else 0.0
        self.u_external = subject.amount(subject.fine_pair(0, external)[1], external)

    def _number(self, value: float | None, u: float) -> str:
        return (
            "" if value is None else numbers.fixed(value, numbers.places(self._k * u, self._subject.measurand.decimals))
        )

    def _expanded(self, component: float | None, total: float) -> str:
        return self._number(self._k * component if component else None, total)

    @cached_property
    def _level(self) -> Text:
        if self._k == 1:
            return " Uncertainties are standard uncertainties."
        return (" Uncertainties are expanded, with ", Math("k"), f"\u00a0=\u00a0{self._k:g}.")

    def _table(self, kind: str, caption: Text, columns: list[Column], rows: list[tuple[Text, ...]]) -> Table:
        caption = (f"{self._title}: ", caption, self._level)
        table = Table(name=f"link-{kind}-{self.slug}", caption=caption, columns=tuple(columns), rows=tuple(rows))
        return without_empty_columns(table)

    @cached_property
    def shares_errors(self) -> bool:
        """Whether the linking laboratories' differences are correlated."""
        return bool(np.triu(covariance([item.estimate for item in self._linked.bridge.differences]), 1).any())

    @cached_property
    def uncancelled(self) -> tuple[str, ...]:
        """The declared components that stay in a difference, since its two results do not have them alike."""
        sides = self._linked.sides
        left = (
            sides.earlier.results.results[sides.common[lab]].errors.components
            - sides.here.results.results[lab].errors.components
            for lab in self.linking
        )
        return tuple(dict.fromkeys(term.name for errors in left for term in errors.terms))

    @cached_property
    def beyond_transfer(self) -> bool:
        """Whether the pilot's difference has errors besides the one that the link states."""
        return any(len(item.estimate.parts) > 1 for item in self._linked.bridge.differences)

    @cached_property
    def offset_table(self) -> Table:
        bridge = self._linked.bridge
        assert bridge.offset is not None
        rows: list[tuple[Text, ...]] = []
        for item, weight in zip(bridge.differences, bridge.offset.weights, strict=True):
            s = item.u
            stated = item.reproducibility is not None
            parts = (item.transfer_earlier, item.transfer_here, item.reproducibility) if stated else (None,) * 3
            values = (self._number(value, s) for value in (item.earlier, item.here, item.value))
            rows.append((item.lab, *values, *(self._expanded(u, s) for u in (*parts, s)), numbers.fixed(weight, 3)))
        symbols = ("D_c", "D'_c", "d_c", "t_c", "t'_c", "r_c", "s_c")
        columns = [_LAB, *map(self._subject.column, symbols), Column(Math("w_c"))]
        who = "linking laboratories" if self.shifts else "common laboratories"
        return self._table("offset", f"the {who}’ differences and weights.", columns, rows)

    @cached_property
    def results_table(self) -> Table:
        """The linked results with the four terms of their uncertainty."""
        linked, subject = self._linked, self._subject
        reference = linked.u_reference
        rows: list[tuple[Text, ...]] = []
        for lab in self.linked:
            degree, result = linked.degrees[lab], subject.results.results[lab]
            own = math.sqrt(max(result.u**2 - result.transfer**2, 0))
            rest = degree.u**2 - reference**2 - linked.u**2 - result.u**2
            other = math.copysign(math.sqrt(abs(rest)), rest) if abs(rest) > 1e-9 * degree.u**2 else None
            terms = (self._expanded(u, degree.u) for u in (reference, linked.u, result.transfer, own, other, degree.u))
            rows.append((lab, *(self._number(D, degree.u) for D in (degree.D - linked.offset, degree.D)), *terms))
        symbols = ("D'_i", "D_i", r"s_\mathrm{ref}", "s_d", "t'_i", r"\sigma'_i", "q_i", r"\sigma_i")
        columns = [_LAB, *map(subject.column, symbols)]
        return self._table("results", "the linked results and the terms of their uncertainty.", columns, rows)

    @cached_property
    def has_further_terms(self) -> bool:
        return self._subject.column("q_i") in self.results_table.columns

    @cached_property
    def components_table(self) -> Table:
        """What enters the uncertainty of a pair, for the laboratories of either comparison."""
        linked, subject = self._linked, self._subject
        sides, results = linked.sides, subject.results.results
        names = list(dict.fromkeys(term.name for result in results.values() for term in result.terms))
        names += [_OWN_REFERENCE]
        rows: list[tuple[Text, ...]] = []
        for lab, result in results.items():
            variances = {term.name: term.variance for term in result.terms}
            variances[_OWN_REFERENCE] = sides.here.own_reference(lab) ** 2
            total = math.hypot(result.u, sides.here.own_reference(lab))
            is_linked = lab in self.linked
            values = (sides.here.result(lab).value, linked.degrees[lab].D if is_linked else None)
            across = math.hypot(total, linked.u) if is_linked else None
            terms = (*(math.sqrt(variances.get(name, 0)) for name in names), total, across)
            cells = (*(self._number(D, result.u) for D in values), *(self._expanded(u, result.u) for u in terms))
            rows.append((lab, *cells, *[""] * 5))
        for lab, (u, transfer) in earlier_uncertainties(sides).items():
            if lab not in sides.common.values():
                total = math.hypot(u, transfer, own := sides.earlier.own_reference(lab))
                deviation = self._number(sides.earlier.result(lab).value, total)
                blanks = ("",) * (len(names) + 4)
                rows.append(
                    (lab, *blanks, deviation, *(self._expanded(part, total) for part in (u, transfer, own, total)))
                )
        here, there = subject.definition.code, self.target.code
        headers: list[Text] = [Math("D'_i"), Math("D_i"), *map(self._term_header, names), "Total", "With link"]
        columns = [_LAB, *(Column(text, group=here) for text in headers)]
        columns += [
            Column(text, group=there) for text in (Math("D_i"), "Reported", "Transfer", "Own reference", "Total")
        ]
        caption = ("the values and uncertainty components that enter the pairs, in units of ", subject.amount("1"), ".")
        return self._table("components", caption, columns, rows)

    def _term_header(self, name: str) -> Text:
        correlation = self._subject.measurand.correlation
        symbols = [item.symbol for item in (correlation.components if correlation else ()) if item.name == name]
        return Math(symbols[0]) if any(symbols[:1]) else name[0].upper() + name[1:]

    @cached_property
    def doe_table(self) -> Table:
        subject, degrees = self._subject, self._linked.degrees
        excluded = self.group.open
        table = Table(
            name=f"doe-{self.slug}",
            caption=(
                f"{self._title}: {subject.terms.many} ",
                Math("D_i"),
                " and ",
                *equivalence.expanded(subject, own=not self.shifts),
                ".",
            ),
            columns=(
                _LAB,
                subject.column("D_i"),
                subject.column("U_i"),
                Column(Math(r"E_\mathrm{n}")),
                Column("Remark", "left"),
            ),
            rows=tuple(
                (
                    lab,
                    *subject.degree(degrees[lab]),
                    numbers.normalised_error(degrees[lab].En),
                    "excluded" if lab in excluded else "",
                )
                for lab in self.linked
            ),
            explanations=tuple(explain(subject, lab, self._linked) for lab in self.linked),
        )
        return equivalence.with_discrepant(without_empty_columns(table), degrees)

    @cached_property
    def group(self) -> equivalence.Group:
        degrees = {lab: self._linked.degrees[lab] for lab in self.linked}
        excluded = equivalence.left_out(self._subject) & degrees.keys()
        level = equivalence.level(self._subject.results, own=not self.shifts)
        return equivalence.Group(self._subject.definition.code, degrees, level, frozenset(excluded))

    @cached_property
    def groups(self) -> list[equivalence.Group]:
        """The target's results, and then those linked to them."""
        target = self._linked.target_results
        excluded = frozenset(filter(self._linked.route.steps[-1][0].earlier.left_out, target.results))
        return [
            equivalence.Group(self.target.code, target.evaluated.degrees, equivalence.level(target), excluded),
            self.group,
        ]

    def figure(self, prefix: str = "doe-graph") -> Figure:
        return degrees_figure(self._subject, self.groups, f"{prefix}-{self.slug}", self._title)

    @cached_property
    def pairs_table(self) -> Table:
        """Everyone against the linked laboratories."""
        name = f"pairs-{self.slug}"
        return equivalence.pairs_table(self._subject, self._linked.pairs, name, self._title, against=self.linked)

    @cached_property
    def matrix_table(self) -> Table:
        """Everyone against the reference value and against everyone."""
        linked = self._linked
        every = [*linked.target_results.evaluated.degrees.values(), *(linked.degrees[lab] for lab in self.linked)]
        degrees = dict(zip(linked.pairs.labs, every, strict=True))
        title = f"{self._title}, the whole matrix"
        here, target = self._subject.results, linked.target_results
        # What the pairs here have, and then each kind of entry that has something else.
        usual = equivalence.level(here, own=False)
        levels: list[tuple[Text, Text]] = [
            (equivalence.level(target, own=False), f"among the results of {self.target.code}")
        ]
        for results, code, own in (
            (target, self.target.code, True),
            (here, self._subject.definition.code, not self.shifts),
        ):
            if (level := equivalence.level(results, own=own)) != equivalence.level(results, own=False):
                levels.append((level, f"for {code} against the reference value"))
        others = tuple(("; ", level, " ", where) for level, where in levels if level != usual)
        name = f"matrix-{self.slug}"
        return equivalence.pairs_table(self._subject, linked.pairs, name, title, degrees=degrees, others=others)
