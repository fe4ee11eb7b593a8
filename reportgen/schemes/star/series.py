"""The rows of a star comparison, sorted into series by owner, standard and phase."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import fmean

from reportgen.analysis.error_model import Uncertain, error
from reportgen.analysis.fits import Line, fit_line
from reportgen.analysis.records import AnalysisError
from reportgen.errors import Problem, nearest, raise_if_any
from reportgen.intake.records import Column, Row

PHASES = ("initial", "pilot", "return")

COLUMNS = (
    Column("lab", "text", required=True, synonyms=("owner",)),
    Column("standard", "text", required=True),
    Column("phase", "text", required=True),
    Column("date", "date", required=True),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("u", "uncertainty", required=True),
)


@dataclass(frozen=True)
class Series:
    """The readings of one standard in one phase, with their line."""

    rows: tuple[Row, ...]
    line: Line

    def mean(self, column: str) -> float:
        return fmean(row.value(column) for row in self.rows)

    def at(self, time: float, column: str, name: str) -> Uncertain:
        """Its value at a date, with two new errors: the line's, and a single measurement's by one column's mean."""
        return self.line.predict(time, name) + error(name, self.mean(column))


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
    problems += _spelt_twice(groups)
    standards: Sorted = {}
    for (lab, standard, phase), group in groups.items():
        try:
            line = fit_line([row.date().toordinal() for row in group], [row.value("value") for row in group])
            standards.setdefault((lab, standard), {})[phase] = Series(tuple(group), line)
        except AnalysisError as error:
            problems.append(Problem(group[0].place, f"The {phase} series of {standard} is too short.", str(error), lab))
    raise_if_any(problems)
    return standards


def _spelt_twice(groups: Mapping[tuple[str, str, str], Sequence[Row]]) -> Iterator[Problem]:
    """Names that differ only in case or spaces would split one standard's readings between two."""
    first: dict[tuple[str, str], str] = {}
    for (lab, standard, _), rows in groups.items():
        if (other := first.setdefault((lab, "".join(standard.casefold().split())), standard)) != standard:
            message = f"The standard '{standard}' is also written '{other}'."
            yield Problem(rows[0].place.at("standard"), message, "Write its name in one way.", lab)


def without_type_a_and_b(rows: Sequence[Row]) -> Iterator[Problem]:
    """The first row of each file or sheet that gives only a combined uncertainty."""
    mend = "'type_b: shared' needs both. Fill in u_a and u_b."
    lacking = {(row.place.file, row.place.sheet): row for row in rows[::-1] if "u_a" not in row or "u_b" not in row}
    for row in lacking.values():
        yield Problem(row.place, "Type A and type B are not given apart for every reading.", mend)
