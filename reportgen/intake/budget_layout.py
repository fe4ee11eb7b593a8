"""The columns of an uncertainty budget, and how a budget is told from a series."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.intake.grid import Cell, Sheet
from reportgen.intake.headers import Layout, Vocabulary
from reportgen.intake.records import Column
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED

COLUMNS = (
    Column("lab", "text"),
    Column("measurand", "text"),
    Column("quantity", "text", synonyms=("X_i",)),
    Column("estimate", "number"),
    Column("unit", "text"),
    Column("u", "uncertainty", synonyms=(UNSPECIFIED,)),
    Column(EXPANDED, "uncertainty"),
    Column("k", "number"),
    Column("half_width", "uncertainty"),
    Column("distribution", "text"),
    Column("sensitivity", "number"),
    Column("contribution", "number"),
    Column("dof", "dof"),
    Column("type", "text"),
    Column("date", "date"),
)
VOCABULARY = Vocabulary(COLUMNS)
AMOUNTS = frozenset({"u", EXPANDED, "half_width", "contribution"})
_ONLY_IN_BUDGETS = frozenset({"half_width", "distribution", "sensitivity", "contribution"})


def budget_score(cells: Sequence[Cell]) -> int:
    """How many of a budget's columns a line names."""
    return VOCABULARY.score(cells)


def budget_layout(sheet: Sheet) -> Layout | None:
    """The layout of a sheet that is meant as a budget, even if a column is missing from it."""
    layout = VOCABULARY.layout(sheet)
    if layout is None:
        return None
    names = {heading.column.name for heading in layout.headings.values()}
    if len(names & _ONLY_IN_BUDGETS) + ("quantity" in names) >= 2:
        return layout
    valued = any(heading.column.name == "estimate" and not heading.exact for heading in layout.headings.values())
    series_like = "date" in names or (valued and "lab" in names)
    return layout if "quantity" in names and names & AMOUNTS and not series_like else None
