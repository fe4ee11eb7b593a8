"""The reader of uncertainty budgets, from the sheets of a workbook or from a text table."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from reportgen.errors import Place, Problem
from reportgen.intake import units
from reportgen.intake.budget_layout import AMOUNTS, VOCABULARY, budget_layout, budget_score
from reportgen.intake.budget_lines import LineReader
from reportgen.intake.fields import Table
from reportgen.intake.files import read_sheets, refuse_if_any
from reportgen.intake.grid import DASHES, Cell, CellError, Formula, as_text, require_result
from reportgen.intake.headers import Heading, Vocabulary, key, says_simulated
from reportgen.intake.numbers import is_number, not_a_number, number
from reportgen.intake.records import BudgetLine, Column, Number, ReportedBudget, Settings

_COMBINED = ("total", "total uncertainty", "total standard uncertainty", "combined", "root sum of squares", "rss")
_TOTALS = Vocabulary(
    [
        Column(
            "total u", "number", synonyms=(*_COMBINED, "combined uncertainty", "combined standard uncertainty", "u_c")
        ),
        Column("total dof", "dof", synonyms=("effective degrees of freedom", "degrees of freedom", "ν_eff", "nu_eff")),
        Column("total value", "number", synonyms=("measurand value", "value of the measurand", "result")),
    ]
)
# Rows that follow from the others, and are neither components nor compared.
_DERIVED = re.compile(
    r"(?:(?:relative )?expanded (?:combined )?uncertainty|coverage (?:factor|probability)"
    r"|relative combined (?:standard )?uncertainty)(?!.*[^\W\d_]{4})",
    re.IGNORECASE,
)
_SUBTOTAL = re.compile(r"sub-?total|(?:total|combined|rss)\b.*\btype [ab]\b|type [ab]\b.*\b(?:total|combined)\b", re.I)
_COLUMNS_OF_TOTAL = {"u": ("contribution", "u"), "dof": ("dof",), "value": ("estimate",)}
_DEFAULTS = Settings()


@dataclass
class _Draft:
    """A budget while its rows are read."""

    place: Place
    unit: str
    lines: list[BudgetLine] = field(default_factory=list)
    totals: dict[str, Number] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)


def read_budgets(
    path: Path, name: str, unit_of: Callable[[str | None], str], settings: Settings = _DEFAULTS
) -> tuple[ReportedBudget, ...]:
    """Every budget in a file: one for each sheet, laboratory and measurand that has an input quantity filled in.

    `unit_of` gives the unit of a measurand, by its id; the id is None if the file does not state it.
    """
    sheets, warnings = read_sheets(path, name, settings, budget_score)
    budgets: list[ReportedBudget] = []
    errors: list[Problem] = []
    for layout in filter(None, map(budget_layout, sheets)):
        table = Table(layout, VOCABULARY, constants=("lab", "measurand", "unit"))
        budgets += _SheetReader(table, unit_of, settings).budgets()
        errors += table.findings.errors
    refuse_if_any(errors, name)
    return tuple(replace(budget, warnings=(*warnings, *budget.warnings)) for budget in budgets)


class _SheetReader:
    def __init__(self, table: Table, unit_of: Callable[[str | None], str], settings: Settings) -> None:
        self.table, self.unit_of = table, unit_of
        self.reader = LineReader(table, settings)
        self.drafts: dict[tuple[str | None, str | None], _Draft] = {}
        self.spellings: dict[str, str] = {}
        self.errors = table.findings.errors
        self.total_errors: list[Problem] = []

    def budgets(self) -> list[ReportedBudget]:
        table, entries = self.table, self.table.entries()
        if "quantity" not in table.fields or not AMOUNTS & set(table.fields):
            if any(is_number(cell) for _, raw in entries for cell in raw):
                mend = "A budget has a column 'quantity', and one of 'u', 'half-width' and 'contribution'."
                self.errors.append(Problem(table.place, "A column of the budget is missing.", mend))
            return []
        common, table.findings.warnings = table.findings.warnings, []
        for line, raw in entries:
            self._read_row(table.sheet.at(line), raw)
        filled = {owner: draft for owner, draft in self.drafts.items() if draft.lines}
        if len(filled) == 1:
            for line, raw in table.layout.above:
                self._read_total(table.sheet.at(line), raw, next(iter(filled.values())), in_table=False)
        if filled:  # On a blank form the totals are formulas that divide by zero.
            self.errors += self.total_errors
        return [
            ReportedBudget(
                place=draft.place,
                lab=lab,
                measurand=measurand,
                unit=draft.unit,
                lines=tuple(draft.lines),
                value=draft.totals.get("value"),
                u=draft.totals.get("u"),
                dof=draft.totals.get("dof"),
                simulated=says_simulated(table.layout.above),
                warnings=tuple(replace(warning, lab=lab) for warning in (*common, *draft.warnings)),
            )
            for (lab, measurand), draft in filled.items()
        ]

    def _read_row(self, place: Place, raw: Sequence[Cell]) -> None:
        label = self._label(raw)
        if _DERIVED.match(label):
            return
        if _SUBTOTAL.match(label):
            if self.reader.has_amount(raw) and (draft := self._draft(place, raw, label)):
                message = f"'{label}' is taken as a subtotal, so it is not added to the components."
                draft.warnings.append(Problem(place, message, "Rename it if it is a component."))
        elif _TOTALS.heading(label):
            if draft := self._draft(place, raw, label):
                self._read_total(place, raw, draft, in_table=True)
        elif self.reader.has_amount(raw):
            if (draft := self._draft(place, raw)) and (line := self.reader.line(place, raw, draft.unit)):
                draft.lines.append(line)
                draft.warnings += self.table.findings.warnings
            self.table.findings.warnings.clear()
        elif self._is_half_filled(raw) and (draft := self._draft(place, raw)):
            message = f"'{label}' has no uncertainty, so it is not in the budget."
            draft.warnings.append(Problem(place, message, "Give one; write 0 if it is negligible."))

    def _label(self, raw: Sequence[Cell]) -> str:
        return as_text(self.reader.cell("quantity", raw)) or next(
            (cell for cell in raw if isinstance(cell, str) and (_TOTALS.heading(cell) or _DERIVED.match(cell))), ""
        )

    def _is_half_filled(self, raw: Sequence[Cell]) -> bool:
        """A name alone is a subheading, or a component that the form suggested and the laboratory does not have."""
        cells = [self.reader.cell(name, raw) for name in ("estimate", "distribution", "sensitivity", "dof")]
        return any(as_text(cell) not in ("", "1") for cell in cells)

    def _draft(self, place: Place, raw: Sequence[Cell], total: str = "") -> _Draft | None:
        """The budget that a row belongs to. A total that does not say so belongs to the one above it."""
        texts = {name: as_text(self.reader.cell(name, raw)) for name in ("lab", "measurand")}
        if empty := [name for name, text in texts.items() if name in self.table.fields and text in ("", total)]:
            if total:
                return next(reversed(self.drafts.values()), None)
            self.errors += [
                Problem(self.table.fields[n].at(place), "The cell is empty.", f"Give the {n}.") for n in empty
            ]
            return None
        lab = self.spellings.setdefault(key(texts["lab"]), texts["lab"])
        owner = (lab or None, texts["measurand"] or None)
        if owner not in self.drafts:
            self.drafts[owner] = _Draft(place if self.drafts else self.table.place, self.unit_of(owner[1]))
        return self.drafts[owner]

    def _read_total(self, place: Place, raw: Sequence[Cell], draft: _Draft, in_table: bool) -> None:
        labels = ((position, _TOTALS.heading(cell)) for position, cell in enumerate(raw))
        position, label = next(((position, label) for position, label in labels if label), (0, None))
        if label is None:
            return
        what = label.column.name.removeprefix("total ")
        found = self._cells_of_total(what, raw) if in_table else {}
        after = [cell for cell in raw[position + 1 :] if cell != "" and cell not in DASHES]
        unit = label.unit if label.unit and _is_unit(label.unit, draft.unit) else None
        unit = unit or next(
            (cell for cell in after if isinstance(cell, str) and not is_number(cell) and _is_unit(cell, draft.unit)),
            None,
        )
        if what not in found and (rest := [cell for cell in after if cell != unit and not _TOTALS.heading(cell)]):
            found[what] = (rest[0], self._heading_above(raw.index(rest[0])) if in_table else None)
        for name, (cell, column) in found.items():
            if isinstance(cell, Formula):
                continue
            try:
                total = self._total(name, cell, unit or (column.unit if column else None), draft.unit, label)
                if draft.totals.setdefault(name, total).value != total.value:
                    raise CellError("The budget states this total twice, with different numbers.", "Keep one.")
            except CellError as error:
                self.total_errors.append(error.problem(place))

    def _heading_above(self, position: int) -> Heading | None:
        heading = self.table.layout.headings.get(position)
        return heading if heading and heading.column.name == "contribution" else None

    def _cells_of_total(self, what: str, raw: Sequence[Cell]) -> dict[str, tuple[Cell, Heading | None]]:
        """The row of the value or of its uncertainty may have the other totals too, each in its column."""
        found: dict[str, tuple[Cell, Heading | None]] = {}
        for name in _COLUMNS_OF_TOTAL if what != "dof" else (what,):
            for column in _COLUMNS_OF_TOTAL[name]:
                if (cell := self.reader.cell(column, raw)) != "":
                    found.setdefault(name, (cell, self.table.fields[column].heading))
        # One number beside its label is that total, whichever column it is in.
        return found if what in found else {}

    def _total(self, name: str, cell: Cell, unit: str | None, target: str, label: Heading) -> Number:
        require_result(cell)
        if name == "dof":
            return self.reader.numbers.dof(cell)
        written = self.reader.numbers.read(cell)
        if name == "u" and (written.amount < 0 or written.concise is not None):
            raise not_a_number(cell)
        if name == "u" and label.k not in (None, "1"):
            raise CellError("The total is an expanded uncertainty.", "State the combined standard uncertainty.")
        return number(written.amount, units.conversion(written.unit or unit, target))


def _is_unit(text: str, target: str) -> bool:
    return units.is_unit(text) or units.factor(text, target) is not None
