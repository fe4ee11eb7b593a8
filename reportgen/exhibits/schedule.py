"""The timetable, as a table and as a Gantt chart."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.definition.organisation import Period
from reportgen.exhibits.figure import Axis, Bars, Chart, Figure, Panel
from reportgen.exhibits.numbers import day
from reportgen.exhibits.table import Column, Table, without_empty_columns

_KINDS = {
    "Measurement": ("initial", "return", "measurement"),
    "Measurement at the pilot": ("pilot",),
    "Transport": ("transport",),
    "Stabilisation": ("stabilisation",),
    "Reporting": ("reporting",),
}


def duration(period: Period) -> str:
    """To the nearest week, first and last day included."""
    days = (period.end - period.start).days + 1
    number, unit = (days, "day") if days < 5 else (round(days / 7), "week")
    return f"{number}\u00a0{unit}{'s' * (number != 1)}"


def table(periods: Sequence[Period]) -> Table:
    headers = ("Loop", "Laboratory", "Activity", "From", "To", "Duration")
    rows = tuple(
        (item.loop or "", item.lab or "", item.activity, day(item.start), day(item.end), duration(item))
        for item in periods
    )
    columns = tuple(Column(text, "left") for text in headers)
    caption = "The timetable. Durations are to the nearest week."
    return without_empty_columns(Table(name="schedule", caption=caption, columns=columns, rows=rows))


def chart(periods: Sequence[Period]) -> Figure:
    """One line for each laboratory, and for each activity that names none."""
    names = [item.lab or item.activity for item in periods]
    lines = tuple(dict.fromkeys(names))
    layers = []
    for style, (label, phases) in enumerate(_KINDS.items()):
        if chosen := [(name, item) for name, item in zip(names, periods, strict=True) if item.phase in phases]:
            bars = Bars(
                y=tuple(lines.index(name) for name, _ in chosen),
                start=tuple(item.start.toordinal() for _, item in chosen),
                end=tuple(item.end.toordinal() + 1 for _, item in chosen),
                style=style,
                label=label,
            )
            layers.append(bars)
    panel = Panel(x=Axis(dates=True), y=Axis(categories=lines), layers=tuple(layers))
    height = min(24 + 6.5 * len(lines), 190)
    return Figure(
        name="schedule-chart", caption="The timetable as a chart.", content=Chart(panels=(panel,)), height=height
    )
