"""Where and when travelling standards were measured: the facts behind the sentences that say so."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from reportgen.intake.records import Row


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
