"""The reader of series: any table file to typed rows that know their place."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path

from reportgen.errors import Problem
from reportgen.intake import account
from reportgen.intake.budget_layout import budget_layout, budget_vocabulary
from reportgen.intake.fields import NUMERIC, Findings, Table
from reportgen.intake.files import read_sheets, refuse_if_any
from reportgen.intake.grid import Cell, Line, Sheet, as_text
from reportgen.intake.headers import Vocabulary, key, says_simulated
from reportgen.intake.leftovers import (
    give_account,
    warn_if_hidden,
    warn_of_symbol_font,
    warn_of_unit_above,
    warn_of_unused,
)
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Column, Row, Rows, Settings
from reportgen.intake.rows import RowReader, TargetUnits, UnitOf
from reportgen.intake.shapes import layouts_of, transposed
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED
from reportgen.intake.text import ignoring, renaming

_DEFAULTS = Settings()
# What a row is called that sums up the others, or holds the value that they are compared with.
_SUMMARY = re.compile(
    r"(?:total|sum|(?:(?:un)?weighted |arithmetic |robust |grand )?(?:mean|average|median)"
    r"|st(?:an)?d(?:ard)?\.? ?dev\w*"
    r"|mittel(?:wert)?|moyenne|media|[ks]?c?rv|x?[ _]?ref(?:erence)?\.?|x_?r|x_?pt|(?:key )?comparison reference"
    r"|assigned|certified|consensus|nominal|true|target|gravimetric|referenz|référence)"
    r"(?:[ _]?(?:value|wert))?(?: of .*| ?\(.*\))?[:*†¹²³]*",
    re.IGNORECASE,
)


def read_table(
    path: Path,
    name: str,
    columns: Sequence[Column],
    settings: Settings = _DEFAULTS,
    *,
    unit_of: UnitOf | None = None,
    measurands: Mapping[str, str] | None = None,
    labs: Collection[str] = (),
) -> Rows:
    """Read the rows of a text table, or of each sheet of a workbook that has these columns.

    `name` is the file as errors show it. One `InputError` holds every problem. Budgets are passed over.
    For a file with measurands in different units, `unit_of` gives the unit for a row's measurand. `measurands` gives
    their ids by the names that a header may use, and `labs` are known to be laboratories, whatever they are called.
    """
    reader = _FileReader(columns, settings, unit_of, measurands or {}, labs)
    sheets, warnings = read_sheets(path, name, settings, reader.score)
    return reader.read(sheets, name, warnings)


def rows_of(sheet: Sheet, columns: Sequence[Column], settings: Settings) -> Rows:
    """As `read_table`, for a table that is already split into cells."""
    return _FileReader(columns, settings, None, {}, ()).read([sheet], sheet.place.file, ())


class _FileReader:
    def __init__(
        self,
        columns: Sequence[Column],
        settings: Settings,
        unit_of: UnitOf | None,
        measurands: Mapping[str, str],
        labs: Collection[str],
    ) -> None:
        self.columns = {column.name: column for column in columns}
        self.settings, self.labs = settings, labs
        self.measurands = {key(name): measurand for name, measurand in measurands.items()}
        self.vocabulary = Vocabulary([*_implied(self.columns), *columns], settings)
        self.of_budgets = budget_vocabulary(settings)
        self.targets = TargetUnits(self.vocabulary.columns, unit_of)
        self.findings = Findings()
        self.rows: list[Row] = []
        self.simulated = False
        self.recognised = False
        self.passed_over: list[Problem] = []

    def score(self, cells: Sequence[Cell]) -> int:
        return max(self.vocabulary.score(cells), self.of_budgets.score(cells))

    def read(self, sheets: Sequence[Sheet], name: str, warnings: Sequence[Problem]) -> Rows:
        for sheet in sheets:
            if sheet.hidden and self.settings.hidden == "skip":
                account.give(account.Account(place=sheet.place, kind="not read, as it is hidden"))
            elif sheet.lines or sheet.separator:
                self._read_sheet(sheet)
        refuse_if_any([*self.findings.errors, *([] if self.recognised else self.passed_over)], name)
        units = self.targets.of_values
        unit = next(iter(units.values())) if len(set(units.values())) == 1 else None
        found = tuple(dict.fromkeys([*warnings, *self.findings.warnings]))
        return Rows(tuple(self.rows), self.simulated, found, unit, units)

    def _tables(self, sheet: Sheet | None) -> list[Table]:
        """One for the sheet, or one for each measurand that it has columns for."""
        layouts = layouts_of(sheet, self.vocabulary, self.measurands) if sheet else []
        wanted = [item for item in layouts if not (item.measurand and self.vocabulary.ignores(item.measurand.written))]
        for item in (item for item in layouts if item not in wanted and item.measurand):
            columns = ", ".join(f"'{item.title(position)}'" for position in sorted(item.own))
            account.give(account.Account(place=item.sheet.place, kind=f"{columns} not read, as declared"))
        return [Table(layout, self.vocabulary, self.vocabulary.columns.keys() - {"value"}) for layout in wanted]

    def _read_sheet(self, sheet: Sheet) -> None:
        tables, budget = self._tables(sheet), budget_layout(sheet, self.of_budgets)
        whole = bool(tables) and not any(map(self._missing, tables))
        if budget and not (whole and self.vocabulary.score(tables[0].layout.titles) >= len(budget.headings)):
            self.recognised = True
            if sheet.separator:
                self.findings.warnings.append(Problem(sheet.place, "This is an uncertainty budget, not a series."))
            return
        if not whole and "value" in self.columns:
            turned = self._tables(transposed(sheet, self.vocabulary))
            if turned and not any(map(self._missing, turned)):
                tables = turned
        if not tables:
            self._pass_over(sheet, Problem(sheet.place, "No header row was found.", self._needs()))
        for table in tables:
            if missing := self._missing(table):
                self._refuse_or_pass_over(table, missing)
            else:
                self._read_rows(table)

    def _read_rows(self, table: Table) -> None:
        self.recognised = True
        self.simulated |= says_simulated(table.layout.above)
        _check_parts(table)
        reader = RowReader(table, self.columns, self.settings, self.targets)
        self.rows.extend(reader.row(line, cells) for line, cells in table.entries)
        self._check_summaries(table)
        warn_of_unused(table)
        for unit in reader.assumed:
            warn_of_unit_above(table, unit)
        warn_if_hidden(table)
        warn_of_symbol_font(table)
        across = ", with the laboratories across the top" * bool(table.sheet.across)
        give_account(table, f"a table{across}", {name: "; ".join(said) for name, said in reader.units.items()})
        self.findings.errors += table.findings.errors
        self.findings.warnings += sorted(table.findings.warnings, key=lambda w: (w.place and w.place.line) or 0)

    def _check_summaries(self, table: Table) -> None:
        """A row that sums up the others, or holds their reference value, must not count as one more laboratory."""
        lab = table.fields.get("lab")
        for line, cells in table.entries if lab and "value" in self.columns else ():
            if lab and _SUMMARY.fullmatch(label := as_text(lab.cell(cells))) and label not in self.labs:
                mend = f"Remove the row, or set {ignoring(label)}."
                table.findings.errors.append(Problem(table.sheet.at(line), f"'{label}' is not a laboratory.", mend))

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
        if sides := [title for title in table.layout.titles if "u" in missing and self.vocabulary.is_one_sided(title)]:
            message = f"The uncertainty is asymmetric ({', '.join(map(repr, sides))}), and cannot be used so."
            mend = f"Add a column 'u' or 'U'; or, to take one side, set {renaming(sides[0], 'U')}."
            problem = Problem(table.place, message, mend)
        for line, cells in table.layout.above:
            filled = [text for text in map(as_text, cells) if text]
            label = self.vocabulary.heading(filled[0]) if len(filled) == 1 else None
            if label and label.column.name in missing:
                problem = Problem(table.sheet.at(line), f"The cell beside '{filled[0]}' is empty.", "Fill it in.")
        headings = table.layout.headings.values()
        if table.sheet.separator or len(headings) < 2 or not any(h.column.kind in NUMERIC for h in headings):
            self._pass_over(table.sheet, problem)
        elif any(is_number(cell) for _, cells in table.entries for cell in cells):
            self.recognised = True
            self.findings.errors.append(problem)
            give_account(table, "a table that lacks a column")
        elif any(self.columns[name].kind != "text" for name in missing) or table.entries:
            self._pass_over(table.sheet, problem)
        else:
            self.recognised = True  # A blank form, with blanks above its header too.

    def _pass_over(self, sheet: Sheet, problem: Problem) -> None:
        self.passed_over.append(problem)
        account.give(account.Account(place=sheet.place, kind=f"not read. {problem.message}"))
        if any(map(_looks_like_data, sheet.lines)):
            message = f"The sheet holds numbers, but is not read. {problem.message}"
            self.findings.warnings.append(Problem(problem.place, message, problem.mend))

    def _needs(self) -> str:
        names = [name for name, column in self.columns.items() if column.required] or list(self.columns)
        others = "U with k, or u_a with u_b" if "u_a" in self.columns else "U with k"
        listed = ", ".join(f"u (or {others})" if name == "u" else name for name in names)
        other = renaming("TITLE", "value")
        return f"One row above the data must name the columns: {listed}. For other titles, set {other}."


def _implied(columns: Mapping[str, Column]) -> list[Column]:
    """The columns that a table may use to state its units and uncertainties, whether or not they were asked for."""
    implied = [Column("unit", "text")] if "value" in columns else []
    if u := columns.get("u"):
        implied += [Column(EXPANDED, "uncertainty", unit=u.unit), Column(UNSPECIFIED, "uncertainty", unit=u.unit)]
        implied.append(Column("k", "number"))
    return [column for column in implied if column.name not in columns]


def _check_parts(table: Table) -> None:
    """Type A and type B uncertainties are standard ones, and so are further ones unless their title gives k."""
    for other in (item for item in table.fields.values() if item.heading.column.like and not item.heading.k):
        heading = other.heading
        capital = re.match(r"U[_( ]", heading.text) and not heading.text.isupper()
        if heading.column.kind == "uncertainty" and (capital or heading.probability):
            mend = f"Give k in its title, as '{heading.text} (k=2)'. Head a standard one '{heading.column.name}'."
            table.findings.errors.append(Problem(other.place, "The expanded uncertainty has no coverage factor.", mend))
    for part in (table.fields[name] for name in ("u_a", "u_b") if name in table.fields):
        if part.heading.k not in (None, "1", "1.0") or part.heading.probability:
            message = "Type A and type B uncertainties must be standard ones."
            table.findings.errors.append(Problem(part.place, message, "Divide them by k."))
        elif part.heading.text.startswith("U") and part.heading.exact and not part.heading.k:
            message = "The column is read as a standard uncertainty, although a capital U means an expanded one."
            table.findings.warnings.append(Problem(part.place, message, f"Head it '{part.heading.column.name}'."))


def _looks_like_data(line: Line) -> bool:
    """Anything more than the whole number that an instruction begins with."""
    numbers = [as_text(cell) for cell in line[1] if is_number(cell)]
    dated = any(isinstance(cell, datetime.date) for cell in line[1])
    return len(numbers) + dated > 1 or not all(number.rstrip(".").isdigit() for number in numbers)
