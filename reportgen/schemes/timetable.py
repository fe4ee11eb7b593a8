"""Who has the standards when, as the timetable says."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.definition.model import Definition
from reportgen.schemes import simulation


@dataclass(frozen=True)
class Stay:
    """A period in which one laboratory measures."""

    lab: str
    span: simulation.Span
    loop: str | None = None


def scheduled_stays(definition: Definition) -> list[Stay]:
    """The timetable's periods of measurement, in order of date."""
    stays = [
        Stay(item.lab or definition.pilot, (item.start, item.end), item.loop)
        for item in definition.schedule
        if item.phase in ("measurement", "initial", "pilot", "return") and (item.lab or item.phase == "pilot")
    ]
    return sorted(stays, key=lambda stay: stay.span)
