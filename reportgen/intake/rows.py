"""From a table's entries to typed rows: units converted, and a standard uncertainty however it was stated."""

from __future__ import annotations

import datetime
import math
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache

from reportgen.errors import Place, Problem
from reportgen.intake import units
from reportgen.intake.dates import DateReader
from reportgen.intake.fields import NUMERIC, Field, Table
from reportgen.intake.grid import Cell, CellError, Formula, as_text, quoted, require_result
from reportgen.intake.numbers import NumberReader, derived, not_a_number, number
from reportgen.intake.records import Column, Number, Row, Settings
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED
from reportgen.intake.text import setting

UnitOf = Callable[[str | None], str | None]
Cells = dict[str, Number | str | datetime.date]

UNCERTAINTIES = ("u", EXPANDED, UNSPECIFIED, "u_a", "u_b")
_CONCISE = "value(u)"
_factor = lru_cache(maxsize=256)(units.factor)


def conversion(stated: str | None, target: str | None) -> Decimal:
    """The factor from a stated unit to the one that is wanted, or a `CellError`."""
    if not stated or target is None:
        return Decimal(1)
    if (scale := _factor(stated, target)) is None:
        wanted = target or "a pure number"
        raise CellError(f"The unit '{stated}' cannot be converted to {wanted}.", f"Give the numbers in {wanted}.")
    return scale


class TargetUnits:
    """The unit that each column of a file is converted to: the one asked for, or else the first that is stated."""

    def __init__(self, columns: Mapping[str, Column], unit_of: UnitOf | None) -> None:
        self._columns, self._unit_of = columns, unit_of
        self._first: dict[tuple[str, str | None], str] = {}
        self.of_values: set[str | None] = set()

    def target(self, name: str, measurand: str | None, stated: str | None) -> str | None:
        measured = name == "value" or (name in UNCERTAINTIES and "value" in self._columns)
        unit = self._unit_of(measurand) if measured and self._unit_of else None
        unit = self._columns[name].unit if unit is None else unit
        if unit is None and measured:
            unit = self._columns["value"].unit
        if unit is None:
            slot = ("value" if measured else name, measurand)
            unit = self._first.setdefault(slot, stated) if stated and slot[0] == name else self._first.get(slot)
        if name == "value":
            self.of_values.add(unit)
        return unit


class RowReader:
    """Reads the rows of one table, and adds what is wrong to the table's findings."""

    def __init__(self, table: Table, columns: Mapping[str, Column], settings: Settings, targets: TargetUnits) -> None:
        self._table, self._columns, self._settings, self._targets = table, columns, settings, targets
        self._errors, self._warnings = table.findings.errors, table.findings.warnings
        self._numbers = NumberReader(table.cells(*NUMERIC, "dof"), settings, table.sheet.separator)
        titles = " ".join(f.heading.text for f in table.fields.values() if f.heading.column.kind == "date")
        self._dates = DateReader(table.cells("date"), settings, titles)
        # Text first, since the measurand and the unit decide how numbers are read; then the value.
        self._fields = dict(
            sorted(table.fields.items(), key=lambda f: (f[1].heading.column.kind != "text", f[0] != "value"))
        )
        self._known: dict[tuple[object, ...], Cells] = {}

    def row(self, line: int, raw: Sequence[Cell]) -> Row:
        """One row. It is incomplete if an error was found in it."""
        place, cells = self._table.sheet.at(line), Cells()
        errors_before = len(self._errors)
        for name, source in self._fields.items():
            cell = source.cell(raw)
            if cell == "" or (name in ("u", EXPANDED) and isinstance(cell, Formula) and self._has_parts(raw)):
                if source.heading.column.required and name != "u":
                    self._error(source.at(place), CellError("The cell is empty.", f"Give the {name}."), cells)
                continue
            # Most cells of a long table repeat an earlier one.
            context = (name, cell, cells.get("measurand"), cells.get("unit"), cells.get("value unit"))
            try:
                if context not in self._known:
                    self._known[context] = self._read(name, source, cell, cells)
                cells.update(self._known[context])
            except CellError as error:
                self._error(source.place if isinstance(error, _HeaderError) else source.at(place), error, cells)
        if "u" in self._columns and len(self._errors) == errors_before:
            self._settle_uncertainty(place, cells)
        kept = {name: cell for name, cell in cells.items() if name in self._columns or name in (EXPANDED, "k")}
        return Row(place, kept, self._table.extra(raw))

    def _error(self, place: Place, error: CellError, cells: Cells) -> None:
        lab = self._fields.get("lab")
        whose = lab and (lab.position is None or (place.line or 0) > self._table.layout.line) and cells.get("lab")
        self._errors.append(error.problem(place, str(whose) if whose else None))

    def _has_parts(self, raw: Sequence[Cell]) -> bool:
        return all(name in self._fields and self._fields[name].cell(raw) != "" for name in ("u_a", "u_b"))

    def _read(self, name: str, source: Field, cell: Cell, cells: Cells) -> Cells:
        require_result(cell)
        kind = source.heading.column.kind
        if kind == "text":
            return {name: as_text(cell)}
        if kind == "date":
            return {name: self._dates.read(cell)}
        if kind == "dof":
            return {name: self._numbers.dof(cell)}
        if name == "k":
            return {name: self._coverage_factor(cell)}
        written = self._numbers.read(cell)
        if written.concise is not None and (name != "value" or "u" not in self._columns):
            raise not_a_number(cell)
        scale, stated = self._scale(name, source, cell, written.unit, cells)
        found: Cells = {name: number(written.amount, scale)}
        if (kind == "uncertainty" and written.amount <= 0) or written.concise == 0:
            raise CellError(f"The uncertainty {quoted(cell)} is not positive.", "Give a number above zero.")
        if written.concise is not None:
            found[_CONCISE] = number(written.concise, scale)
        if name == "value" and stated:
            found["value unit"] = stated
        return found

    def _scale(self, name: str, source: Field, cell: Cell, suffix: str, cells: Cells) -> tuple[Decimal, str | None]:
        """The factor for a number, and the unit that it is stated in: in its cell, its header or its row."""
        in_row = str(cells["unit"]) if "unit" in cells and (name == "value" or name in UNCERTAINTIES) else None
        if suffix and not units.is_unit(suffix) and suffix not in (source.heading.unit, source.heading.column.unit):
            raise not_a_number(cell)
        stated = suffix or source.heading.unit or in_row
        if name == "value" and in_row and stated and _factor(stated, in_row) != 1:
            raise CellError(f"The value is said to be both in {stated} and in {in_row}.", "Keep one unit.")
        measurand = str(cells["measurand"]) if "measurand" in cells else None
        target = self._targets.target(name, measurand, stated)
        try:
            if name in UNCERTAINTIES and "value" in cells:
                _require_unit_like_value(stated, str(cells.get("value unit", "")) or None, target)
            return conversion(stated, target), stated
        except CellError as error:
            raise (error if suffix or in_row else _HeaderError(error.message, error.mend)) from None

    def _coverage_factor(self, cell: Cell) -> Number:
        k = self._numbers.plain(cell)
        if not 1 <= k.value <= 100:
            raise CellError(f"{quoted(cell)} is not a coverage factor.", "Give a number from 1 upwards, such as 2.")
        return k

    def _settle_uncertainty(self, place: Place, cells: Cells) -> None:
        """Put the standard uncertainty into the cell "u", from wherever the row has it."""
        candidates: list[tuple[str, Number, Field]] = []
        for name in ("u", EXPANDED, UNSPECIFIED, _CONCISE):
            if isinstance(given := cells.get(name), Number):
                source = self._fields["value" if name == _CONCISE else name]
                try:
                    if u := self._standard(name, source, given, cells, alone=not candidates):
                        candidates.append((name, u, source))
                except CellError as error:
                    self._error(source.place if isinstance(error, _HeaderError) else source.at(place), error, cells)
                    return
        parts = [part for name in ("u_a", "u_b") if isinstance(part := cells.get(name), Number)]
        combined = derived(math.hypot(*(part.value for part in parts)), *parts) if len(parts) == 2 else None
        if candidates:
            u = cells["u"] = candidates[0][1]
            if combined and len(u.text) > 12 and math.isclose(u.value, combined.value, rel_tol=1e-13):
                cells["u"] = combined  # The form's own formula: the same whether or not its result was stored.
            self._compare(place, cells, u, candidates[1:])
        elif combined:
            cells["u"] = combined
        elif self._columns["u"].required:
            self._report_no_uncertainty(place, cells)

    def _standard(self, name: str, source: Field, given: Number, cells: Cells, alone: bool) -> Number | None:
        k = cells.get("k") if name in (EXPANDED, UNSPECIFIED) else None
        if source.heading.k:
            in_header = self._coverage_factor(float(source.heading.k.replace(",", ".")))
            if isinstance(k, Number) and k.value != in_header.value:
                raise CellError(f"The header says k = {in_header.text}, but the row says {k.text}.", "Keep one.")
            k = in_header
        elif k is None and name in (EXPANDED, UNSPECIFIED) and alone and self._settings.k:
            k = self._coverage_factor(float(self._settings.k))
        if not isinstance(k, Number) and name == EXPANDED and alone:
            mend = f"Give k in a column or in the header, as 'U (k=2)', or set {setting('k', '2')}."
            error = CellError if "k" in self._fields else _HeaderError
            raise error("The expanded uncertainty has no coverage factor.", f"{mend} Head a standard one 'u'.")
        if alone:
            self._warn_if_assumed(name, source, k, cells)
        if not isinstance(k, Number):
            return given if alone or name == _CONCISE else None
        if name != "u" or k.value != 1:
            cells[EXPANDED], cells["k"] = given, k
        return derived(float(Decimal(given.text) / Decimal(k.text)), given)

    def _warn_if_assumed(self, name: str, source: Field, k: object, cells: Cells) -> None:
        beside = cells.get("k")
        unused_k = (
            name == "u" and k is None and EXPANDED not in cells and isinstance(beside, Number) and beside.value != 1
        )
        if unused_k or (name == UNSPECIFIED and not source.heading.k):
            kind = "an expanded uncertainty, and divided by k" if k else "a standard uncertainty"
            message = f"The column is read as {kind}{', although k is given' if unused_k else ''}."
            self._warnings.append(Problem(source.place, message, "Head a standard one 'u', an expanded one 'U'."))

    def _compare(self, place: Place, cells: Cells, u: Number, others: list[tuple[str, Number, Field]]) -> None:
        for name, other, source in others:
            given = cells[name]
            assert isinstance(given, Number)
            rounding = _half_digit(u) + _half_digit(given) * other.value / given.value
            if abs(u.value - other.value) > rounding + 0.005 * u.value:
                message = f"This gives a standard uncertainty of {other.text}, but the row also gives {u.text}."
                lab = str(cells["lab"]) if "lab" in cells else None
                self._warnings.append(Problem(source.at(place), message, f"{u.text} is used.", lab))

    def _report_no_uncertainty(self, place: Place, cells: Cells) -> None:
        names = ("u_a", "u_b", "u") if "u_a" in cells or "u_b" in cells else UNCERTAINTIES
        empty = next((self._fields[name] for name in names if name in self._fields and name not in cells), None)
        error = CellError("The cell is empty." if empty else "The row has no uncertainty.", "Give the uncertainty.")
        self._error(empty.at(place) if empty else place, error, cells)


class _HeaderError(CellError):
    """What is wrong is the column's header, so it is reported once."""


def _half_digit(reported: Number) -> float:
    return 0.5 * 10.0 ** -len(reported.text.partition(".")[2])


def _require_unit_like_value(stated: str | None, of_value: str | None, target: str | None) -> None:
    if not stated and of_value and conversion(of_value, target) != 1:
        message = f"The value is in {of_value}, not {target}, and the uncertainty does not say which it is in."
        raise CellError(message, "State the unit of the uncertainty too.")
    if stated and target is None:
        message = f"The uncertainty is in {stated}, but the value has no unit."
        raise CellError(message, "State the unit of the value too.")
    if stated and _factor(stated, "%") == 1 and _factor(of_value or target or "", "%") != 1:
        message = "An uncertainty in % of a value that is not in % may be a relative one."
        raise CellError(message, f"Give it in {of_value or target}.")
