"""What the key comparison database takes: results, reference values and degrees of equivalence, with their graphs."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.evaluation.records import Linked, Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import complex_plane, equivalence, numbers
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.graphs import degrees_figure
from reportgen.exhibits.links import LinkReport
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.report import MeasurandReport, Report
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.signatories import of_signatories, outsiders, without
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, stacked
from reportgen.exhibits.text import Text

_DEGREES = (
    Column("Laboratory", "left"),
    Column("D_i"),
    Column("U_i"),
    Column("Unit", "center"),
    Column("Remark", "left"),
)


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """Up to three lines of `heading`, and then tables with the digits that the reports print."""

    name: str
    heading: tuple[str, ...]
    tables: tuple[Table, ...] = ()
    figures: tuple[Figure, ...] = ()
    notes: tuple[str, ...] = ()


class Database:
    """A comparison as the database shows it: with the results of signatories' institutes alone.

    Graphs are drawn from those results, so that no other sets their scale. Digits are those of the whole report.
    """

    def __init__(self, results: Results, report: Report) -> None:
        self._definition, self._whole = results.comparison.definition, report
        limited = not all(lab.signatory for lab in self._definition.participants)
        self._shown = Report(of_signatories(results)) if limited else report
        self._outsiders = {name: outsiders(self._definition, own) for name, own in results.measurands.items()}

    def contributors(self, measurand: str) -> list[str]:
        """The results that are not shown, and yet enter its reference value."""
        item = self._whole.measurands[measurand]
        return [lab for lab in self._outsiders[measurand] if lab in (*item.included, item.reference_lab)]

    def sheets(self) -> Iterator[Sheet]:
        """A long run of measurands has one sheet of results, and one of graphs against its parameter."""
        for item in self._shown.evaluated:
            detailed, notes = item in self._shown.detailed, self._notes([item.id])
            yield from self._degree_sheets(item, detailed, notes)
            title = f"{self._definition.code}: {item.title}"
            if detailed:
                tables = (*self._reference(item.id), *self._results(item))
                figures = (item.results_figure,) if item.reported and item.results_figure else ()
                yield Sheet(name=f"{item.id} results", heading=(title,), tables=tables, figures=figures, notes=notes)
            whole = self._whole.measurands[item.id]
            if detailed and (whole.shows_pairs or whole.pairs_apart):
                pairs = _pairs(whole.pairs_table, self._outsiders[item.id])
                yield Sheet(name=f"{item.id} pairs", heading=(title,), tables=(pairs,), notes=notes)
        for run in self._shown.spectra:
            items = [item for item in self._shown.evaluated if item.id in run.ids]
            heading, notes = (f"{self._definition.code}: {plain(run.title)}",), self._notes([m.id for m in items])
            if run.condensed:
                tables = (
                    *_joined({m.id: self._reference(m.id) for m in items}),
                    *_joined({m.id: self._results(m) for m in items}),
                )
                yield Sheet(name=f"{run.slug} results", heading=heading, tables=tables, notes=notes)
            yield Sheet(name=f"{run.slug} graphs", heading=heading, figures=run.figures, notes=notes)

    def _degree_sheets(self, item: MeasurandReport, drawn: bool, notes: tuple[str, ...]) -> Iterator[Sheet]:
        """A measurand's own degrees of equivalence, and then those across each link."""
        whole, here = self._whole.measurands[item.id], self._outsiders[item.id]
        subject, code = whole.subject, self._definition.code
        degrees = without(subject.results.evaluated.degrees, here)
        probability = subject.results.evaluated.reference.probability
        level = f"{numbers.percent(probability)} coverage, from random draws" if probability else item.coverage
        figures = (item.doe_figure(), *([item.plane.figure] if item.plane else [])) if drawn and degrees else ()
        yield replace(_degrees(subject, item.id, code, degrees, level), figures=figures, notes=notes)
        if (relative := subject.as_fractions).fractions:
            sheet = _degrees(
                relative, f"{item.id} relative", code, without(relative.results.evaluated.degrees, here), level
            )
            yield replace(sheet, notes=notes)
        for link, report in zip(subject.results.links.values(), whole.links, strict=True):
            there = outsiders(link.target, link.target_results)
            if degrees := without(link.degrees, (*link.standing, *here)):
                name, target = f"{item.id} to {link.target.code}", link.target.code
                yield replace(
                    _degrees(subject, name, target, degrees, item.coverage if link.terms else level),
                    figures=(_link_figure(subject, link, report, here, there),) if drawn else (),
                    notes=_left_out([*(lab for lab in here if lab in report.linked), *(there if drawn else ())]),
                )

    def _notes(self, measurands: Sequence[str]) -> tuple[str, ...]:
        notes = _left_out([lab for name in measurands for lab in self._outsiders[name]])
        if used := ", ".join(dict.fromkeys(lab for name in measurands for lab in self.contributors(name))):
            which = "the reference value" if len(measurands) == 1 else "one or more of the reference values"
            notes += (f"Not shown, but contributing to {which}: {used}.",)
        return notes

    def _results(self, shown: MeasurandReport) -> tuple[Table, ...]:
        """What was reported; but where that is single readings of several standards, the results that they give."""
        subject = self._whole.measurands[shown.id].subject
        if not shown.reported:
            return ()
        if scheme_of(self._definition).rows_are_results or not shown.single:
            return (rows_table(subject, shown.subject.rows, "results", "The results as reported.", whole=True),)
        columns = (Column("Laboratory", "left"), *map(subject.column, (f"{subject.x}_i", f"u({subject.x}_i)")))
        caption = "The results that follow from the reported measurements, and their standard uncertainties."
        rows = tuple((lab, *subject.result(lab)) for lab in shown.reported)
        return (Table(name="results", caption=caption, columns=columns, rows=rows),)

    def _reference(self, measurand: str) -> tuple[Table, ...]:
        """None where each result has its own, or where only deviations from it were published."""
        item = self._whole.measurands[measurand]
        subject, stated = item.subject, item.definition.reference
        if not item.single or (stated.as_published and stated.value is None):
            return ()
        x = subject.reference_symbol
        columns = tuple(map(subject.column, (x, f"u({x})")))
        cells: tuple[str, ...] = item.reference_digits
        if plane := subject.results.plane:
            columns, cells = complex_plane.columns(subject, x), complex_plane.cells(subject, plane.reference, fine=True)
        caption = "The reference value and its standard uncertainty."
        return (Table(name="reference", caption=caption, columns=columns, rows=(cells,)),)


def _left_out(labs: Sequence[str]) -> tuple[str, ...]:
    names = ", ".join(dict.fromkeys(labs))
    return (f"Only institutes of signatories of the CIPM MRA are shown. Left out: {names}.",) * bool(names)


def _degrees(subject: Subject, name: str, code: str, degrees: Mapping[str, DegreeOfEquivalence], level: Text) -> Sheet:
    said, unit = equivalence.remarks(subject), plain(unit_text(subject.measurand.unit)) or "1"
    rows = tuple(
        (lab, *subject.degree(degree), unit, said[lab] * (said[lab] != "reference" or not degree.U))
        for lab, degree in degrees.items()
    )
    values = "value" if subject.results.evaluated.reference.single or code != subject.definition.code else "values"
    heading = (
        f"{subject.definition.code}: {subject.title}",
        f"Degrees of equivalence D_i with the reference {values} of {code}"
        + ", as fractions" * subject.fractions
        + ": the magnitudes of the complex deviations" * bool(subject.results.plane),
        f"U_i is the expanded uncertainty of D_i ({plain(level)})",
    )
    return Sheet(name=name, heading=heading, tables=(Table(name="degrees", columns=_DEGREES, rows=rows),))


def _pairs(table: Table, names: Sequence[str]) -> Table:
    kept = [index for index, column in enumerate(table.columns) if column.group not in names]
    rows = tuple(tuple(row[index] for index in kept) for row in table.rows if row[0] not in names)
    return replace(table, columns=tuple(table.columns[index] for index in kept), rows=rows, strong=())


def _joined(tables: Mapping[str, Sequence[Table]]) -> list[Table]:
    labelled: list[tuple[Text, Table]] = [(name, table) for name, own in tables.items() for table in own]
    return [stacked(labelled, "Measurand", first.name, first.caption) for _, first in labelled[:1]]


def _link_figure(
    subject: Subject, link: Linked, report: LinkReport, here: Sequence[str], there: Sequence[str]
) -> Figure:
    groups = [
        replace(group, degrees=without(group.degrees, names), open=group.open - {*names})
        for group, names in zip(report.groups, (there, here), strict=True)
    ]
    title = f"{subject.title}, linked to {link.target.code}"
    return degrees_figure(subject, groups, f"doe-graph-{report.slug}", title)
