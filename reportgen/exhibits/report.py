"""What templates see of the results: formatted numbers, findings and exhibits, each made when first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.model import Definition
from reportgen.evaluation.origins import full_reference, full_result
from reportgen.evaluation.records import Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import equivalence, numbers
from reportgen.exhibits.budgets import BudgetReport
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.links import LinkReport
from reportgen.exhibits.measurand_runs import runs
from reportgen.exhibits.plan import MeasurandPlan, result_symbol, slug
from reportgen.exhibits.quantities import numeric
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.spectrum import Spectrum
from reportgen.exhibits.statements import ChiSquared, chi_squared
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Math, Text
from reportgen.exhibits.verdicts import Verdicts


@dataclass(frozen=True)
class LabValues:
    """One laboratory's numbers with their unit, for prose."""

    value: Text
    u: Text
    D: Text
    u_D: Text
    U: Text
    En: Text
    equivalent: bool


def _corrected(definition: Definition, measurand: str = "") -> set[str]:
    """The laboratories that a correction names, for this measurand or for any. One with no result has withdrawn."""
    entries = (c for c in definition.corrections if not (measurand and c.measurands) or measurand in c.measurands)
    return {lab.id for entry in entries for name in entry.labs if (lab := definition.participant(name))}


class MeasurandReport(MeasurandPlan):
    """One measurand. A `guest` belongs to another comparison of the family, whose code then marks its exhibits."""

    def __init__(self, results: Results, name: str, *, guest: bool = False) -> None:
        definition, own = results.comparison.definition, results.measurands[name]
        super().__init__(definition, own.measurand)
        self.comparison = definition
        self.slug = slug(f"{definition.id}-{name}" if guest else name)
        self.title = f"{definition.code}, {self.name}" if guest else self.name
        self.x = Math(result_symbol(definition))
        self.subject = Subject(definition, own, results.comparison.series[name], self.slug, self.title, self.x.tex)
        self.evaluated = own.evaluation is not None
        self.reported = tuple(own.results)
        corrected = () if own.measurand.optional else _corrected(definition, name)
        self.withdrawn = tuple(lab for lab in own.pending if lab in corrected)
        self.pending = tuple(lab for lab in own.pending if lab not in corrected)
        self.unfinished = tuple(lab for lab in self.pending if lab in own.unfinished)
        self.pilot_serves = definition.pilot * own.pilot_serves
        self.standards = definition.standards_of(own.measurand)
        self._results, self._budgets = own, results.comparison.budgets.get(name, ())

    @cached_property
    def method(self) -> str:
        return self._results.evaluated.reference.method

    @cached_property
    def reference_lab(self) -> str:
        """The laboratory whose result is the reference value, if one is."""
        given = self._results.options.given
        return (given.lab or "") if given else self.included[0] if len(self.included) == 1 else ""

    @cached_property
    def _reference(self) -> tuple[str, str]:
        reference, stated = self._results.evaluated.reference, self.definition.reference
        if stated.value is not None and stated.u is not None:
            return numbers.reported(stated.value), numbers.reported(stated.u)
        if stated.decimals is not None:
            return numbers.pair(full_reference(self._results), reference.u, stated.decimals)
        return self.subject.fine_pair(full_reference(self._results), reference.u)

    @property
    def value(self) -> Text:
        return self.subject.amount(self._reference[0], full_reference(self._results))

    @property
    def u(self) -> Text:
        """The reference value's standard uncertainty; "" if it has none."""
        u = self._results.evaluated.reference.u
        return self.subject.amount(self._reference[1], u) if u else numeric("", 0.0)

    @property
    def dof(self) -> Text:
        """The reference value's degrees of freedom; "" if they are infinite."""
        dof = self._results.evaluated.reference.dof
        return numeric(numbers.dof(dof).replace("∞", ""), dof)

    @property
    def tau(self) -> Text:
        """The dark uncertainty; "" for a method that has none."""
        tau = self._results.evaluated.reference.tau
        return numeric("", None) if tau is None else self.subject.amount(numbers.digits(tau), tau)

    @property
    def seed(self) -> str:
        seed = self._results.evaluated.reference.seed
        return "" if seed is None else str(seed)

    @property
    def draws(self) -> str:
        return numbers.typeset(str(self._results.evaluated.reference.draws or ""))

    @property
    def notes(self) -> tuple[str, ...]:
        return self._results.evaluated.reference.notes

    @cached_property
    def test(self) -> ChiSquared | None:
        test = self._results.evaluated.consistency
        return chi_squared(test) if test else None

    @cached_property
    def included(self) -> tuple[str, ...]:
        return tuple(lab for lab, degree in self._degrees.items() if degree.in_reference)

    @cached_property
    def excluded(self) -> tuple[tuple[tuple[str, ...], str], ...]:
        """The excluded laboratories, grouped by their reason."""
        reasons = {lab: why for lab, why in self.definition.reference.exclude.items() if lab in self.reported}
        return tuple(
            (tuple(lab for lab in reasons if reasons[lab] == why), why) for why in dict.fromkeys(reasons.values())
        )

    @cached_property
    def verdicts(self) -> Verdicts:
        return Verdicts(self._results)

    @property
    def compared(self) -> tuple[str, ...]:
        return self.verdicts.compared

    @property
    def discrepant(self) -> tuple[str, ...]:
        return self.verdicts.discrepant

    @property
    def _degrees(self) -> dict[str, DegreeOfEquivalence]:
        return dict(self._results.evaluated.degrees)

    @cached_property
    def labs(self) -> dict[str, LabValues]:
        subject, values = self.subject, {}
        for lab, degree in self._degrees.items():
            D, U = subject.degree(degree)
            shown = (*subject.result(lab), D, subject.pair(degree.D, degree.u)[1], U)
            value = subject.amount(shown[0], full_result(self._results, lab))
            unrounded = (self._results.results[lab].u, degree.D, degree.u, degree.U)
            u, deviation, standard, expanded = map(subject.amount, shown[1:], unrounded)
            En = numeric(numbers.normalised_error(degree.En), degree.En)
            values[lab] = LabValues(value, u, deviation, standard, expanded, En, degree.equivalent)
        return values

    @cached_property
    def transfer(self) -> Text:
        return self.subject.amount(numbers.reported(self.definition.transfer)) if self.definition.transfer else ""

    @cached_property
    def components(self) -> tuple[tuple[Text, Text, tuple[str, ...], bool], ...]:
        """Each shared component: its name, its uncertainty, who shares it, and whether it was added."""
        declared = self.definition.correlation.components if self.definition.correlation else ()
        return tuple(
            (
                (c.name, (" ", Math(c.symbol)) if c.symbol else ""),
                self.subject.amount(numbers.reported(c.u)),
                c.labs,
                c.added,
            )
            for c in declared
        )

    @cached_property
    def data_table(self) -> Table:
        caption = f"{self.title}: the data as reported."
        return rows_table(self.subject, self.subject.rows, f"data-{self.slug}", caption)

    @cached_property
    def budgets(self) -> tuple[BudgetReport, ...]:
        return tuple(BudgetReport(self.subject, budget, self._budgets) for budget in self._budgets)

    @cached_property
    def level(self) -> Text:
        return equivalence.level(self._results)

    @cached_property
    def doe_table(self) -> Table:
        return equivalence.degrees_table(self.subject)

    @cached_property
    def group(self) -> equivalence.Group:
        return equivalence.Group(self.comparison.code, self._degrees, self.level, equivalence.left_out(self.subject))

    def doe_figure(self, prefix: str = "doe-graph") -> Figure:
        return equivalence.degrees_figure(self.subject, [self.group], f"{prefix}-{self.slug}", self.title)

    @cached_property
    def pairs_table(self) -> Table:
        return equivalence.pairs_table(self.subject, self._results.evaluated.pairs, f"pairs-{self.slug}", self.title)

    @cached_property
    def shows_pairs(self) -> bool:
        stated = self.definition.reference
        return self.comparison.pairs and len(self.reported) > 2 and (not stated.as_published or bool(stated.pairs))

    @cached_property
    def scheme(self) -> object:
        """The scheme's own exhibits."""
        return scheme_of(self.subject.definition).report(self.subject)

    @cached_property
    def links(self) -> tuple[LinkReport, ...]:
        return tuple(LinkReport(self.subject, linked) for linked in self._results.links.values())


class Report:
    """A comparison's results."""

    def __init__(self, results: Results) -> None:
        self._results = results
        self.measurands = {name: MeasurandReport(results, name) for name in results.measurands}
        self.evaluated = tuple(item for item in self.measurands.values() if item.evaluated)
        subjects = {name: item.subject for name, item in self.measurands.items()}
        found = runs(results.comparison.definition)
        spectra = [Spectrum(run, subjects, f"run-{number}") for number, run in enumerate(found, 1)]
        self.spectra = tuple(spectrum for spectrum in spectra if spectrum.count)
        condensed = {item.id for run, s in zip(found, spectra, strict=True) if s.condensed and s.count for item in run}
        # The measurands that have sections of their own, and those of them that have a reference value.
        self.sectioned = tuple(item for item in self.measurands.values() if item.id not in condensed)
        self.detailed = tuple(item for item in self.sectioned if item.evaluated)
        self.simulated = results.simulated

    @cached_property
    def pending(self) -> tuple[str, ...]:
        return tuple(lab for lab in self._absent if lab not in (*self.withdrawn, self.pilot_serves))

    @cached_property
    def unfinished(self) -> tuple[str, ...]:
        """Those of the `pending` that have sent some data."""
        return tuple(lab for lab in self.pending if any(lab in item.unfinished for item in self.measurands.values()))

    @cached_property
    def pilot_serves(self) -> str:
        """The pilot, if it has measured for the others, and has no result for any measurand."""
        return next((m.pilot_serves for m in self.measurands.values() if m.pilot_serves in self._absent), "")

    @cached_property
    def withdrawn(self) -> tuple[str, ...]:
        corrected = _corrected(self._results.comparison.definition)
        return tuple(lab for lab in self._absent if lab in corrected)

    @cached_property
    def _absent(self) -> tuple[str, ...]:
        """The participants that have no result for any measurand."""
        reported = {lab for item in self.measurands.values() for lab in item.reported}
        return tuple(lab.id for lab in self._results.comparison.definition.participants if lab.id not in reported)

    @cached_property
    def period(self) -> tuple[str, str] | None:
        """The first and the last date in the data."""
        dates = [row.date() for rows in self._results.comparison.series.values() for row in rows if "date" in row]
        return (numbers.day(min(dates)), numbers.day(max(dates))) if len(set(dates)) > 1 else None
