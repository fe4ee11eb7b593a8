"""The reader of uncertainty budgets, from the sheets of a workbook or from a text table."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from reportgen.errors import Place, Problem
from reportgen.intake import units
from reportgen.intake.budget_layout import (
    AMOUNTS,
    NAMES,
    budget_layout,
    budget_vocabulary,
    divides_value,
    is_u_i,
    readings,
)
from reportgen.intake.budget_lines import LineReader, size_of
from reportgen.intake.fields import Table
from reportgen.intake.files import read_sheets, refuse_if_any
from reportgen.intake.grid import DASHES, Cell, CellError, Formula, as_text, require_result
from reportgen.intake.headers import Heading, Vocabulary, key, says_simulated
from reportgen.intake.leftovers import give_account, warn_if_hidden, warn_of_symbol_font, warn_of_unused
from reportgen.intake.numbers import is_number, not_a_number
from reportgen.intake.records import BudgetLine, Column, Number, ReportedBudget, Settings
from reportgen.intake.synonyms import SYNONYMS, UNSPECIFIED
from reportgen.intake.text import renaming

_COMBINED = (
    "overall",
    "overall uncertainty",
    "total",
    "total uncertainty",
    "total standard uncertainty",
    "combined",
    "root sum of squares",
    "rss",
)
_U_C = ("combined uncertainty", "combined standard uncertainty", "combined std uncertainty", "u_c", "u_c(y)", "u(y)")
_TOTALS = Vocabulary(
    [
        Column("total u", "number", synonyms=(*_COMBINED, *_U_C)),
        Column("total dof", "dof", synonyms=("dof", *(name for name in SYNONYMS["dof"] if len(name) > 3))),
        Column("total value", "number", synonyms=("measurand value", "value of the measurand", "result")),
    ]
)
# Rows that follow from the others, and are neither components nor compared.
_DERIVED = re.compile(
    r"(?:(?:relative )?expanded (?:combined )?uncertainty|coverage (?:factor|probability)"
    r"|U ?_?(?:95|\(? ?k ?=|\(95)"
    r"|relative combined (?:standard )?uncertainty)(?!.*[^\W\d_]{4})",
    re.IGNORECASE,
)
_SUBTOTAL = re.compile(r"sub-?total|(?:total|combined|rss)\b.*\btype [ab]\b|type [ab]\b.*\b(?:total|combined)\b", re.I)
_COLUMNS_OF_TOTAL = {"u": ("contribution", "u", UNSPECIFIED), "dof": ("dof",), "value": ("estimate",)}
_DEFAULTS = Settings()


@dataclass
class _Draft:
    """A budget while its rows are read."""

    place: Place
    unit: str
    lines: list[BudgetLine] = field(default_factory=list)
    totals: dict[str, Number] = field(default_factory=dict)
    warnings: list[Problem] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    rows: list[Sequence[Cell]] = field(default_factory=list)


def read_budgets(
    path: Path, name: str, unit_of: Callable[[str | None], str], settings: Settings = _DEFAULTS
) -> tuple[ReportedBudget, ...]:
    """Every budget in a file: one for each sheet, laboratory and measurand that has an input quantity filled in.

    `unit_of` gives the unit of a measurand, by its id; the id is None if the file does not state it.
    """
    vocabulary = budget_vocabulary(settings)
    sheets, warnings = read_sheets(path, name, settings, vocabulary.score)
    budgets: list[ReportedBudget] = []
    errors: list[Problem] = []
    for sheet in sheets:
        if not (sheet.hidden and settings.hidden == "skip") and (layout := budget_layout(sheet, vocabulary)):
            tables = [Table(way, vocabulary, constants=("lab", "measurand", "unit")) for way in readings(layout)]
            ways = [(table, _SheetReader(table, unit_of, settings).budgets()) for table in tables]
            table, found = next((way for way in ways if _adds_up(*way)), ways[0])
            give_account(table, "an uncertainty budget", _units(table, found))
            budgets += found
            errors += table.findings.errors
    refuse_if_any(errors, name)
    return tuple(replace(budget, warnings=(*warnings, *budget.warnings)) for budget in budgets)


def _units(table: Table, budgets: Sequence[ReportedBudget]) -> dict[str, str]:
    """For the account: the units that the amounts were found in."""
    lines = [(line.unit or budget.unit) for budget in budgets for line in budget.lines]
    said = dict.fromkeys(AMOUNTS - {"contribution"}, f"in {', '.join(dict.fromkeys(lines))}" if any(lines) else "")
    if "contribution" in table.fields and (unit := table.fields["contribution"].heading.unit):
        said["contribution"] = f"in {unit}"
    return said | ({"estimate": "taken as the uncertainty to divide"} if divides_value(table.fields) else {})


def _adds_up(table: Table, budgets: Sequence[ReportedBudget]) -> bool:
    """Whether, read this way, the components give the totals that are stated."""
    return not table.findings.errors and all(b.u and _combine_to(b.lines, b.u.value) for b in budgets)


def _combine_to(lines: Sequence[BudgetLine], total: float) -> bool:
    return math.isclose(math.hypot(*map(size_of, lines)), total, rel_tol=0.05)


class _SheetReader:
    def __init__(self, table: Table, unit_of: Callable[[str | None], str], settings: Settings) -> None:
        self.table, self.unit_of = table, unit_of
        self.reader = LineReader(table, settings)
        self.drafts: dict[tuple[str | None, str | None], _Draft] = {}
        self.spellings: dict[str, str] = {}
        self.errors = table.findings.errors
        self.total_errors: list[Problem] = []

    def budgets(self) -> list[ReportedBudget]:
        table, entries = self.table, self.table.entries
        if not NAMES & set(table.fields) or not (AMOUNTS & set(table.fields) or self.reader.divides_value):
            if any(is_number(cell) for _, raw in entries for cell in raw):
                mend = "A budget has a column 'quantity', and one of 'u', 'half-width' and 'contribution'."
                self.errors.append(Problem(table.place, "A column of the budget is missing.", mend))
            return []
        warn_of_unused(table)
        warn_if_hidden(table)
        warn_of_symbol_font(table)
        common, table.findings.warnings = table.findings.warnings, []
        for line, raw in entries:
            self._read_row(table.sheet.at(line), raw)
        filled = {owner: draft for owner, draft in self.drafts.items() if draft.lines}
        for draft in filled.values():
            self._take_closing_row(draft)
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
                doubts=tuple(dict.fromkeys([*self._doubts(), *draft.doubts])),
                simulated=says_simulated(table.layout.above),
                warnings=tuple(replace(warning, lab=lab) for warning in dict.fromkeys([*common, *draft.warnings])),
            )
            for (lab, measurand), draft in filled.items()
        ]

    def _doubts(self) -> Iterator[str]:
        fields = self.table.fields
        for name, other in (("u", "contribution"), ("contribution", "u")):
            if name in fields and "sensitivity" in fields and other not in fields and is_u_i(fields[name].heading):
                title, otherwise = (
                    fields[name].heading.text,
                    renaming(fields[name].heading.text, other),
                )
                how = "multiplied by the sensitivity" if name == "u" else "taken as the contribution"
                yield f"'{title}' is {how} (otherwise set {otherwise})"
        if self.reader.divides_value:
            yield f"'{fields['estimate'].heading.text}' is taken as the uncertainty that the divisor applies to"
        if unused := [f"'{title}'" for title in self.table.unused]:
            yield f"{', '.join(unused)} {'is' if len(unused) == 1 else 'are'} not used"

    def _take_closing_row(self, draft: _Draft) -> None:
        """A last row that lacks what every component has is the result, if it also combines the others."""
        if len(draft.lines) < 3:
            return
        for count, line in enumerate(draft.lines[2:-1], 2):
            if _combine_to(draft.lines[:count], size_of(line)):
                draft.doubts.append(f"'{line.quantity}' is counted as a component, though it may combine those above")
        (*lines, last), (*rows, raw) = draft.lines, draft.rows
        lacking = [
            name
            for name in ("sensitivity", "distribution", "divisor", "type", *AMOUNTS)
            if self.reader.cell(name, raw) == "" and all(self.reader.cell(name, row) != "" for row in rows)
        ]
        combines = _combine_to(lines, size_of(last))
        if (combines and (lacking or key(last.quantity) == "y")) or (
            len(lacking) > 1 and last.estimate and not draft.totals
        ):
            draft.lines.pop()
            draft.warnings = [warning for warning in draft.warnings if warning.place != last.place]
            draft.doubts.append(f"the last row, '{last.quantity}', is taken as the result")
            found = self._cells_of_total("u", raw)
            unit = as_text(self.reader.cell("unit", raw)) if self.reader.cell("contribution", raw) == "" else ""
            for name in found.keys() - draft.totals.keys():
                with suppress(CellError):  # An estimate is free text.
                    cell, column = found[name]
                    in_row = as_text(self.reader.cell("unit", raw)) if name == "value" else unit
                    draft.totals[name] = self._total(name, cell, (column and column.unit) or in_row, draft.unit, None)
            self.table.leave(last.place.line or 0, "the result, which is no component")
        elif combines or lacking:
            draft.doubts.append(
                f"the last row, '{last.quantity}', is counted as a component (call it 'Total' if it is none)"
            )

    def _read_row(self, place: Place, raw: Sequence[Cell]) -> None:
        label = self._label(raw)
        if _DERIVED.match(label):
            self.table.leave(place.line or 0, "not a component, and not compared")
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
                draft.rows.append(raw)
                draft.doubts += self.reader.doubts
                draft.warnings += self.table.findings.warnings
            self.table.findings.warnings.clear()
            self.reader.doubts.clear()
        elif self._is_half_filled(raw) and (draft := self._draft(place, raw)):
            message = f"'{label}' has no uncertainty, so it is not in the budget."
            draft.warnings.append(Problem(place, message, "Give one; write 0 if it is negligible."))

    def _label(self, raw: Sequence[Cell]) -> str:
        """A total may be named in any column, unless the row has a name that is more than a symbol."""
        names = [text for name in ("quantity", "source") if (text := as_text(self.reader.cell(name, raw)))]
        cells = raw if not names else names if len(names[0]) <= len("u_c(y)") else names[:1]
        totals = (cell for cell in cells if isinstance(cell, str) and (_TOTALS.heading(cell) or _DERIVED.match(cell)))
        return next(totals, names[0] if names else "")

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

    def _total(self, name: str, cell: Cell, unit: str | None, target: str, label: Heading | None) -> Number:
        require_result(cell)
        if name == "dof":
            return self.reader.numbers.dof(cell)
        written = self.reader.numbers.uncertainty(cell) if name == "u" else self.reader.numbers.read(cell)
        if name == "u" and (written.amount < 0 or written.concise is not None):
            raise not_a_number(cell)
        if name == "u" and label and label.k not in (None, "1"):
            raise CellError("The total is an expanded uncertainty.", "State the combined standard uncertainty.")
        return written.number(units.conversion(written.unit or unit, target), never_zero=name == "u")


def _is_unit(text: str, target: str) -> bool:
    return units.is_unit(text) or units.factor(text, target) is not None
