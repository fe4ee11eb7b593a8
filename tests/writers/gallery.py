"""Figures of every kind, with the crowding and the extreme values that a layout must survive."""

import math
from datetime import date

from reportgen.exhibits.figure import Arrow, Axis, Bars, Box, Chart, Diagram, Figure, Level, Line, Panel, Points
from reportgen.exhibits.text import Math, Styled

DAY = date(2017, 2, 20).toordinal()
DOE = (Math("D_i"), "/10", Styled("sup", "−6"))
NAMES = ("BIPM", "BNM-LCIE", "ВНИИМ", "Ελλάς", "$x_1$", "ČMI", "A<b>&", "CSIRO-NML")


def chart(name, *panels, columns=1, **options):
    return Figure(name=name, caption="", content=Chart(panels=panels, columns=columns), **options)


def equivalence(count):
    names = tuple(f"{NAMES[n % 8]}{n // 8 or ''}" for n in range(count))
    layers = [Level(at=0, band=0.3, label=(Math(r"x_\mathrm{R} \pm U(\bar{\Delta}_i^2)"), " of the reference"))]
    for style in range(4):
        x = tuple(range(style, count, 4))
        y = tuple({3: 9.0, 4: -7.0}.get(n, math.sin(n)) for n in x)
        error = tuple(62 if n in (1, 2) else 0.5 + n % 3 / 2 for n in x)
        overflow = tuple(f"{a:.1f} ± {b:.1f}".replace("-", "−") for a, b in zip(y, error, strict=True))
        label = f"Comparison {style}"
        layers.append(Points(x=x, y=y, error=error, overflow=overflow, style=style, open=style == 2, label=label))
    panel = Panel(x=Axis(categories=names), y=Axis(DOE, limits=(-4, 4)), layers=tuple(layers))
    return chart(f"equivalence-{count}", panel, marks=("Confidential", "Simulated data"))


def series(days, offset=0.0, scale=1.0):
    layers = []
    for style, label in enumerate(("Initial", "Pilot", "Return")):
        x = tuple(DAY + days * (style / 3 + n / 40) for n in range(10))
        y = tuple(offset + scale * (math.sin(7 * at) / 5 + (at - DAY) / days) for at in x)
        layers.append(Points(x=x, y=y, error=(scale / 8,) * 10, style=style, label=label))
        layers.append(Line(x=(x[0], x[-1]), y=(y[0], y[-1]), style=style, label=label))
    return Panel(x=Axis(dates=True), y=Axis((Math(r"\Delta_i"), "/(µF/F)")), layers=tuple(layers), title=f"{days} days")


def gantt():
    names = (
        *(f"Measurements at {name}" for name in NAMES),
        "A task with a name so long that it cannot stand on one line",
    )
    layers = tuple(
        Bars(
            y=(rows := tuple(range(style, 9, 3))),
            start=tuple(DAY + 45 * n for n in rows),
            end=tuple(DAY + 45 * n + 60 for n in rows),
            style=style,
            label=label,
        )
        for style, label in enumerate(("Participants", "Transport", "Pilot"))
    )
    return chart("gantt", Panel(x=Axis(dates=True), y=Axis(categories=names), layers=layers))


def spectrum():
    x = (10, 100, 1e3, 1e4, 1e6)
    layers = [Points(x=x, y=tuple(2**n * at**0.2 for at in x), style=n, label=f"Style {n}") for n in range(12)]
    layers += [Level(at=1592, vertical=True, label="Step"), Line(x=(1, 1e6), y=(1, 1e6), dashed=True, label="Model")]
    axes = {"x": Axis((Math(r"\nu"), "/Hz"), log=True), "y": Axis(Math(r"\lambda"), log=True, limits=(1, 5e4))}
    return chart("spectrum", Panel(**axes, layers=tuple(layers)))


def diagram(count, ring):
    turns = [2 * math.pi * n / count for n in range(count)]
    boxes = [Box(NAMES[n % 8], 0.5 + math.sin(t) / 2, 0.5 + math.cos(t) / 2) for n, t in enumerate(turns)]
    if ring:
        arrows = [Arrow(n, (n + 1) % count, label=str(n + 1)) for n in range(count)]
    else:
        boxes.append(Box("Pilot\nlaboratory", 0.5, 0.5, strong=True))
        arrows = [Arrow(count, n, both_ways=True) for n in range(count)]
    return Figure(name=f"diagram-{count}", caption="", content=Diagram(boxes=tuple(boxes), arrows=tuple(arrows)))


SERIES = (series(12), series(60), series(200, -5), series(700, 1000000.000012, 3e-6), series(4000, 0, 1e-15))
GALLERY = (
    *map(equivalence, (6, 18, 40)),
    chart("series", *SERIES, series(150, 0, 1e9), columns=3, height=110, marks=("Simulated data",)),
    gantt(),
    spectrum(),
    diagram(20, ring=False),
    diagram(7, ring=True),
)
