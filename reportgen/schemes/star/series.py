"""The rows of a star comparison, sorted into series by owner, standard and phase."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from reportgen.analysis.error_model import Uncertain, error
from reportgen.analysis.fits import Line, fit_line
from reportgen.analysis.records import AnalysisError
from reportgen.errors import Problem, nearest, raise_if_any
from reportgen.intake.records import Column, Row
from reportgen.schemes.shared.names import spelt_twice

PHASES = ("initial", "pilot", "return")

COLUMNS = (
    Column("lab", "text", required=True, synonyms=("owner",)),
    Column("standard", "text", required=True),
    Column("phase", "text", required=True),
    Column("date", "date"),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("u", "uncertainty", required=True),
)


@dataclass(frozen=True)
class Series:
    """The readings of one standard in one phase, with their line. A single value has none, and holds for any date."""

    rows: tuple[Row, ...]
    line: Line | None

    @property
    def time(self) -> float:
        """Its mean date; not a number for a single value without one."""
        if self.line:
            return self.line.mean_time
        return self.rows[0].date().toordinal() if "date" in self.rows[0] else math.nan

    def mean(self, column: str) -> float:
        return fmean(row.value(column) for row in self.rows)

    def at(self, time: float, column: str, name: str) -> Uncertain:
        """Its value at a date, with two new errors: the line's, and a single measurement's by one column's mean."""
        value = self.line.predict(time, name) if self.line else Uncertain(self.rows[0].value("value"))
        return value + error(name, self.mean(column))


# By owner and standard, then by phase.
Sorted = dict[tuple[str, str], dict[str, Series]]


def sort_into_series(rows: Sequence[Row]) -> Sorted:
    groups: dict[tuple[str, str, str], list[Row]] = {}
    problems = []
    for row in rows:
        phase = row.text("phase").casefold()
        if phase in PHASES:
            groups.setdefault((row.text("lab"), row.text("standard"), phase), []).append(row)
        else:
            message = f"'{row.text('phase')}' is not a phase."
            problems.append(Problem(row.place.at("phase"), message, nearest(phase, PHASES), row.text("lab")))
    problems += spelt_twice(rows, by_owner=True)
    standards: Sorted = {}
    for (lab, standard, phase), group in groups.items():
        if undated := [row for row in group if "date" not in row and group[1:]]:
            mend = "Give the date. Only a series of one value needs none."
            problems += [Problem(row.place.at("date"), "The cell is empty.", mend, lab) for row in undated]
            continue
        try:
            times = [row.date().toordinal() for row in group if group[1:]]
            line = fit_line(times, [row.value("value") for row in group]) if times else None
            standards.setdefault((lab, standard), {})[phase] = Series(tuple(group), line)
        except AnalysisError as error:
            mend = f"{error} Or give one value for the whole series."
            problems.append(Problem(group[0].place, f"The {phase} series of {standard} is too short.", mend, lab))
    raise_if_any(problems)
    return standards


def without_type_a_and_b(rows: Sequence[Row]) -> Iterator[Problem]:
    """The first row of each file or sheet that gives only a combined uncertainty."""
    mend = "'type_b: shared' needs both. Fill in u_a and u_b."
    lacking = {(row.place.file, row.place.sheet): row for row in rows[::-1] if "u_a" not in row or "u_b" not in row}
    for row in lacking.values():
        yield Problem(row.place, "Type A and type B are not given apart for every reading.", mend)
