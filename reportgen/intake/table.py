"""The reader of series: any table file to typed rows that know their place."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from pathlib import Path

from reportgen.errors import Problem
from reportgen.intake.budget_layout import budget_layout, budget_score
from reportgen.intake.fields import NUMERIC, Findings, Table
from reportgen.intake.files import read_sheets, refuse_if_any
from reportgen.intake.grid import Line, Sheet, as_text
from reportgen.intake.headers import Vocabulary, says_simulated
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Column, Row, Rows, Settings
from reportgen.intake.rows import RowReader, TargetUnits, UnitOf
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED

_DEFAULTS = Settings()
_SUMMARIES = frozenset({"total", "sum", "mean", "average", "median", "weighted mean"})


def read_table(
    path: Path, name: str, columns: Sequence[Column], settings: Settings = _DEFAULTS, *, unit_of: UnitOf | None = None
) -> Rows:
    """Read the rows of a text table, or of each sheet of a workbook that has these columns.

    `name` is the file as errors show it. One `InputError` holds every problem. Budgets are passed over.
    For a file with measurands in different units, `unit_of` gives the unit for a row's measurand.
    """
    reader = _FileReader(columns, settings, unit_of)
    sheets, warnings = read_sheets(
        path, name, settings, lambda cells: max(reader.vocabulary.score(cells), budget_score(cells))
    )
    return reader.read(sheets, name, warnings)


def rows_of(sheet: Sheet, columns: Sequence[Column], settings: Settings) -> Rows:
    """As `read_table`, for a table that is already split into cells."""
    return _FileReader(columns, settings, None).read([sheet], sheet.place.file, ())


class _FileReader:
    def __init__(self, columns: Sequence[Column], settings: Settings, unit_of: UnitOf | None) -> None:
        self.columns = {column.name: column for column in columns}
        self.settings = settings
        self.vocabulary = Vocabulary([*_implied(self.columns), *columns])
        self.targets = TargetUnits(self.vocabulary.columns, unit_of)
        self.findings = Findings()
        self.rows: list[Row] = []
        self.simulated = False
        self.recognised = False
        self.passed_over: list[Problem] = []

    def read(self, sheets: Sequence[Sheet], name: str, warnings: Sequence[Problem]) -> Rows:
        for sheet in sheets:
            if sheet.lines or sheet.separator:
                self._read_sheet(sheet)
        refuse_if_any([*self.findings.errors, *([] if self.recognised else self.passed_over)], name)
        unit = next(iter(self.targets.of_values)) if len(self.targets.of_values) == 1 else None
        return Rows(tuple(self.rows), self.simulated, tuple(dict.fromkeys([*warnings, *self.findings.warnings])), unit)

    def _read_sheet(self, sheet: Sheet) -> None:
        layout = self.vocabulary.layout(sheet)
        table = Table(layout, self.vocabulary, self.vocabulary.columns.keys() - {"value"}) if layout else None
        missing = self._missing(table) if table else []
        budget = budget_layout(sheet)
        if budget and not (
            table and not missing and self.vocabulary.score(table.layout.titles) >= len(budget.headings)
        ):
            self.recognised = True
            if sheet.separator:
                self.findings.warnings.append(Problem(sheet.place, "This is an uncertainty budget, not a series."))
        elif table is None:
            self._pass_over(sheet, Problem(sheet.place, "No header row was found.", self._needs()))
        elif missing:
            self._refuse_or_pass_over(table, missing)
        else:
            self._read_rows(table)

    def _read_rows(self, table: Table) -> None:
        self.recognised = True
        self.simulated |= says_simulated(table.layout.above)
        _check_parts(table)
        entries = table.entries()
        if entries:
            reader = RowReader(table, self.columns, self.settings, self.targets)
            self.rows.extend(reader.row(line, cells) for line, cells in entries)
            _check_summaries(table, entries)
            if table.sheet.hidden:
                message = "The sheet is hidden, and its rows are used."
                table.findings.warnings.append(Problem(table.sheet.place, message, "Delete it if they should not be."))
        self.findings.errors += table.findings.errors
        self.findings.warnings += table.findings.warnings

    def _missing(self, table: Table) -> list[str]:
        names = set(table.fields)
        concise = "value" in names and any("(" in as_text(table.fields["value"].cell(c)) for _, c in table.body)
        if names & {EXPANDED, UNSPECIFIED} or names >= {"u_a", "u_b"} or concise:
            names.add("u")
        return [name for name, column in self.columns.items() if column.required and name not in names]

    def _refuse_or_pass_over(self, table: Table, missing: list[str]) -> None:
        found = ", ".join(f"'{title}'" for title in table.layout.titles[:20] if title)
        listed = " or ".join(f"'{name}'" for name in missing)
        problem = Problem(table.place, f"There is no column {listed} among {found[:300]}.", self._needs())
        for line, cells in table.layout.above:
            filled = [text for text in map(as_text, cells) if text]
            label = self.vocabulary.heading(filled[0]) if len(filled) == 1 else None
            if label and label.column.name in missing:
                problem = Problem(table.sheet.at(line), f"The cell beside '{filled[0]}' is empty.", "Fill it in.")
        headings = table.layout.headings.values()
        if table.sheet.separator or len(headings) < 2 or not any(h.column.kind in NUMERIC for h in headings):
            self._pass_over(table.sheet, problem)
        elif any(is_number(cell) for _, cells in table.entries() for cell in cells):
            self.recognised = True
            self.findings.errors.append(problem)
        elif any(self.columns[name].kind != "text" for name in missing) or table.entries():
            self._pass_over(table.sheet, problem)
        else:
            self.recognised = True  # A blank form, with blanks above its header too.

    def _pass_over(self, sheet: Sheet, problem: Problem) -> None:
        self.passed_over.append(problem)
        if any(map(_looks_like_data, sheet.lines)):
            message = f"The sheet holds numbers, but is not read. {problem.message}"
            self.findings.warnings.append(Problem(problem.place, message, problem.mend))

    def _needs(self) -> str:
        names = [name for name, column in self.columns.items() if column.required] or list(self.columns)
        others = "U with k, or u_a with u_b" if "u_a" in self.columns else "U with k"
        listed = ", ".join(f"u (or {others})" if name == "u" else name for name in names)
        return f"One row above the data must name the columns: {listed}."


def _implied(columns: Mapping[str, Column]) -> list[Column]:
    """The columns that a table may use to state its units and uncertainties, whether or not they were asked for."""
    implied = [Column("unit", "text")] if "value" in columns else []
    if u := columns.get("u"):
        implied += [Column(EXPANDED, "uncertainty", unit=u.unit), Column(UNSPECIFIED, "uncertainty", unit=u.unit)]
        implied.append(Column("k", "number"))
    return [column for column in implied if column.name not in columns]


def _check_parts(table: Table) -> None:
    """Type A and type B uncertainties are standard ones."""
    for part in (table.fields[name] for name in ("u_a", "u_b") if name in table.fields):
        if part.heading.k not in (None, "1", "1.0") or part.heading.probability:
            message = "Type A and type B uncertainties must be standard ones."
            table.findings.errors.append(Problem(part.place, message, "Divide them by k."))
        elif part.heading.text.startswith("U") and part.heading.exact and not part.heading.k:
            message = "The column is read as a standard uncertainty, although a capital U means an expanded one."
            table.findings.warnings.append(Problem(part.place, message, f"Head it '{part.heading.column.name}'."))


def _check_summaries(table: Table, entries: Sequence[Line]) -> None:
    """A row that sums up the others must not count as one more laboratory."""
    for line, cells in entries if "lab" in table.fields else ():
        label = as_text(table.fields["lab"].cell(cells))
        if label.casefold().rstrip(":") in _SUMMARIES:
            problem = Problem(table.sheet.at(line), f"'{label}' is not a laboratory.", "Remove the row.")
            table.findings.errors.append(problem)


def _looks_like_data(line: Line) -> bool:
    """Anything more than the whole number that an instruction begins with."""
    numbers = [as_text(cell) for cell in line[1] if is_number(cell)]
    dated = any(isinstance(cell, datetime.date) for cell in line[1])
    return len(numbers) + dated > 1 or not all(number.rstrip(".").isdigit() for number in numbers)
