"""What templates see of the results: formatted numbers, findings and exhibits, each made when first asked for."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from reportgen.analysis.own_references import method_title
from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.model import Definition
from reportgen.evaluation.origins import full_reference, full_result
from reportgen.evaluation.records import Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import equivalence, graphs, numbers
from reportgen.exhibits.budgets import BudgetReport
from reportgen.exhibits.complex_plane import PlaneReport
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.links import LinkReport
from reportgen.exhibits.measurand_runs import by_group, run_title, runs
from reportgen.exhibits.overall import Overall
from reportgen.exhibits.overview import matrix_figure
from reportgen.exhibits.plan import MeasurandPlan, result_symbol, slug
from reportgen.exhibits.quantities import numeric
from reportgen.exhibits.reference_value import FunctionReport, references_table, steps_table
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.spectrum import Spectrum
from reportgen.exhibits.statements import ChiSquared, chi_squared
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Math, Text
from reportgen.exhibits.verdicts import Verdicts
from reportgen.intake.inclusion import USES

_MOST_STACKED = 3
# The columns that the readings of one series have in common.
_SERIES = ("loop", "lab", "standard", "phase")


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
        self.reported = tuple(own.every)
        self.single = own.evaluation is None or own.evaluated.reference.single
        self.labelled = any(result.lab != result.known_as[-1] for result in own.every.values())
        self.dropped, self.without_standards = tuple(own.measurand.drop.items()), own.dropped
        corrected = () if own.measurand.optional else _corrected(definition, name)
        self.withdrawn = tuple(lab for lab in own.pending if lab in corrected)
        self.pending = tuple(lab for lab in own.pending if lab not in corrected)
        self.unfinished = tuple(lab for lab in self.pending if lab in own.unfinished)
        self.pilot_serves = definition.pilot * own.pilot_serves
        self.standards = definition.standards_of(own.measurand)
        self._results, self._budgets = own, results.comparison.budgets.get(name, ())
        if not self.single:
            self.method_title = method_title(self.method)

    @cached_property
    def method(self) -> str:
        return self._results.evaluated.reference.method

    @cached_property
    def reference_lab(self) -> str:
        """The laboratory whose result is the reference value, if one is."""
        given = self._results.options.given
        return (given.lab or "") if given else self.included[0] if len(self.included) == 1 and self.single else ""

    @cached_property
    def reference_digits(self) -> tuple[str, str]:
        reference, stated = self._results.evaluated.reference, self.definition.reference
        if stated.value is not None and stated.u is not None:
            return numbers.reported(stated.value), numbers.reported(stated.u)
        if stated.decimals is not None:
            return numbers.pair(full_reference(self._results), reference.u, stated.decimals)
        return self.subject.fine_pair(full_reference(self._results), reference.u)

    @property
    def value(self) -> Text:
        """The reference value, or its magnitude; "" if there is no single one."""
        if not self.single:
            return numeric("", None)
        return self.subject.amount(self.reference_digits[0], full_reference(self._results))

    @property
    def u(self) -> Text:
        """The reference value's standard uncertainty; "" if it has none."""
        u = self._results.evaluated.reference.u
        return (
            self.subject.amount(self.reference_digits[1], u)
            if u and self.single
            else numeric("", 0.0 if self.single else None)
        )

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
    def cutoff(self) -> Text:
        """The least uncertainty that a weight was based on; "" for a method that has none."""
        cutoff, stated = self._results.evaluated.reference.cutoff, self.definition.reference.cutoff
        if cutoff is None:
            return numeric("", None)
        return self.subject.amount(
            numbers.reported(stated) if isinstance(stated, Decimal) else numbers.digits(cutoff), cutoff
        )

    @property
    def spread(self) -> Text:
        """The robust standard deviation of the results; "" for a method that has none."""
        spread = self._results.evaluated.reference.spread
        return numeric("", None) if spread is None else self.subject.amount(numbers.digits(spread), spread)

    @cached_property
    def steps_table(self) -> Table | None:
        return steps_table(self.subject)

    @cached_property
    def plane(self) -> PlaneReport | None:
        return PlaneReport(self.subject, self._results.plane) if self._results.plane else None

    @cached_property
    def function(self) -> FunctionReport | None:
        return FunctionReport(self.subject, self._results.function) if self._results.function else None

    @cached_property
    def references_table(self) -> Table | None:
        return references_table(self.subject)

    @cached_property
    def uses(self) -> dict[str, tuple[str, ...]]:
        """The results that are only for `equivalence`, `reference` or `information`; or for `neither`, as excluded."""
        results, found = self._results, dict[str, tuple[str, ...]]()
        for lab, result in results.every.items():
            use, external = result.use, results.evaluated.reference.external
            if use == "reference" and lab not in self.included:
                use = "information" if external else "neither"
            if use and not (use == "equivalence" and (lab in results.excluded or external)):
                found[use] = (*found.get(use, ()), lab)
        return {use: found.get(use, ()) for use in (*USES, "neither")}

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
        return tuple(lab for lab, degree in self._results.evaluated.every.items() if degree.in_reference)

    @cached_property
    def excluded(self) -> tuple[tuple[tuple[str, ...], str], ...]:
        """The excluded laboratories, grouped by their reason."""
        order = [*self.definition.reference.exclude, *self.reported]
        reasons = dict(sorted(self._results.excluded.items(), key=lambda item: order.index(item[0])))
        return tuple(
            (tuple(lab for lab in reasons if reasons[lab] == why), why) for why in dict.fromkeys(reasons.values())
        )

    @property
    def partial(self) -> bool:
        """Whether the definition or the data keep some result, or some row of one, out of the reference value."""
        results = self._results
        differences = scheme_of(self.comparison).differences
        rows = any(item.open for item in differences(self.subject)) if differences and results.solver else False
        return rows or sum(result.included for result in results.inputs) < len(results.every)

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
        if own := scheme_of(self.comparison).data_table:
            return own(self.subject)
        caption = f"{self.title}: the data as reported."
        return rows_table(self.subject, self.subject.rows, f"data-{self.slug}", caption)

    @property
    def whole_data_table(self) -> Table:
        """With no column moved to a note."""
        subject, table = self.subject, self.data_table
        own = scheme_of(self.comparison).data_table
        return table if own else rows_table(subject, subject.rows, table.name, table.caption, whole=True)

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
        return graphs.own_figure(self.subject, f"{prefix}-{self.slug}")

    @cached_property
    def results_figure(self) -> Figure | None:
        return graphs.results_figure(self.subject, f"results-graph-{self.slug}") if self.evaluated else None

    @cached_property
    def pairs_table(self) -> Table:
        return equivalence.pairs_table(self.subject, self._results.evaluated.pairs, f"pairs-{self.slug}", self.title)

    @cached_property
    def _has_pairs(self) -> bool:
        stated = self.definition.reference
        wanted = self.comparison.pairs and (not stated.as_published or bool(stated.pairs))
        return wanted and len(self._results.results) > 2

    @property
    def pairs_apart(self) -> bool:
        """Whether its pairs are so many that they go to the supplement's workbook."""
        return self._has_pairs and len(self._results.results) > equivalence.MOST_PRINTED

    @property
    def shows_pairs(self) -> bool:
        return self._has_pairs and not self.pairs_apart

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
        names = [item.id for item in by_group(results.comparison.definition) if item.id in results.measurands]
        self.measurands = {name: MeasurandReport(results, name) for name in names}
        self.evaluated = tuple(item for item in self.measurands.values() if item.evaluated)
        subjects = {name: item.subject for name, item in self.measurands.items()}
        found = [run for run in runs(results.comparison.definition) if all(item.id in subjects for item in run)]
        spectra = [
            Spectrum(run, subjects, f"run-{number}", run_title(run, found)) for number, run in enumerate(found, 1)
        ]
        self.spectra = tuple(spectrum for spectrum in spectra if spectrum.count)
        condensed = {item.id for run, s in zip(found, spectra, strict=True) if s.condensed and s.count for item in run}
        # The measurands that have sections of their own, and those of them that have a reference value.
        self.sectioned = tuple(item for item in self.measurands.values() if item.id not in condensed)
        self.detailed = tuple(item for item in self.sectioned if item.evaluated)
        self.simulated = results.simulated

    def overview_figure(self, name: str = "overview") -> Figure:
        """Every laboratory's normalised error on every measurand."""
        return matrix_figure([item.subject for item in self.evaluated], name)

    @cached_property
    def abstract_figure(self) -> Figure | None:
        """One figure for all measurands: their graphs if they are few, and else the matrix of normalised errors."""
        if len(self.evaluated) < 2:
            return next(((m.links[-1].figure if m.links else m.doe_figure)("abstract") for m in self.evaluated), None)
        if len(self.evaluated) > _MOST_STACKED:
            return self.overview_figure()
        return graphs.stacked_figure([item.subject for item in self.evaluated], "overview")

    @cached_property
    def overall(self) -> Overall:
        return Overall([item.subject for item in self.evaluated])

    @cached_property
    def large(self) -> bool:
        return any(len(item.reported) > equivalence.MOST_PRINTED for item in self.measurands.values())

    @cached_property
    def data_apart(self) -> bool:
        """Whether the data are printed in the supplement: single readings are, and the rows of a large comparison."""
        comparison = self._results.comparison
        scheme, series = scheme_of(comparison.definition), comparison.series.values()
        if comparison.definition.readings == "report":
            return False
        if scheme.rows_are_results:
            return self.large
        groups = [[tuple(map(row.cells.get, _SERIES)) for row in rows if "standard" in row] for rows in series]
        repeated = not scheme.data_table and any(len(set(own)) < len(own) for own in groups)
        return repeated or (self.large and any(groups))

    @cached_property
    def pairs_apart(self) -> tuple[Table, ...]:
        """The matrices that are in the supplement's workbook alone."""
        own = [m.pairs_table for m in self.detailed if m.pairs_apart]
        return (*own, *(link.matrix_table for m in self.detailed for link in m.links if link.pairs_apart))

    @cached_property
    def pending(self) -> tuple[str, ...]:
        return tuple(
            lab for lab in self._absent if lab not in (*self.withdrawn, *self.without_standards, self.pilot_serves)
        )

    @cached_property
    def without_standards(self) -> tuple[str, ...]:
        return tuple(lab for lab in self._absent if any(lab in m.without_standards for m in self.measurands.values()))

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
        reported = {result.known_as[-1] for item in self._results.measurands.values() for result in item.every.values()}
        participants = self._results.comparison.definition.participants
        return tuple(lab.id for lab in participants if lab.measures and lab.id not in reported)

    @cached_property
    def period(self) -> tuple[str, str] | None:
        """The first and the last date in the data."""
        dates = [row.date() for rows in self._results.comparison.series.values() for row in rows if "date" in row]
        return (numbers.day(min(dates)), numbers.day(max(dates))) if len(set(dates)) > 1 else None
