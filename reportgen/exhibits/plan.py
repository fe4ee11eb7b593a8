"""What the definition alone tells: the exhibits of a protocol, which reports repeat. No data enter here."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from reportgen.analysis import METHODS
from reportgen.analysis import Coverage as Expansion
from reportgen.analysis.coverage import coverage_probability
from reportgen.analysis.own_references import method_title
from reportgen.definition.measurand import Coverage, Measurand, Quantity
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Participant
from reportgen.evaluation.relative import in_fractions
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers, schedule
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.measurand_runs import (
    MOST_DETAILED,
    by_group,
    name_of,
    parameter_range,
    qualifier,
    run_name,
    runs,
)
from reportgen.exhibits.quantities import amount, header, unit_text
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.terms import terms_of
from reportgen.exhibits.text import Math, Text

# The exhibits that hold no result, and so are never marked as simulated.
PLANNED = frozenset({"participants", "measurands", "standards", "schedule", "schedule-chart", "scheme"})


def slug(name: str) -> str:
    """An id as part of a label or file name."""
    return name.replace(".", "-")


def result_symbol(definition: Definition) -> str:
    """In brackets if it is a sum or a quotient, since it is given subscripts."""
    symbol = outside = definition.symbol or scheme_of(definition).symbol
    while (shorter := re.sub(r"\{[^{}]*\}|\([^()]*\)|[_^][-+]", "", outside)) != outside:
        outside = shorter
    return f"({symbol})" if re.search(r"[-+/−]", outside) else symbol


def coverage_text(coverage: Coverage) -> Text:
    if coverage.probability is None:
        return (Math("k"), f"\u00a0=\u00a0{coverage.k:g}")
    return f"{numbers.percent(coverage.probability)} coverage"


def coverage_of(measurand: Measurand) -> Text:
    """In the complex plane a coverage factor stands for a probability."""
    coverage = measurand.coverage
    if not measurand.complex:
        return coverage_text(coverage)
    probability = coverage.probability or round(coverage_probability(Expansion(coverage.k)), 4)
    return f"{numbers.percent(probability)} coverage in the complex plane"


def prescribed(item: Quantity) -> Text:
    """A condition's value, with its tolerance."""
    if item.value is None:
        return ""
    value = numbers.reported(item.value)
    return amount(f"({value}\u00a0±\u00a0{numbers.reported(item.tolerance)})" if item.tolerance else value, item.unit)


class MeasurandPlan:
    """A measurand as the definition states it."""

    def __init__(self, definition: Definition, measurand: Measurand) -> None:
        self._definition = definition
        self.definition = measurand
        self.id, self.name, self.slug = measurand.id, name_of(definition, measurand), slug(measurand.id)
        self.unit = unit_text(measurand.unit)
        self.coverage = coverage_of(measurand)
        self.recorded = tuple(definition.recorded(measurand).values())
        reference = measurand.reference
        self.method_title = method_title(reference.method)
        self.relative_unit = unit_text(measurand.relative_unit) or "1" * bool(measurand.relative)
        # The file in methods/ that describes it, and whether the common text on deviations holds for it.
        self.way = "complex" if measurand.complex else reference.method
        self.usual = not (measurand.complex or measurand.own_references or reference.as_published)
        settled = reference.method == "median" and (reference.uncertainty or reference.u is not None)
        self.drawn = self.usual and METHODS[reference.method].random and not settled
        self.source = definition.measurand(measurand.convert.source) if measurand.convert else None

    @cached_property
    def record_table(self) -> Table:
        """A blank sheet for one series. What is prescribed without a tolerance stands in the form above it."""
        measurand = self.definition
        ambient = [item for item in self.recorded if item.value is None or item.tolerance]
        results = (measurand.quantity or "Value", "Type A uncertainty", "Type B uncertainty", "Combined uncertainty")
        headers = [header(name, measurand.unit) for name in results]
        if measurand.complex:
            parts = ("Magnitude", "Phase") if measurand.complex == "polar" else ("Real part", "Imaginary part")
            units = (measurand.unit, "°" if measurand.complex == "polar" else measurand.unit)
            pairs = zip(parts, units, strict=True)
            headers = [
                *(header(name, unit) for part, unit in pairs for name in (part, "Its uncertainty")),
                "Correlation",
            ]
        conditions = (item.name if item.text else header(item.name, item.unit or measurand.unit) for item in ambient)
        headers = ["Date of measurement", *conditions, *headers]
        return _blank("record", headers, min(self._definition.reporting.readings or 10, 20))

    @cached_property
    def budget_table(self) -> Table:
        headers: list[Text] = [
            ("Quantity ", Math("X_i")),
            ("Estimate ", Math("x_i"), ", with unit"),
            ("Standard uncertainty ", Math("u(x_i)"), ", with unit"),
            "Probability distribution",
            ("Sensitivity coefficient ", Math("c_i"), ", with unit"),
            ("Contribution ", header(Math("u_i(y)"), self.definition.unit)),
            ("Degrees of freedom ", Math(r"\nu_i")),
        ]
        return _blank("budget", headers, 12)

    @cached_property
    def fixed_conditions(self) -> tuple[Quantity, ...]:
        return tuple(item for item in self.recorded if item.value is not None and not item.tolerance)


class Plan:
    """A comparison as the definition states it."""

    def __init__(self, definition: Definition) -> None:
        self._definition = definition
        self.measurands = tuple(MeasurandPlan(definition, measurand) for measurand in definition.measurands)
        self.pilot = definition.participant(definition.pilot) or Participant(id=definition.pilot)
        self.symbol, self.terms = Math(result_symbol(definition)), terms_of(definition)
        scheme = scheme_of(definition)
        self.own_standards, self.rows_are_results = scheme.own_standards, scheme.rows_are_results
        self.measuring = tuple(lab.id for lab in definition.participants if lab.measures)
        self.organisers = tuple(lab.id for lab in definition.participants if not lab.measures)
        self.as_published = all(item.reference.as_published for item in definition.measurands)
        self.correlated = any(item.correlation or scheme.correlates(item) for item in definition.measurands)

    @cached_property
    def methods(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(item.way for item in self.measurands))

    @cached_property
    def coverages(self) -> tuple[tuple[str, str], ...]:
        """Each distinct coverage: its factor or its probability, and "" for the other."""
        distinct = dict.fromkeys(item.coverage for item in self._definition.measurands if not item.complex)
        return tuple(("", numbers.percent(c.probability)) if c.probability else (f"{c.k:g}", "") for c in distinct)

    @cached_property
    def conditions(self) -> tuple[tuple[str, Text], ...]:
        """The conditions common to all measurands."""
        named = self._definition.recorded(self._definition.measurands[0].model_copy(update={"conditions": {}}))
        return tuple(
            (named[key].name, prescribed(item))
            for key, item in self._definition.conditions.items()
            if item.value is not None
        )

    @cached_property
    def recorded(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(item.name for measurand in self.measurands for item in measurand.recorded))

    @cached_property
    def forms(self) -> tuple[MeasurandPlan, ...]:
        """One measurand for each distinct blank record."""
        return tuple({(item.record_table, item.definition.unit): item for item in self.measurands[::-1]}.values())[::-1]

    @cached_property
    def period(self) -> tuple[str, str] | None:
        """The first and the last day of measurement in the timetable."""
        periods = [item for item in self._definition.schedule if item.phase != "reporting"]
        if not periods:
            return None
        return numbers.day(min(item.start for item in periods)), numbers.day(max(item.end for item in periods))

    def weeks(self, phase: str) -> str:
        """How long a phase of the timetable lasts, or "" if it has none."""
        return next((schedule.duration(item) for item in self._definition.schedule if item.phase == phase), "")

    def participants_table(self, contacts: bool = False) -> Table:
        rows = [
            (
                lab.id + _role(pilot=lab is self.pilot, measures=lab.measures),
                lab.name,
                ", ".join(lab.aliases),
                lab.country,
                lab.rmo,
                lab.contact if contacts else "",
            )
            for lab in self._definition.participants
        ]
        headers = ("Laboratory", "Institute", "Also known as", "Country", "RMO", "Contact")
        return _text_table("participants", "The participants.", headers, rows)

    @cached_property
    def measurands_table(self) -> Table:
        definition = self._definition
        names = {key: definition.recorded(m)[key].name for m in definition.measurands for key in m.conditions}
        mixed = any(item.optional for item in definition.measurands)
        every = runs(definition)
        condensed = {
            run[0].id: run for run in every if len(run) > MOST_DETAILED and all(_alike(item, run[0]) for item in run)
        }
        folded = {item.id for run in condensed.values() for item in run[1:]}
        rows = [
            (
                _run_name(condensed[item.id], every) if item.id in condensed else item.name,
                qualifier(item)[:1].upper() + qualifier(item)[1:],
                item.nominal,
                *(prescribed(item.conditions[key]) if key in item.conditions else "" for key in names),
                _units(definition, item),
                ("optional" if item.optional else "mandatory") if mixed else "",
            )
            for item in by_group(definition)
            if item.id not in folded
        ]
        headers = ("Measurand", "Group", "Nominal value", *names.values(), "Unit of results", "Status")
        return _text_table("measurands", "The measurands.", headers, rows)

    @cached_property
    def standards_table(self) -> Table:
        rows = [
            (item.id, item.description, item.owner or "", ", ".join(item.measurands), " → ".join(item.route))
            for item in self._definition.standards
        ]
        headers = ("Standard", "Description", "Owner", "Measurands", "Route")
        return _text_table("standards", "The travelling standards.", headers, rows)

    @cached_property
    def schedule_table(self) -> Table:
        return schedule.table(self._definition.schedule)

    @cached_property
    def schedule_figure(self) -> Figure:
        return schedule.chart(self._definition.schedule)

    @cached_property
    def scheme_figure(self) -> Figure:
        return scheme_of(self._definition).diagram(self._definition)


def _units(definition: Definition, measurand: Measurand) -> Text:
    unit = unit_text(measurand.unit) or "1"
    return (
        (unit_text(measurand.relative_unit) or "1", ", from data in ", unit)
        if in_fractions(definition, measurand)
        else unit
    )


def _role(*, pilot: bool, measures: bool) -> str:
    roles = ["pilot"] * pilot + ["not measuring"] * (not measures)
    return f" ({', '.join(roles)})" * bool(roles)


def _alike(one: Measurand, other: Measurand) -> bool:
    return (one.nominal, one.conditions, one.optional) == (other.nominal, other.conditions, other.optional)


def _run_name(run: list[Measurand], every: list[list[Measurand]]) -> Text:
    assert run[0].parameter is not None
    points = f"{len(run)} values of {run[0].parameter.name.lower()}, "
    return (
        f"{name}: " if (name := run_name(run, every)).casefold() != qualifier(run[0]).casefold() else "",
        f"{run[0].quantity} at " if run[0].quantity else f"{run[0].name}, and so on: ",
        points,
        parameter_range(run),
    )


def _text_table(name: str, caption: str, headers: Iterable[str], rows: Iterable[tuple[Text, ...]]) -> Table:
    columns = tuple(Column(text, "left") for text in headers)
    return without_empty_columns(Table(name=name, caption=caption, columns=columns, rows=tuple(rows)))


def _blank(name: str, headers: list[Text], lines: int) -> Table:
    columns = tuple(Column(text, "center") for text in headers)
    return Table(name=name, columns=columns, rows=(("",) * len(columns),) * lines, grid=True)
