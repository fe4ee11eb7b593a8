"""Who has the standards when, as the timetable says, and which series follow from that."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.exhibits.forms.series import MEASURING, Series
from reportgen.schemes.shared import simulation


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


def series_of_visits(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    """One series for each standard, each time that the timetable brings it."""
    if lab != definition.pilot and lab not in definition.labs_of(measurand):
        return
    visits = [item for item in definition.schedule if item.lab == lab and item.phase in MEASURING]
    for number, period in enumerate(visits or [None], 1):
        for standard in [item.id for item in definition.standards_of(measurand)] or [""]:
            tag = f"{standard} visit {number}" if len(visits) > 1 else standard
            yield Series(lab=lab, tag=tag, standard=standard, period=period)
