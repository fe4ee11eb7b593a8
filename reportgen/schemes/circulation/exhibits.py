"""The exhibits of a circulation: each standard's drift and residuals, and each visit's difference."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

import numpy as np

from reportgen.evaluation.relative import SIZE
from reportgen.exhibits import numbers
from reportgen.exhibits.differences import Difference
from reportgen.exhibits.figure import Figure, Layer, Level, Line, Panel, Points
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math
from reportgen.intake.records import Number
from reportgen.schemes.circulation.records import Circulation, Standard, Visit
from reportgen.schemes.shared import readings
from reportgen.schemes.shared.itinerary import itinerary


def differences(subject: Subject) -> Iterator[Difference]:
    detail = subject.results.detail
    for visit in detail.visits if isinstance(detail, Circulation) else ():
        yield Difference(
            lab=visit.lab, standard=visit.standard.name, when=visit.date.isoformat(), value=visit.difference
        )


class CirculationReport:
    def __init__(self, subject: Subject) -> None:
        detail = subject.results.detail
        assert isinstance(detail, Circulation)
        self._subject, self._detail = subject, detail
        self.count, self.incomplete = len(detail.visits), detail.incomplete
        self.itinerary = itinerary(subject.rows)
        self.supplied = tuple(item.name for item in detail.standards if item.fit is None)
        self.combined = tuple(lab for lab, count in Counter(item.lab for item in detail.visits).items() if count > 1)
        self.extrapolated = tuple(dict.fromkeys(item.lab for item in detail.visits if item.extrapolated))
        self.correlation = numbers.digits(detail.correlation) if detail.correlation else ""
        self.coefficients = readings.coefficients_table(subject)
        sizes = {item.standard.name: item.readings.rows[0].cells.get(SIZE) for item in detail.visits}
        self.sizes = tuple(
            (name, subject.as_reported.amount(numbers.reported(size)))
            for name, size in sizes.items()
            if isinstance(size, Number)
        )

    @cached_property
    def fits_table(self) -> Table | None:
        subject = self._subject
        rows = tuple(
            (
                item.name,
                item.drift.model + (f" of degree {item.drift.degree}" if item.drift.degree else ""),
                ", ".join(map(numbers.day, sorted(item.drift.steps))),
                str(len(item.fit.residuals)),
                str(item.fit.dof),
                *(numbers.fixed(s, numbers.places(item.s)) for s in (item.fit.s, item.s)),
            )
            for item in self._detail.standards
            if item.fit
        )
        columns = (
            *(Column(text, "left") for text in ("Standard", "Model", "Steps")),
            Column("Readings"),
            Column(Math(r"\nu")),
            subject.column("s"),
            subject.column(r"s_\mathrm{P}"),
        )
        caption = (
            f"{subject.title}: the fits to the pilot’s readings, with the residual standard deviation ",
            Math("s"),
            " on ",
            Math(r"\nu"),
            " degrees of freedom, and the uncertainty ",
            Math(r"s_\mathrm{P}"),
            " taken for one reading.",
        )
        table = Table(name=f"fits-{subject.slug}", caption=caption, columns=columns, rows=rows)
        return without_empty_columns(table) if rows else None

    @cached_property
    def table(self) -> Table:
        subject, visits = self._subject, self._detail.visits
        decimals = numbers.places(min(item.u for item in visits), subject.measurand.decimals)
        symbols = (
            r"\bar{y}",
            r"y_\mathrm{P}",
            "d",
            *(rf"u_\mathrm{{{n}}}" for n in ("A", "B", "P", "cor", "tr")),
            "u(d)",
        )
        columns = (
            *(Column(text, "left") for text in ("Laboratory", "Standard", "Loop")),
            Column("Mean date", "center"),
            Column(Math("n")),
            *(Column(Math(tex)) for tex in symbols),
            Column(Math("g")),
        )
        unit = unit_text(subject.measurand.unit)
        caption = (
            f"{subject.title}: each visit’s difference ",
            Math("d"),
            " from the pilot and the components of its standard uncertainty",
            (", in ", unit) if unit else "",
            (". Its weight in the laboratory’s result is ", Math("g"), ".") if self.combined else ".",
        )
        table = Table(
            name=f"visits-{subject.slug}",
            caption=caption,
            columns=columns,
            rows=tuple(self._row(item, decimals) for item in visits),
            key_columns=2,
        )
        return without_empty_columns(table)

    def _row(self, visit: Visit, decimals: int) -> tuple[str, ...]:
        parts = (visit.u_a, visit.u_b, visit.u_pilot, visit.u_correction, visit.u_transfer, visit.u)
        values = (self._subject.full(value, visit.standard.name) for value in (visit.value, visit.pilot_value))
        return (
            visit.lab,
            visit.standard.name,
            visit.loop,
            visit.date.isoformat(),
            str(len(visit.readings.rows)),
            *(numbers.fixed(value, decimals) for value in values),
            numbers.fixed(visit.difference, decimals),
            *(numbers.fixed(u, decimals) if u else "" for u in parts),
            numbers.fixed(self._detail.weights[visit], 2) if self.combined else "",
        )

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        subject = self._subject
        caption = (
            f"{subject.title}: the drift of each standard{' at reference conditions' * bool(self.coefficients)}. "
            "Each visit is shown by its mean, with its standard uncertainty."
            + " Vertical lines mark the declared steps."
            * any(item.drift.steps for item in self._detail.standards)
        )
        return readings.figures(f"drift-{subject.slug}", caption, [*map(self._drift, self._detail.standards)])

    @cached_property
    def residuals(self) -> tuple[Figure, ...]:
        subject, panels = self._subject, []
        for item in self._detail.standards:
            if item.fit and item.readings:
                points = Points(x=tuple(item.readings.times.tolist()), y=tuple(item.fit.residuals.tolist()))
                layers = (Level(at=0.0, band=item.fit.s), *_steps(item), points)
                panels.append(readings.panel(subject, item.name, layers, Decimal(0), r"(y - y_\mathrm{P})"))
        caption = (f"{subject.title}: the residuals of the pilot’s readings. The band is ", Math(r"\pm s"), ".")
        return readings.figures(f"residuals-{subject.slug}", caption, panels)

    def _drift(self, standard: Standard) -> Panel:
        visits = [item for item in self._detail.visits if item.standard is standard]
        times = tuple(float(item.readings.times.mean()) for item in visits)
        if standard.readings:
            pilots = readings.points(standard.readings, 0, "Pilot’s readings")
        else:
            values = tuple(item.pilot_value for item in visits)
            pilots = Points(x=times, y=values, open=True, label="Pilot’s values, as supplied")
        others = Points(
            x=times,
            y=tuple(item.value for item in visits),
            error=tuple(item.u for item in visits),
            style=1,
            label="Other laboratories",
        )
        curves = _curves(standard, min(*times, *pilots.x), max(*times, *pilots.x))
        layers = (*_steps(standard), *curves, pilots, others)
        return readings.panel(self._subject, standard.name, layers, self._subject.origin(standard.name))


def _steps(standard: Standard) -> list[Layer]:
    return [Level(at=day.toordinal(), vertical=True) for day in standard.drift.steps]


def _curves(standard: Standard, first: float, last: float) -> Iterator[Line]:
    """One for each piece, ending just short of the next step."""
    if standard.fit:
        edges = [first, *standard.fit.model.steps, last + 1e-3]
        for start, end in pairwise(edges):
            times = np.linspace(start, end - 1e-3, 40 if standard.fit.model.degree > 1 else 2)
            yield Line(x=tuple(times.tolist()), y=tuple(standard.fit.at(times).tolist()), style=0, label="Drift model")
