"""The single differences behind the results: side by side, and blind, about each laboratory's own mean."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from reportgen.evaluation.relative import in_fractions
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Panel, Points
from reportgen.exhibits.quantities import symbol_header
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.units import conversion

# Beyond these, markers cannot be told apart, and bars merge.
_MOST_KINDS, _MOST_BARS = 8, 90


@dataclass(frozen=True, kw_only=True)
class Difference:
    """One value of a standard, less the pilot's or the adjusted one. Its marker is that of its `kind`, or standard."""

    lab: str
    standard: str
    when: str
    value: float
    kind: str = ""
    U: float = 0.0
    open: bool = False


def has_bars(differences: Sequence[Difference]) -> bool:
    return len(differences) <= _MOST_BARS


def _by_lab(differences: Sequence[Difference]) -> dict[str, list[Difference]]:
    found: dict[str, list[Difference]] = {}
    for item in differences:
        found.setdefault(item.lab, []).append(item)
    return found


def by_laboratory(subject: Subject, differences: Sequence[Difference], name: str, caption: Text, tex: str) -> Figure:
    """Each laboratory's differences next to each other, in their order."""
    labs = _by_lab(differences)
    kinds = list(dict.fromkeys(item.kind or item.standard for item in differences))
    groups: dict[tuple[int, bool], list[tuple[float, Difference]]] = {}
    for x, own in enumerate(labs.values()):
        step = min(0.22, 0.7 / len(own))
        for turn, item in enumerate(own):
            style = kinds.index(item.kind or item.standard) if len(kinds) <= _MOST_KINDS else 0
            groups.setdefault((style, item.open), []).append((x + step * (turn - (len(own) - 1) / 2), item))
    layers: list[Layer] = [Level(at=0.0)]
    layers += (
        Points(
            x=tuple(x for x, _ in group),
            y=tuple(item.value for _, item in group),
            error=tuple(item.U for _, item in group) if has_bars(differences) else (),
            style=style,
            open=is_open,
            label=kinds[style] if 1 < len(kinds) <= _MOST_KINDS else "",
        )
        for (style, is_open), group in sorted(groups.items())
    )
    panel = Panel(
        x=Axis(categories=tuple(labs)), y=Axis(symbol_header(tex, subject.measurand.unit)), layers=tuple(layers)
    )
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=80.0 if len(labs) < 20 else 100.0)


class RelativeData:
    """Nothing here tells how any laboratory stands to another. Those `alone` have no repeated values."""

    def __init__(self, subject: Subject) -> None:
        self._subject, self.name, self.slug = subject, subject.title, subject.slug
        scheme = scheme_of(subject.definition)
        source, self.by_standard = scheme.blind_values or scheme.differences, bool(scheme.blind_values)
        groups: dict[tuple[str, str], list[Difference]] = {}
        for item in source(subject) if source else ():
            groups.setdefault((item.lab, item.standard * self.by_standard), []).append(item)
        shown = {lab for (lab, _), own in groups.items() if own[1:]}
        self.alone = tuple(dict.fromkeys(lab for lab, _ in groups if lab not in shown))
        self.dropped = tuple(subject.measurand.drop.items())
        # A fraction that still had its laboratory's scale would tell that laboratory its ratio to the pilot.
        relative = in_fractions(subject.definition, subject.measurand)
        fraction = float(conversion(subject.measurand.unit, "1")) if relative else 0.0
        self._tex = r"[(d - \bar{d})/(1 + \bar{d})]" if relative else r"(d - \bar{d})"
        self._d = "y" if self.by_standard else "d"
        self._tex = self._tex.replace("d", self._d)
        self._centred = [
            replace(item, value=(item.value - mean) / (1 + mean * fraction), U=0.0, open=False)
            for own in groups.values()
            for mean in [fmean(item.value for item in own)] * (len(own) > 1)
            for item in own
        ]
        self.count = len(self._centred)

    @property
    def _caption(self) -> Text:
        what, mean = ("value", " of that standard.") if self.by_standard else ("difference", ".")
        own = (" relative to its laboratory’s mean ", Math(rf"\bar{{{self._d}}}"), mean)
        return (f"{self.name}: each {what} ", Math(self._d), own)

    @cached_property
    def figure(self) -> Figure:
        return by_laboratory(self._subject, self._centred, f"relative-data-graph-{self.slug}", self._caption, self._tex)

    @cached_property
    def table(self) -> Table:
        items = self._centred
        decimals = numbers.places(max(abs(item.value) for item in items)) + 1
        table = Table(
            name=f"relative-data-{self.slug}",
            caption=self._caption,
            columns=(
                *(Column(text, "left") for text in ("Laboratory", "Standard", "Measurement")),
                self._subject.column(self._tex),
            ),
            rows=tuple((item.lab, item.standard, item.when, numbers.fixed(item.value, decimals)) for item in items),
            rules=tuple(n for n in range(1, len(items)) if items[n].lab != items[n - 1].lab),
        )
        return without_empty_columns(table)
