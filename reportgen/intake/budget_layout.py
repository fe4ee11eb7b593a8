"""The columns of an uncertainty budget, and how a budget is told from a series."""

from __future__ import annotations

import re
from collections.abc import Collection
from dataclasses import replace

from reportgen.intake.grid import Sheet
from reportgen.intake.headers import Heading, Layout, Vocabulary, key, split_title
from reportgen.intake.records import Column, Settings
from reportgen.intake.shapes import header_of
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED

_CONTRIBUTION = Column("contribution", "number")
COLUMNS = (
    Column("lab", "text"),
    Column("measurand", "text"),
    Column("quantity", "text", synonyms=("X_i",)),
    Column("source", "text"),
    Column("estimate", "number"),
    Column("unit", "text"),
    Column("u", "uncertainty"),
    Column(UNSPECIFIED, "uncertainty"),
    Column(EXPANDED, "uncertainty"),
    Column("k", "number"),
    Column("half_width", "uncertainty"),
    Column("distribution", "text"),
    Column("divisor", "number"),
    Column("sensitivity", "number"),
    _CONTRIBUTION,
    Column("dof", "dof"),
    Column("type", "text"),
    Column("date", "date"),
)
NAMES = frozenset({"quantity", "source"})
AMOUNTS = frozenset({"u", UNSPECIFIED, EXPANDED, "half_width", "contribution"})
_ONLY_IN_BUDGETS = frozenset({"half_width", "distribution", "divisor", "sensitivity", "contribution"})


def budget_vocabulary(settings: Settings) -> Vocabulary:
    return Vocabulary(COLUMNS, settings)


def budget_layout(sheet: Sheet, vocabulary: Vocabulary) -> Layout | None:
    """The layout of a sheet that is meant as a budget, even if a column is missing from it."""
    layout = header_of(sheet, vocabulary)
    if layout is None:
        return None
    names = {heading.column.name for heading in layout.headings.values()}
    if len(names & _ONLY_IN_BUDGETS) + bool(names & NAMES) >= 2:
        return layout
    valued = any(heading.column.name == "estimate" and not heading.exact for heading in layout.headings.values())
    series_like = "date" in names or (valued and "lab" in names)
    return layout if names & NAMES and names & AMOUNTS and not series_like else None


def readings(layout: Layout) -> list[Layout]:
    """The ways to read a budget, the likelier first.

    Some call an input quantity's uncertainty u_i, and others its contribution. It is the contribution where another
    column gives the uncertainty, and may be either where none does.
    """
    headings = layout.headings
    position = next((position for position, heading in headings.items() if is_u_i(heading)), None)
    others = {heading.column.name for other, heading in headings.items() if other != position}
    if position is None or "contribution" in others or "sensitivity" not in others:
        return [layout]
    contributing = replace(layout, headings={**headings, position: replace(headings[position], column=_CONTRIBUTION)})
    if "u" in others:
        return [contributing]
    after = all(other < position for other, heading in headings.items() if heading.column.name == "sensitivity")
    return [contributing, layout] if after and others & {"divisor", *AMOUNTS} else [layout, contributing]


def divides_value(names: Collection[str]) -> bool:
    """Beside a divisor, and with nothing else to divide, "Value" is that of the uncertainty."""
    return {"divisor", "estimate"} <= set(names) and (AMOUNTS - {"contribution"}).isdisjoint(names)


def is_u_i(heading: Heading) -> bool:
    """Whether a column is headed by that symbol alone, and the settings have not said what it is."""
    name = re.sub(r" ?\(±\)|±", "", split_title(heading.text)[0])
    return key(name) == "ui" and not heading.exact and heading.column.name in ("u", "contribution")
