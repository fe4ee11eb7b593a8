"""The route of a circulation: a ring for each loop, all through the pilot."""

from __future__ import annotations

import math
from itertools import pairwise

from reportgen.definition.model import Definition
from reportgen.exhibits.figure import Arrow, Box, Diagram, Figure
from reportgen.schemes.shared.timetable import scheduled_stays


def rings(definition: Definition) -> list[list[str]]:
    """Who has the standards between one stay at the pilot and the next. Without a timetable, everyone in turn."""
    routes: dict[str | None, list[str]] = {}
    found = []
    for stay in scheduled_stays(definition):
        if stay.lab == definition.pilot:
            routes = {loop: ring for loop, ring in routes.items() if stay.loop not in (None, loop) and loop}
        else:
            if stay.loop not in routes:
                found.append(routes.setdefault(stay.loop, []))
            if routes[stay.loop][-1:] != [stay.lab]:
                routes[stay.loop].append(stay.lab)
    others = [lab.id for lab in definition.participants if lab.id != definition.pilot and lab.measures]
    unscheduled = [lab for lab in others if not any(lab in ring for ring in found)]
    return [*found, unscheduled] if unscheduled else found


def diagram(definition: Definition) -> Figure:
    """One ring has the pilot on it; several are petals about the pilot, each taking its share of the circle."""
    routes = rings(definition)
    single, count = len(routes) == 1, sum(map(len, routes))
    boxes = [Box(f"{definition.pilot} (pilot)", *(_on_circle(0) if single else (0.5, 0.5)), strong=True)]
    arrows, position, positions = [], 1.0, count + len(routes) * (1 if single else 0.5)
    for route in routes:
        first = len(boxes)
        boxes += [
            Box(lab, *_on_circle((position + n - 0.25 * (not single)) / positions)) for n, lab in enumerate(route)
        ]
        stops = [0, *range(first, len(boxes)), 0]
        arrows += [Arrow(*pair) for pair in pairwise(stops)] if len(route) > 1 else [Arrow(0, first, both_ways=True)]
        position += len(route) + 0.5
    caption = "The circulation. The standards follow the arrows" + (
        "." if single else ", and each loop starts and ends at the pilot."
    )
    large = count > 10
    return Figure(
        name="scheme",
        caption=caption + _assumed_route(definition),
        content=Diagram(boxes=tuple(boxes), arrows=tuple(arrows)),
        width=160.0 if large else 125.0,
        height=min(55.0 + 4 * count, 180.0) if large else 65.0,
    )


def _on_circle(turn: float) -> tuple[float, float]:
    angle = 2 * math.pi * turn
    return round(0.5 + 0.4 * math.sin(angle), 4), round(0.5 + 0.43 * math.cos(angle), 4)


def _assumed_route(definition: Definition) -> str:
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
    unscheduled = [lab.id for lab in definition.participants if lab.measures and lab.id not in {*scheduled, pilot}]
    lacks = ["some of the stays at the pilot"] * (not closed) + [f"a period for {', '.join(unscheduled)}"] * bool(
        unscheduled
    )
    return f" The timetable does not yet list {', nor '.join(lacks)}." if lacks else ""
