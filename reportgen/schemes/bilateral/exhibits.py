"""The exhibits of a bilateral comparison: the table of 14 lines, the final statement, and the readings."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from reportgen.definition.model import Definition
from reportgen.exhibits import numbers
from reportgen.exhibits.figure import Arrow, Box, Diagram, Figure, Layer, Level, Line, Panel
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math, Text
from reportgen.schemes.bilateral.records import Bilateral, Standard
from reportgen.schemes.shared import readings
from reportgen.schemes.shared.itinerary import itinerary


def diagram(definition: Definition) -> Figure:
    other = next((lab.id for lab in definition.participants if lab.id != definition.pilot), "")
    boxes = (Box(f"{definition.pilot} (pilot)", 0.18, 0.5, strong=True), Box(other, 0.82, 0.5))
    content = Diagram(boxes=boxes, arrows=(Arrow(0, 1, both_ways=True),))
    caption = "The bilateral scheme. Both laboratories measure whatever travels between them."
    return Figure(name="scheme", caption=caption, content=content, width=115.0, height=20.0)


def report(subject: Subject) -> BilateralReport | None:
    """Nothing until both laboratories have a value for the same standard."""
    detail = subject.results.detail
    return BilateralReport(subject, detail) if isinstance(detail, Bilateral) else None


class BilateralReport:
    def __init__(self, subject: Subject, detail: Bilateral) -> None:
        self._subject, self._detail = subject, detail
        self.participant, self.incomplete, self.count = detail.participant, detail.incomplete, len(detail.standards)
        self.date = numbers.day(detail.date)
        self.itinerary, self.dates = itinerary(subject.rows), _dates_of(detail)
        fitted = any(item.participant.line or item.pilot.line for item in detail.standards)
        self.shows_all_data = not (fitted or detail.incomplete or subject.measurand.coefficients)
        self.without_budget = tuple(lab for lab, item in detail.equipment.items() if not item.from_budget)
        self.scatter_is_larger = detail.difference.transfer > detail.difference.a_priori
        self.coefficients = readings.coefficients_table(subject)
        floor = subject.measurand.flicker_floor
        self.floor = subject.amount(numbers.reported(floor)) if floor else ""
        degree = subject.results.evaluated.degrees[detail.participant]
        fine, coarse = (numbers.places(u, subject.measurand.decimals) for u in (degree.u, degree.U))
        shown = numbers.fixed(degree.D, fine), numbers.fixed(degree.U, coarse)
        if (abs(numbers.rounded(degree.D, fine)) <= numbers.rounded(degree.U, coarse)) != degree.equivalent:
            shown = numbers.pair(degree.D, degree.U, numbers.verdict_places(degree.D, degree.U, fine))
        self.D, self.U = map(subject.amount, shown, (degree.D, degree.U))
        self.u = subject.amount(subject.pair(degree.D, degree.u)[1], degree.u)

    @cached_property
    def table(self) -> Table:
        subject, detail = self._subject, self._detail
        lab, pilot, difference = detail.participant, detail.pilot, detail.difference
        lines = (
            (
                f"Value from {lab}",
                r"y_\mathrm{lab}",
                self._each(lambda item: subject.full(item.participant.value, item.name)),
            ),
            ("Type A uncertainty", "r", self._each(lambda item: item.participant.u)),
            ("Equipment uncertainty", "s", self._common(detail.equipment[lab].u)),
            (
                f"Value from {pilot}",
                r"y_\mathrm{P}",
                self._each(lambda item: subject.full(item.pilot.value, item.name)),
            ),
            ("Type A uncertainty", "t", self._each(lambda item: item.pilot.u)),
            ("Equipment uncertainty", "u", self._common(detail.equipment[pilot].u)),
            ("Uncertainty of the corrections", "v", self._each(lambda item: item.u_correction or None)),
            ("Difference", "d", self._each(lambda item: item.difference)),
            ("Uncorrelated uncertainty", "w", self._each(lambda item: item.u)),
            ("Weighted mean difference", "D", self._common(difference.value, exact=True)),
            ("Transfer uncertainty, a priori", r"u_\mathrm{pri}", self._common(difference.a_priori)),
            ("Transfer uncertainty, a posteriori", r"u_\mathrm{post}", self._common(difference.a_posteriori)),
            ("Correlated uncertainty", r"u_\mathrm{cor}", self._common(difference.correlated)),
            ("Total uncertainty", r"u_\mathrm{c}", self._common(difference.u)),
        )
        columns = (
            Column("Line"),
            Column("Quantity", "left"),
            Column("Symbol", "center"),
            *(Column(item.name) for item in detail.standards),
            Column("Overall"),
        )
        unit = unit_text(subject.measurand.unit)
        caption: Text = (
            f"{subject.title}: the results for {self.date}",
            (", in ", unit) if unit else "",
            ". All uncertainties are standard uncertainties.",
        )
        return Table(
            name=f"bilateral-{subject.slug}",
            caption=caption,
            columns=columns,
            rows=tuple((str(n), name, Math(tex), *cells) for n, (name, tex, cells) in enumerate(lines, 1)),
            rules=(3, 6, 9, 13),
            key_columns=3,
        )

    @cached_property
    def _decimals(self) -> int:
        return numbers.places(self._detail.difference.a_priori, self._subject.measurand.decimals)

    def _each(self, number: Callable[[Standard], float | Decimal | None]) -> tuple[str, ...]:
        return (*(numbers.fixed(number(item), self._decimals) for item in self._detail.standards), "")

    def _common(self, number: float | None, *, exact: bool = False) -> tuple[str, ...]:
        """A small uncertainty gets the further decimals that it needs not to print as zero."""
        vanishes = number and not exact and not numbers.rounded(number, self._decimals)
        decimals = min(numbers.places(number or 0) - 1, self._decimals + 3) if vanishes else self._decimals
        return (*[""] * self.count, numbers.fixed(number, decimals))

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        subject = self._subject
        caption = (
            f"{subject.title}: the readings of each standard{' at reference conditions' * bool(self.coefficients)}, "
            f"with a fitted line for each series. The vertical line marks the mean date of {self.participant}."
        )
        panels = [self._panel(item) for item in self._detail.standards if item.participant.line or item.pilot.line]
        return readings.figures(f"readings-{subject.slug}", caption, panels)

    def _panel(self, standard: Standard) -> Panel:
        layers: list[Layer] = [Level(at=standard.time, vertical=True)]
        sides = {self._detail.pilot: standard.pilot, self.participant: standard.participant}
        for style, (lab, side) in enumerate(sides.items()):
            if side.line:
                times = [*side.readings.times.tolist(), standard.time]
                ends = (min(times), max(times))
                layers.append(Line(x=ends, y=tuple(map(side.line.at, ends)), style=style))
            layers.append(readings.points(side.readings, style, lab))
        return readings.panel(self._subject, standard.name, layers, self._subject.origin(standard.name))


@dataclass(frozen=True)
class Dates:
    """How a bilateral comparison's values depart from its one date.

    They `differ` between standards; `unmatched` has each standard whose one value from the pilot is for another day.
    """

    differ: bool
    unmatched: tuple[tuple[str, str], ...]


def _dates_of(detail: Bilateral) -> Dates:
    supplied = [(item, item.pilot.readings.rows[0].date()) for item in detail.standards if item.pilot.line is None]
    return Dates(
        any(abs(item.time - detail.date.toordinal()) > 1 for item in detail.standards),
        tuple((item.name, numbers.day(date)) for item, date in supplied if abs(date.toordinal() - item.time) > 1),
    )
