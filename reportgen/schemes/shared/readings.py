"""What the schemes with dated readings share: the table of coefficients, and figures of one panel a standard."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from decimal import Decimal

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.exhibits import numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Panel, Points
from reportgen.exhibits.quantities import amount, unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Math, Styled, Text
from reportgen.schemes.shared.corrections import Readings, with_references

_PANELS = 3


def coefficients_table(subject: Subject) -> Table | None:
    """The coefficients that correct the readings, if any are declared."""
    rows = tuple(_coefficients(subject.definition, subject.measurand))
    columns = (
        *(Column(text, "left") for text in ("Standard", "Condition", ("Reference ", Math("z_0")))),
        Column(Math("c")),
        Column(Math("u(c)")),
        Column("Unit", "left"),
    )
    caption = f"{subject.title}: the coefficients that correct the readings to reference conditions."
    return Table(name=f"coefficients-{subject.slug}", caption=caption, columns=columns, rows=rows) if rows else None


def _coefficients(definition: Definition, measurand: Measurand) -> Iterator[tuple[Text, ...]]:
    for item in with_references(definition, measurand):
        condition = definition.recorded(measurand)[item.condition]
        unit = condition.unit or measurand.unit
        exponent = Styled("sup", f"−{item.power}")
        per: Text = (("(", unit_text(unit), ")") if "/" in unit or " " in unit else unit_text(unit), exponent)
        yield (
            item.standard or "all",
            condition.name + ("", ", squared", ", cubed")[item.power - 1],
            "" if item.reference is None else amount(numbers.reported(item.reference), unit),
            numbers.reported(item.value),
            numbers.reported(item.u),
            (unit_text(measurand.unit), numbers.THIN, per) if unit_text(unit) else unit_text(measurand.unit),
        )


def points(readings: Readings, style: int, label: str) -> Points:
    return Points(x=tuple(readings.times.tolist()), y=tuple(readings.values.tolist()), style=style, label=label)


def panel(subject: Subject, title: str, layers: Sequence[Layer], origin: Decimal, symbol: str = "y") -> Panel:
    """`origin` is what the values in the layers are counted from."""
    drawn = Panel(x=Axis(dates=True), y=Axis(), layers=tuple(layers), title=title)
    return with_origin(drawn, origin, symbol, subject.measurand.unit)


def figures(name: str, caption: Text, panels: Sequence[Panel]) -> tuple[Figure, ...]:
    """The panels one below the other, a few to a figure."""
    pages = [tuple(panels[start : start + _PANELS]) for start in range(0, len(panels), _PANELS)]
    return tuple(
        Figure(name=f"{name}-{number}", caption=caption, content=Chart(panels=page), height=14.0 + 46 * len(page))
        for number, page in enumerate(pages, 1)
    )
