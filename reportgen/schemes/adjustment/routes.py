"""Who is to measure which standard, as the definition says: the diagram, the forms' series, and simulated rows."""

from __future__ import annotations

import datetime
import random
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.scheme import Simulated
from reportgen.exhibits.figure import Axis, Cells, Chart, Figure, Panel
from reportgen.exhibits.forms.series import Series
from reportgen.schemes.adjustment.network import model_for
from reportgen.schemes.shared import simulation
from reportgen.schemes.shared.simulated_readings import Bench
from reportgen.schemes.shared.timetable import scheduled_stays


def routes(definition: Definition, measurand: Measurand) -> dict[str, tuple[str, ...]]:
    labs = definition.labs_of(measurand)
    return {
        item.id: tuple(lab for lab in item.route or labs if lab in labs) for item in definition.standards_of(measurand)
    }


def grid(
    name: str,
    caption: str,
    labs: Sequence[str],
    cells: Mapping[tuple[str, str], tuple[str, int]],
    key: Sequence[str] = (),
) -> Figure:
    """Laboratories across and standards down. A cell, by laboratory and standard, has a text and a shade."""
    standards = {name: row for row, name in enumerate(dict.fromkeys(standard for _, standard in cells))}
    layers = []
    for shade in sorted({shade for _, shade in cells.values()}):
        own = {place: text for place, (text, other) in cells.items() if other == shade}
        x, y = tuple(labs.index(lab) for lab, _ in own), tuple(standards[standard] for _, standard in own)
        layers.append(Cells(x=x, y=y, texts=tuple(own.values()), shade=shade, label=key[shade] if key else ""))
    panel = Panel(x=Axis(categories=tuple(labs)), y=Axis("Standard", tuple(standards)), layers=tuple(layers))
    width, height = min(45.0 + 14 * len(labs), 160.0), min(22.0 + 7 * len(standards), 200.0)
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), width=width, height=height)


def diagram(definition: Definition) -> Figure:
    labs = [lab.id for lab in definition.participants if lab.measures]
    planned = {item.id: item.route for item in definition.standards} or {"every one": ()}
    cells = {
        (lab, standard): (", ".join(str(turn) for turn, stop in enumerate(route, 1) if stop == lab), 0)
        for standard, route in planned.items()
        for lab in labs
        if lab in (route or labs)
    }
    caption = "Who is to measure which standard." + " The numbers give the order." * any(planned.values())
    return grid("scheme", caption, labs, cells)


def expected_series(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    """One record holds all of a laboratory's rows."""
    planned = routes(definition, measurand)
    stops = tuple(standard for standard, route in planned.items() for stop in route if stop == lab)
    if lab in definition.labs_of(measurand):
        yield Series(lab=lab, standards=stops)


def simulate(definition: Definition, chance: random.Random) -> Simulated:
    tables: Simulated = {}
    for measurand in definition.measurands:
        bench, labs = Bench(definition, measurand, chance), definition.labs_of(measurand)
        tables[measurand.id] = []
        for name, route in (routes(definition, measurand) or dict.fromkeys(bench.names(2), labs)).items():
            days, model = _days(definition, route), model_for(measurand, name)
            drifting = bench.drifting(simulation.START if not days else days[0])
            steps = {day: bench.u * chance.uniform(2, 4) for day in model.steps}
            for lab, day in zip(route, days, strict=True):
                value = drifting(day if model.degree else days[0]) + chance.gauss(0, simulation.transfer(measurand))
                value += sum(size for step, size in steps.items() if day.toordinal() >= step)
                tables[measurand.id].append(bench.reading(lab, name, day, value))
    return tables


def _days(definition: Definition, route: Sequence[str]) -> list[datetime.date]:
    """In a laboratory's own periods, by turns; or else spread over the common one."""
    common = [(item.start, item.end) for item in definition.schedule if item.phase == "measurement" and not item.lab]
    days, turns = (
        simulation.days(common[0] if common else simulation.span(0, 4 * len(route)), len(route)),
        Counter[str](),
    )
    for position, lab in enumerate(route):
        if own := [stay.span for stay in scheduled_stays(definition) if stay.lab == lab]:
            days[position] = simulation.days(own[min(turns[lab], len(own) - 1)], 3)[1]
        turns[lab] += 1
    return days
