"""From a table's entries to typed rows: text, dates, and numbers in the unit that is wanted."""

from __future__ import annotations

import datetime
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from reportgen.intake import units
from reportgen.intake.dates import DateReader
from reportgen.intake.fields import NUMERIC, Field, Table
from reportgen.intake.grid import Cell, CellError, Formula, HeaderError, as_text, quoted, require_result
from reportgen.intake.numbers import NumberReader, not_a_number, number
from reportgen.intake.records import Column, Number, Row, Settings
from reportgen.intake.synonyms import EXPANDED
from reportgen.intake.uncertainty import CONCISE, UNCERTAINTIES, Cells, UncertaintyReader, coverage_factor

UnitOf = Callable[[str | None], str | None]


class TargetUnits:
    """The unit that each column of a file is converted to: the one asked for, or else the first that is stated."""

    def __init__(self, columns: Mapping[str, Column], unit_of: UnitOf | None) -> None:
        self._columns, self._unit_of = columns, unit_of
        self._first: dict[tuple[str, str | None], str] = {}
        self.of_values: set[str | None] = set()

    def target(self, name: str, measurand: str | None, stated: str | None) -> str | None:
        measured = name == "value" or (name in UNCERTAINTIES and ("value" in self._columns or bool(self._unit_of)))
        unit = self._unit_of(measurand) if measured and self._unit_of else None
        unit = self._columns[name].unit if unit is None else unit
        if unit is None and measured and "value" in self._columns:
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
        self._table, self._columns, self._targets = table, columns, targets
        self._errors = table.findings.errors
        self._numbers = NumberReader(table.cells(*NUMERIC, "dof"), settings, table.sheet.separator)
        titles = " ".join(f.heading.text for f in table.fields.values() if f.heading.column.kind == "date")
        self._dates = DateReader(table.cells("date"), settings, titles)
        # Text first, since the measurand and the unit decide how numbers are read; then the value.
        self._fields = dict(
            sorted(table.fields.items(), key=lambda f: (f[1].heading.column.kind != "text", f[0] != "value"))
        )
        self._uncertainty = UncertaintyReader(table, settings, required="u" in columns and columns["u"].required)
        self._numeric = {name for name, source in table.fields.items() if source.heading.column.kind in NUMERIC} - {"k"}
        self._scales: dict[tuple[object, ...], tuple[Decimal, str | None]] = {}
        self._known: dict[tuple[str, Cell], Number | str | datetime.date] = {}

    def row(self, line: int, raw: Sequence[Cell]) -> Row:
        """One row. It is incomplete if an error was found in it."""
        place, cells = self._table.sheet.at(line), Cells()
        errors_before = len(self._errors)
        for name, source in self._fields.items():
            cell = source.cell(raw)
            if cell == "" or (name in ("u", EXPANDED) and isinstance(cell, Formula) and self._has_parts(raw)):
                if source.heading.column.required and name != "u":
                    self._table.report(
                        CellError("The cell is empty.", f"Give the {name}."), source, place, cells.get("lab")
                    )
                continue
            try:
                if name in self._numeric:
                    self._add_number(name, source, cell, cells)
                elif (known := self._known.get((name, cell))) is not None:
                    cells[name] = known
                else:
                    cells[name] = self._known[name, cell] = self._read(source, cell)
            except CellError as error:
                self._table.report(error, source, place, cells.get("lab"))
        if "u" in self._columns and len(self._errors) == errors_before:
            self._uncertainty.settle(place, cells)
        kept = {name: cell for name, cell in cells.items() if name in self._columns or name in (EXPANDED, "k")}
        return Row(place, kept, self._table.extra(raw))

    def _has_parts(self, raw: Sequence[Cell]) -> bool:
        return all(name in self._fields and self._fields[name].cell(raw) != "" for name in ("u_a", "u_b"))

    def _read(self, source: Field, cell: Cell) -> Number | str | datetime.date:
        """A cell that has no unit. In a long table most of these repeat an earlier one."""
        require_result(cell)
        kind = source.heading.column.kind
        if kind == "text":
            return as_text(cell)
        if kind == "date":
            return self._dates.read(cell)
        return self._numbers.dof(cell) if kind == "dof" else coverage_factor(self._numbers.plain(cell))

    def _add_number(self, name: str, source: Field, cell: Cell, cells: Cells) -> None:
        amount, concise, suffix = self._numbers.verbatim(cell), None, ""
        if amount is None:
            require_result(cell)
            written, concise, suffix = self._numbers.read(cell)
            if concise is not None and (name != "value" or "u" not in self._columns):
                raise not_a_number(cell)
            amount = number(written)
        context = (name, suffix, "value" in cells, cells.get("measurand"), cells.get("unit"), cells.get("value unit"))
        if context not in self._scales:
            self._scales[context] = self._scale(name, source, cell, suffix, cells)
        scale, stated = self._scales[context]
        if (amount.value <= 0 and source.heading.column.kind == "uncertainty") or concise == 0:
            raise CellError(f"The uncertainty {quoted(cell)} is not positive.", "Give a number above zero.")
        cells[name] = amount if scale == 1 else number(amount.digits, scale)
        if concise is not None:
            cells[CONCISE] = number(concise, scale)
        if stated and name == "value":
            cells["value unit"] = stated

    def _scale(self, name: str, source: Field, cell: Cell, suffix: str, cells: Cells) -> tuple[Decimal, str | None]:
        """The factor for a number, and the unit that it is stated in: in its cell, its header or its row."""
        in_row = str(cells["unit"]) if "unit" in cells and (name == "value" or name in UNCERTAINTIES) else None
        if suffix and not units.is_unit(suffix) and suffix not in (source.heading.unit, source.heading.column.unit):
            raise not_a_number(cell)
        stated = suffix or source.heading.unit or in_row
        if name == "value" and in_row and stated and units.factor(stated, in_row) != 1:
            raise CellError(f"The value is said to be both in {stated} and in {in_row}.", "Keep one unit.")
        measurand = str(cells["measurand"]) if "measurand" in cells else None
        target = self._targets.target(name, measurand, stated)
        try:
            if name in UNCERTAINTIES and "value" in cells:
                _require_unit_like_value(stated, str(cells.get("value unit", "")) or None, target)
            return units.conversion(stated, target), stated
        except CellError as error:
            raise (error if suffix or in_row else HeaderError(error.message, error.mend)) from None


def _require_unit_like_value(stated: str | None, of_value: str | None, target: str | None) -> None:
    if not stated and of_value and units.conversion(of_value, target) != 1:
        message = f"The value is in {of_value}, not {target}, and the uncertainty does not say which it is in."
        raise CellError(message, "State the unit of the uncertainty too.")
    if stated and target is None:
        message = f"The uncertainty is in {stated}, but the value has no unit."
        raise CellError(message, "State the unit of the value too.")
    if stated and units.factor(stated, "%") == 1 and units.factor(of_value or target or "", "%") != 1:
        message = "An uncertainty in % of a value that is not in % may be a relative one."
        raise CellError(message, f"Give it in {of_value or target}.")
