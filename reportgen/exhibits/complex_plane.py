"""Complex results: their numbers as real and imaginary parts, and their ellipses in the complex plane."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from reportgen.analysis.complex_plane import Plane, Point
from reportgen.exhibits import numbers
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Line, Panel, Points
from reportgen.exhibits.quantities import symbol_header
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column
from reportgen.exhibits.text import Math, Text


def symbols(tex: str) -> tuple[str, ...]:
    """Of the cells that `cells` gives, but for the correlation."""
    return (rf"\mathrm{{Re}}\,{tex}", r"u_\mathrm{Re}", rf"\mathrm{{Im}}\,{tex}", r"u_\mathrm{Im}")


def columns(subject: Subject, tex: str) -> tuple[Column, ...]:
    return (*map(subject.column, symbols(tex)), Column(Math("r")))


def cells(subject: Subject, point: Point, *, fine: bool = False) -> tuple[str, ...]:
    pair = subject.fine_pair if fine else subject.pair
    return (*pair(point.value.real, point.u[0]), *pair(point.value.imag, point.u[1]), numbers.fixed(point.r, 2))


def result_cells(subject: Subject, lab: str) -> tuple[str, ...]:
    """A result with no uncertainty is no point of the plane, and has the digits of its row."""
    if (plane := subject.results.plane) and lab in plane.results:
        return cells(subject, plane.results[lab])
    row = subject.results.every[lab].rows[0]
    if "real" in row:
        real, imaginary = (numbers.reported(row.number(part)) for part in ("real", "imaginary"))
    else:
        value = cmath.rect(row.value("magnitude"), math.radians(row.value("angle")))
        decimals = numbers.places(10 * row.number("magnitude").last_digit)
        real, imaginary = (numbers.fixed(part, decimals) for part in (value.real, value.imag))
    return real, numbers.NONE, imaginary, numbers.NONE, ""


def marked(point: Point, k: float, style: int, label: str = "", *, is_open: bool = False) -> Iterator[Layer]:
    x, y = point.ellipse(k).tolist()
    yield Line(x=tuple(x), y=tuple(y), style=style, dashed=is_open)
    yield Points(x=(point.value.real,), y=(point.value.imag,), style=style, open=is_open, label=label)


def square(layers: Sequence[Layer], tex: str, unit: str, title: Text = "") -> Panel:
    """A panel with one scale on both axes."""
    drawn = [layer for layer in layers if isinstance(layer, Points | Line)]
    x, y = ([value for layer in drawn for value in getattr(layer, name)] for name in "xy")
    half = 0.55 * max(max(x) - min(x), max(y) - min(y)) or 1.0
    axes = [
        Axis(symbol_header(symbol, unit), limits=(middle - half, middle + half))
        for symbol, middle in zip(symbols(tex)[::2], ((max(own) + min(own)) / 2 for own in (x, y)), strict=True)
    ]
    return Panel(x=axes[0], y=axes[1], layers=tuple(layers), title=title, square=True)


class PlaneReport:
    """The reference value in both forms, for prose. One near zero has no `phase`."""

    def __init__(self, subject: Subject, plane: Plane) -> None:
        self._subject, self._plane, point = subject, plane, plane.reference
        real, u_real, imaginary, u_imaginary, self.r = cells(subject, point, fine=True)
        sign = "−" if imaginary.startswith("−") else "+"
        both = f"{real}\u00a0{sign}\u00a0{imaginary.removeprefix('−')}{numbers.THIN}i"
        self.value = subject.amount(both if subject.measurand.unit == "1" else f"({both})")
        self.real, self.imaginary = subject.amount(real, point.value.real), subject.amount(imaginary, point.value.imag)
        self.u_real, self.u_imaginary = map(subject.amount, (u_real, u_imaginary), point.u)
        angles = numbers.pair(math.degrees(cmath.phase(point.value)), math.degrees(min(point.u_phase, math.pi)))
        self.phase, self.u_phase = (f"{angle}°" * (point.u_phase < 0.3) for angle in angles)

    @cached_property
    def figure(self) -> Figure:
        subject, plane = self._subject, self._plane
        every = subject.results.evaluated.every
        outside = {lab for lab, degree in every.items() if not degree.in_reference}
        styles = {lab: style + (style >= 3) for style, lab in enumerate(every)}  # Black is the reference value's.

        def layers(points: Mapping[str, Point], labs: Sequence[str]) -> list[Layer]:
            return [
                item for lab in labs for item in marked(points[lab], plane.k, styles[lab], lab, is_open=lab in outside)
            ]

        results = [*layers(plane.results, list(every)), *marked(plane.reference, plane.k, 3, "Reference value")]
        origin = (Level(at=0.0), Level(at=0.0, vertical=True), Line(x=(0.0,), y=(0.0,)))
        deviations = [*origin, *layers(plane.deviations, list(subject.results.results))]
        unit = subject.measurand.unit
        panels = (square(results, subject.x, unit, "Results"), square(deviations, "d", unit, "Deviations"))
        caption = (
            f"{subject.title}: the results in the complex plane, and their deviations ",
            Math("d"),
            f" from the reference value, each with its {numbers.percent(round(plane.probability, 6))} ellipse. ",
            "A result agrees if the ellipse of its deviation holds the origin.",
            " Open symbols are results outside the reference value." * bool(outside),
        )
        height = 82.0 + 4 * (len(every) // 7)
        return Figure(
            name=f"plane-{subject.slug}", caption=caption, content=Chart(panels=panels, columns=2), height=height
        )
