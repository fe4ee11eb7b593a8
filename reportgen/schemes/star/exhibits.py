"""The exhibits of a star comparison: each standard's series, its difference, and the two readings of type B."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property

from reportgen.analysis.error_model import Uncertain
from reportgen.definition.model import Definition
from reportgen.evaluation.origins import restored
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.relative import SIZE
from reportgen.exhibits import numbers
from reportgen.exhibits.differences import Difference, by_laboratory
from reportgen.exhibits.figure import Chart, Figure, Layer, Line, Panel, Points
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.statements import chi_squared
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import Number
from reportgen.schemes.shared import readings
from reportgen.schemes.shared.hub_diagram import hub
from reportgen.schemes.star.reduction import Standard, Star

_SERIES = {"initial": "Initial series", "pilot": "Pilot’s series", "return": "Return series"}
# The most panels in a figure: one that shares its page, and one that has it alone.
_PANELS, _PANELS_ALONE = 6, 10


def diagram(definition: Definition) -> Figure:
    caption = "The star scheme. Each laboratory’s standards go to the pilot and come back, all in the same period."
    return hub(definition, caption, both_ways=True)


def differences(subject: Subject) -> Iterator[Difference]:
    """The owner's two values of each standard, less the pilot's."""
    star = subject.results.detail
    for item in star.standards if isinstance(star, Star) else ():
        journey, shift = item.journey, item.shift.value if item.shift else 0.0
        for phase, own in (("initial", journey.initial), ("return", journey.returned)):
            value = own.value + shift - journey.pilot.value
            yield Difference(lab=item.lab, standard=item.name, when=phase, kind=_SERIES[phase], value=value)


class StarReport:
    def __init__(self, subject: Subject) -> None:
        star = subject.results.detail
        assert isinstance(star, Star)
        self._subject, self._standards = subject, star.standards
        self.count, self.incomplete = len(star.standards), star.incomplete
        self.converted = tuple(dict.fromkeys(item.lab for item in star.standards if item.shift))
        self._fitted = [item for item in star.standards if any(series.line for series in item.series.values())]
        self.fitted = bool(self._fitted)
        self.single = any(series.line is None for item in star.standards for series in item.series.values())
        self._other = variant = subject.results.variant
        self.variant = variant.measurand.type_b if variant else ""
        test = variant.evaluated.consistency if variant else None
        self.variant_test = chi_squared(test) if test else None

    @cached_property
    def changed_verdicts(self) -> tuple[str, ...]:
        """The laboratories that are equivalent under one reading of type B and not under the other."""
        declared = self._subject.results.evaluated.degrees
        other = self._other.evaluated.degrees if self._other else declared
        return tuple(lab for lab in declared if declared[lab].equivalent != other[lab].equivalent)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        """One panel for each standard that has a line, on pages that are about equally full."""
        count = len(self._fitted)
        pages = -(-count // (_PANELS_ALONE if count > 2 * _PANELS else _PANELS))
        size = 2 * -(-count // (2 * pages)) if pages else 1
        return tuple(
            self._figure(self._fitted[start : start + size], n) for n, start in enumerate(range(0, count, size), 1)
        )

    @cached_property
    def differences_figure(self) -> Figure:
        subject = self._subject
        caption = f"{subject.title}: the owner’s initial and return value of each standard, less the pilot’s."
        return by_laboratory(subject, [*differences(subject)], f"values-{subject.slug}", caption, r"(y - y_\mathrm{P})")

    def _figure(self, standards: Sequence[Standard], number: int) -> Figure:
        subject = self._subject
        labs = ", ".join(dict.fromkeys(item.lab for item in standards))
        caption = (
            f"{subject.title}: the three series of each standard of {labs}, with their fitted lines, "
            "continued as dashes to the pilot’s mean date. Bars are type A standard uncertainties where reported."
            + " Open symbols are converted values."
            * any(item.shift for item in standards)
        )
        chart = Chart(panels=tuple(map(self._panel, standards)), columns=min(2, len(standards)))
        height = 12 + 38 * -(-len(standards) // 2) if len(standards) > 2 else 65
        return Figure(name=f"series-{subject.slug}-{number}", caption=caption, content=chart, height=height)

    def _panel(self, standard: Standard) -> Panel:
        layers: list[Layer] = []
        time = standard.journey.time
        for style, (phase, label) in enumerate(_SERIES.items()):
            series = standard.series[phase]
            shift = standard.shift.value if standard.shift and phase != "pilot" else 0.0
            days = tuple(row.date().toordinal() if "date" in row else time for row in series.rows)
            ends: tuple[float, float] = (min(days), max(days))
            for span, dashed in ((ends, False), ((min(ends, key=lambda end: abs(end - time)), time), True)):
                if (line := series.line) and not (dashed and phase == "pilot"):
                    layers.append(Line(x=span, y=tuple(line.at(t) + shift for t in span), style=style, dashed=dashed))
            values = tuple(row.value("value") + shift for row in series.rows)
            errors = tuple(row.value("u_a", 0.0) for row in series.rows)
            layers.append(
                Points(x=days, y=values, error=errors, style=style, open=bool(shift), label="" if shift else label)
            )
        title = f"{standard.lab}: {standard.name}"
        return readings.panel(self._subject, title, layers, self._subject.origin(standard.name))

    @cached_property
    def table(self) -> Table:
        subject, rows = self._subject, []
        decimals = numbers.places(
            min(item.journey.difference.u for item in self._standards), subject.measurand.decimals
        )
        for item in self._standards:
            journey = item.journey
            values = (journey.initial, journey.returned, journey.owner, journey.pilot)
            initial, returned, owner, pilot = (_cells(value, decimals, subject.origin(item.name)) for value in values)
            difference = _cells(journey.difference, decimals)
            transport = numbers.fixed(journey.u_transport or None, decimals)
            size = item.series["pilot"].rows[0].cells.get(SIZE)
            divisor = numbers.reported(size) if isinstance(size, Number) else ""
            rows.append((item.lab, item.name, divisor, *initial, *returned, transport, *owner, *pilot, *difference))
        symbols = (r"y_\mathrm{ini}", r"y_\mathrm{ret}", r"y_\mathrm{lab}", r"y_\mathrm{P}", rf"{subject.x}_{{i,q}}")
        pairs = [(Column(Math(tex)), Column(Math("u"))) for tex in symbols]
        columns = (
            Column("Laboratory", "left"),
            Column("Standard", "left"),
            subject.as_reported.column("y_0"),
            *pairs[0],
            *pairs[1],
            Column(Math(r"u_\mathrm{tr}")),
            *(column for pair in pairs[2:] for column in pair),
        )
        notes: list[Text] = []
        for item in self._standards:
            if item.shift:
                shift, u = map(subject.amount, _cells(item.shift, decimals))
                converted = (Math(r"y_\mathrm{lab}"), " alone includes the shift ", Math("f"), " = ", shift)
                notes.append((f"For {item.name}, ", converted, " with ", Math("u(f)"), " = ", u, "."))
        caption = (
            f"{subject.title}: each standard’s values{' at the pilot’s mean date' * self.fitted} and their difference",
            self._in_unit,
            ". Each ",
            Math("u"),
            " is the standard uncertainty of the value on its left",
            ", from type A alone." if subject.measurand.type_b == "shared" else ".",
        )
        name = f"differences-{subject.slug}"
        table = Table(name=name, caption=caption, columns=columns, rows=tuple(rows), notes=tuple(notes), key_columns=2)
        return without_empty_columns(table)

    @property
    def _in_unit(self) -> Text:
        unit = unit_text(self._subject.measurand.unit)
        return (", in ", unit) if unit else ""

    @cached_property
    def variant_table(self) -> Table:
        subject = self._subject
        assert self._other is not None
        sides = ((subject.results, "declared"), (self._other, "for comparison"))
        symbols = (f"{subject.x}_i", f"u({subject.x}_i)", "D_i", "U_i")
        columns = [Column("Laboratory", "left")]
        columns += [
            Column(Math(tex), group=f"Type B {side.measurand.type_b} ({role})")
            for side, role in sides
            for tex in symbols
        ]
        rows = [(lab, *(c for side, _ in sides for c in self._lab(side, lab))) for lab in subject.results.results]
        references = (side.evaluated.reference for side, _ in sides)
        rows.append(("Reference value", *(c for r in references for c in (*subject.fine_pair(r.value, r.u), "", ""))))
        return Table(
            name=f"type-b-{subject.slug}",
            caption=(f"{subject.title}: the results under both treatments of type B uncertainty", self._in_unit, "."),
            columns=tuple(columns),
            rows=tuple(rows),
            rules=(len(rows) - 1,),
        )

    def _lab(self, side: MeasurandResults, lab: str) -> tuple[str, ...]:
        result, degree = side.results[lab], side.evaluated.degrees[lab]
        return (*numbers.pair(result.value, result.u, self._subject.places(result.u)), *self._subject.degree(degree))


def _cells(value: Uncertain, decimals: int, origin: Decimal = Decimal(0)) -> tuple[str, str]:
    return numbers.fixed(restored(origin, value.value), decimals), numbers.fixed(value.u, decimals)
