"""Where and when travelling standards were measured, or are to be: the facts behind the sentences that say so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.definition.model import Definition
from reportgen.exhibits import numbers
from reportgen.intake.records import Row
from reportgen.schemes.bilateral.records import Bilateral
from reportgen.schemes.timetable import scheduled_stays


@dataclass(frozen=True)
class Itinerary:
    """`first` and `last` are the laboratories that took the first or the last reading of some standard."""

    standards: tuple[str, ...]
    loops: tuple[str, ...]
    first: tuple[str, ...]
    last: tuple[str, ...]


def itinerary(rows: Sequence[Row]) -> Itinerary:
    dates: dict[str, list[int]] = {}
    for row in rows:
        dates.setdefault(row.text("standard"), []).append(row.date().toordinal())
    spans = {name: (min(days), max(days)) for name, days in dates.items()}
    first, last = (
        tuple(dict.fromkeys(r.text("lab") for r in rows if r.date().toordinal() == spans[r.text("standard")][end]))
        for end in (0, 1)
    )
    return Itinerary(tuple(dates), tuple(dict.fromkeys(r.text("loop") for r in rows if "loop" in r)), first, last)


@dataclass(frozen=True)
class Dates:
    """How a bilateral comparison's values depart from its one date.

    They `differ` between standards; `unmatched` has each standard whose one value from the pilot is for another day.
    """

    differ: bool
    unmatched: tuple[tuple[str, str], ...]


def dates_of(detail: Bilateral) -> Dates:
    supplied = [(item, item.pilot.readings.rows[0].date()) for item in detail.standards if item.pilot.line is None]
    return Dates(
        any(abs(item.time - detail.date.toordinal()) > 1 for item in detail.standards),
        tuple((item.name, numbers.day(date)) for item, date in supplied if abs(date.toordinal() - item.time) > 1),
    )


def assumed_route(definition: Definition) -> str:
    """What a diagram of closed loops shows that the timetable does not say, as sentences to end its caption."""
    stays, pilot = scheduled_stays(definition), definition.pilot
    scheduled = {stay.lab for stay in stays}
    if not scheduled - {pilot}:
        return " The order of the laboratories is not yet fixed." * (len(definition.participants) > 2)
    returns = [stay for stay in stays if stay.lab == pilot]
    closed = all(
        any(other.span <= stay.span for other in returns) and any(other.span >= stay.span for other in returns)
        for stay in stays
        if stay.lab != pilot
    )
    unscheduled = [lab.id for lab in definition.participants if lab.id not in {*scheduled, pilot}]
    lacks = ["some of the stays at the pilot"] * (not closed) + [f"a period for {', '.join(unscheduled)}"] * bool(
        unscheduled
    )
    return f" The timetable does not yet list {', nor '.join(lacks)}." if lacks else ""
