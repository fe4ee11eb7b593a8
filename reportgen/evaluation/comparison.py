"""A comparison as it was read, before any analysis."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.source import Source
from reportgen.errors import Place, Problem
from reportgen.intake.records import ReportedBudget, Row


@dataclass(frozen=True, kw_only=True, eq=False)
class Comparison:
    """A definition with its data, as read. In every row `lab` is a participant's id, not an alias.

    `series`, `budgets` and `pairs` are by measurand id; `earlier` holds the comparisons it links to, by id.
    `files` are the data files that were read.
    """

    folder: Path
    definition: Definition
    source: Source
    series: Mapping[str, tuple[Row, ...]]
    budgets: Mapping[str, tuple[ReportedBudget, ...]] = field(default_factory=dict)
    pairs: Mapping[str, tuple[Row, ...]] = field(default_factory=dict)
    earlier: Mapping[str, Comparison] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    simulated: bool = False
    warnings: tuple[Problem, ...] = ()

    def __repr__(self) -> str:
        return f"<Comparison {self.definition.id}>"

    def place(self, measurand: Measurand, *path: str | int) -> Place:
        """Where a key of a measurand stands in the definition."""
        index = [item.id for item in self.definition.measurands].index(measurand.id)
        return self.source.place("measurands", index, *path)
