"""The warnings about the data, as Draft A prints them."""

from __future__ import annotations

from collections.abc import Iterable

from reportgen.definition.locate import DEFINITION
from reportgen.errors import Problem
from reportgen.exhibits.table import Column, Table, without_empty_columns


def findings_table(findings: Iterable[Problem]) -> Table | None:
    """By laboratory, with those that concern none at the end. There is no table without findings."""
    ordered = sorted(findings, key=lambda problem: (problem.lab is None, (problem.lab or "").casefold()))
    if not ordered:
        return None
    rows = tuple((item.lab or "", _where(item), f"{item.message} {item.mend}".strip()) for item in ordered)
    table = Table(
        name="findings",
        caption="What the checks of the reported data found.",
        columns=tuple(Column(text, "left") for text in ("Laboratory", "Place", "Finding")),
        rows=rows,
        rules=tuple(index for index in range(1, len(rows)) if rows[index][0] != rows[index - 1][0]),
    )
    return without_empty_columns(table)


def _where(problem: Problem) -> str:
    """A participant knows its own files, but not the pilot's definition."""
    place = problem.place
    return "" if place is None or (problem.lab and place.file == DEFINITION) else str(place).removeprefix("data/")
