"""From a table's entries to typed rows: text, dates, and numbers in the unit that is wanted."""

from __future__ import annotations

import datetime
import re
from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal

from reportgen.errors import Problem
from reportgen.intake import units
from reportgen.intake.dates import DateReader
from reportgen.intake.fields import NUMERIC, Field, Table
from reportgen.intake.grid import Cell, CellError, Formula, HeaderError, as_text, quoted, require_result
from reportgen.intake.numbers import EXACT, NumberReader, derived, not_a_number, number, scaled
from reportgen.intake.quadrature import evaluated, is_formula
from reportgen.intake.records import FORMULA, LIMIT, Column, Number, Row, Settings
from reportgen.intake.synonyms import EXPANDED
from reportgen.intake.text import renaming
from reportgen.intake.uncertainty import CONCISE, UNCERTAINTIES, Cells, UncertaintyReader, coverage_factor

_FOOTNOTE = re.compile(r"(?<=\S) ?(?:[⁰¹²³⁴⁵⁶⁷⁸⁹ᵃ-ᶻ*†‡]+|\^\S+)$")
UnitOf = Callable[[str | None], str | None]
# A number's factor, the unit that it is stated in, and whether it is relative to the value.
_Scale = tuple[Decimal, str | None, bool]
_LIMIT = re.compile(r"(<=|>=|[<>≤≥]) ?(?=[-+−.0-9])")
_GAINED = (EXPANDED, "k", LIMIT, FORMULA)
_RELATIVE_UNITS = ("%", "‰", "percent", "ppm", "ppb")


class TargetUnits:
    """The unit that each column of a file is converted to: the one asked for, or else the first that is stated."""

    def __init__(self, columns: Mapping[str, Column], unit_of: UnitOf | None) -> None:
        self._columns, self._unit_of = columns, unit_of
        self._first: dict[tuple[str, str | None], str] = {}
        self.of_values: dict[str | None, str | None] = {}

    def root(self, name: str) -> str:
        """The column whose unit this one has."""
        if name in UNCERTAINTIES and ("value" in self._columns or self._unit_of):
            return "value"
        return self.root(like) if name in self._columns and (like := self._columns[name].like) else name

    def is_asked(self, name: str) -> bool:
        """Whether a column's unit is given from outside the file."""
        return bool(
            self._unit_of or self._columns[name].unit or ("value" in self._columns and self._columns["value"].unit)
        )

    def target(self, name: str, measurand: str | None, stated: str | None) -> str | None:
        root = self.root(name)
        unit = self._unit_of(measurand) if root == "value" and self._unit_of else None
        unit = self._columns[name].unit if unit is None else unit
        if unit is None and root in self._columns:
            unit = self._columns[root].unit
        if unit is None:
            slot = (root, measurand)
            unit = self._first.setdefault(slot, stated) if stated and root == name else self._first.get(slot)
        if name == "value":
            self.of_values[measurand] = unit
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
        self._fields = dict(sorted(table.fields.items(), key=lambda item: _turn(item[1].heading.column)))
        self._limits = "value" in columns and columns["value"].limits
        required = "u" in columns and columns["u"].required
        self._uncertainty = UncertaintyReader(table, settings, required=required, may_lack=self._limits)
        self._parameters, self._revised = settings.parameters, False
        self._numeric = {name for name, source in table.fields.items() if source.heading.column.kind in NUMERIC} - {"k"}
        self._scales: dict[tuple[object, ...], _Scale] = {}
        self.units: dict[str, dict[str, None]] = {}
        self.assumed: dict[str, None] = {}
        self._raised = settings.raised
        self._known: dict[tuple[str, Cell, str], Number | str | datetime.date] = {}

    def row(self, line: int, raw: Sequence[Cell]) -> Row:
        """One row. It is incomplete if an error was found in it."""
        place, cells = self._table.sheet.at(line), Cells()
        errors_before, self._revised = len(self._errors), False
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
                elif (known := self._known.get(asked := (name, cell, getattr(cell, "shown", "")))) is not None:
                    cells[name] = known
                else:
                    cells[name] = self._known[asked] = self._read(source, cell)
            except CellError as error:
                self._table.report(error, source, place, cells.get("lab"))
        if "u" in self._columns and len(self._errors) == errors_before:
            self._uncertainty.settle(place, cells)
        kept = {name: cell for name, cell in cells.items() if name in self._columns or name in _GAINED}
        return Row(place, kept, self._table.extra(raw), self._table.interpreted(line, raw), self._revised)

    def _has_parts(self, raw: Sequence[Cell]) -> bool:
        return all(name in self._fields and self._fields[name].cell(raw) != "" for name in ("u_a", "u_b"))

    def _read(self, source: Field, cell: Cell) -> Number | str | datetime.date:
        """A cell that has no unit. In a long table most of these repeat an earlier one."""
        require_result(cell)
        kind = source.heading.column.kind
        if kind == "text":
            return _FOOTNOTE.sub("", as_text(cell)) if self._raised == "footnote" else as_text(cell)
        if kind == "date":
            return self._dates.read(cell)
        return self._numbers.dof(cell) if kind == "dof" else coverage_factor(self._numbers.plain(cell))

    def _add_number(self, name: str, source: Field, cell: Cell, cells: Cells) -> None:
        column = source.heading.column
        uncertain = column.kind == "uncertainty"
        if name == "value" and self._limits and isinstance(cell, str) and (sign := _LIMIT.match(cell)):
            cells[LIMIT], cell = {"<=": "≤", ">=": "≥"}.get(sign[1], sign[1]), cell[sign.end() :]
        amount, concise, suffix = self._numbers.verbatim(cell), None, ""
        if amount is None and uncertain and is_formula(cell) and not source.heading.relative:
            measurand = str(cells["measurand"]) if "measurand" in cells else None
            unit = source.heading.unit or str(cells.get("unit", "")) or self._targets.target(name, measurand, None)
            amount, suffix = evaluated(str(cell), self._parameters.get(measurand), unit)
            cells[FORMULA] = "; ".join(filter(None, [str(cells.get(FORMULA, "")), str(cell)]))
        elif amount is None:
            require_result(cell)
            written = self._numbers.uncertainty(cell) if uncertain else self._numbers.read(cell)
            if written.concise is not None and (name != "value" or "u" not in self._columns):
                raise not_a_number(cell)
            amount, concise, suffix = written.number(never_zero=uncertain), written.concise, written.unit
        context = (name, suffix, "value" in cells, cells.get("measurand"), cells.get("unit"), cells.get("value unit"))
        if context not in self._scales:
            self._scales[context] = self._scale(name, source, cell, suffix, cells)
        scale, stated, relative = self._scales[context]
        if (amount.value <= 0 and uncertain) or concise == 0:
            raise CellError(f"The uncertainty {quoted(cell)} is not positive.", "Give a number above zero.")
        amount = scaled(amount, scale)
        amount = _of_value(amount, cells.get(column.like or "value")) if relative else amount
        k = float(source.heading.k.replace(",", ".")) if column.like and uncertain and source.heading.k else 1.0
        cells[name] = amount if k == 1 else derived(amount.value / coverage_factor(Number(k, f"{k:g}")).value, amount)
        self._revised |= bool(column.like) and (k != 1 or (scale != 1 and not relative))
        if concise is not None:
            cells[CONCISE] = number(concise, scale)
        if stated and name == "value":
            cells["value unit"] = stated

    def _scale(self, name: str, source: Field, cell: Cell, suffix: str, cells: Cells) -> _Scale:
        """The unit of a number is in its cell, its header or its row."""
        heading, measurand = source.heading, str(cells["measurand"]) if "measurand" in cells else None
        like, measured = heading.column.like, name in UNCERTAINTIES or self._targets.root(name) == "value"
        in_row = str(cells["unit"]) if "unit" in cells and measured else None
        stated = suffix or heading.unit or (None if heading.relative else in_row)
        target = self._targets.target(name, measurand, stated)
        if name == "value" and target and not stated:
            self._assume(target, measurand)
        known = (heading.unit, heading.column.unit, in_row, target if self._targets.is_asked(name) else None)
        if suffix and not units.is_unit(suffix) and not any(unit and units.factor(suffix, unit) for unit in known):
            raise not_a_number(cell)
        if name == "value" and in_row and stated and units.factor(stated, in_row) != 1:
            raise CellError(f"The value is said to be both in {stated} and in {in_row}.", "Keep one unit.")
        # A pure number as the uncertainty of a quantity that has a dimension can only be a relative one.
        dimensioned = bool(target and units.is_unit(target) and not units.is_ratio(target))
        further = bool(like) and heading.column.kind == "uncertainty"
        implied = (
            (further or (name in UNCERTAINTIES and "value" in cells)) and stated in _RELATIVE_UNITS and dimensioned
        )
        of_value = str(cells.get("value unit", "")) or None
        try:
            if heading.relative or implied:
                return self._relative(name, source, stated)
            if name in UNCERTAINTIES and "value" in cells:
                _require_unit_like_value(stated, of_value, target)
            elif further and stated:
                _require_unit_like_value(stated, of_value if measured else None, target)
            elif like and measured and not stated and units.conversion(of_value, target) != 1:
                message = (
                    f"The column states no unit, and is taken to be in {target}, although the value is in {of_value}."
                )
                self._table.findings.warnings.append(Problem(source.place, message, "State its unit in its title."))
            scale = units.conversion(stated, target)
        except CellError as error:
            raise (error if suffix or in_row else HeaderError(error.message, error.mend)) from None
        if stated or target:
            said = f"in {stated}" + f", converted to {target}" * (scale != 1) if stated else f"taken to be in {target}"
            self.units.setdefault(name, {})[said] = None
        return scale, stated, False

    def _assume(self, target: str, measurand: str | None) -> None:
        """A value with no unit is in the measurand's, unless its neighbours are in another."""
        self.assumed[target] = None
        unit, named = self._fields.get("unit"), self._fields.get("measurand")
        for _, cells in self._table.entries if unit else ():
            other = as_text(unit.cell(cells)) if unit else ""
            if other and (not named or as_text(named.cell(cells)) == measurand) and units.factor(other, target) != 1:
                raise CellError(f"The row states no unit, and others are in {other}.", "Give its unit too.")

    def _relative(self, name: str, source: Field, stated: str | None) -> _Scale:
        if stated and not units.is_ratio(stated):
            raise CellError(f"A relative uncertainty cannot be in {stated}.", "Give it in %, or as a fraction.")
        if not stated:
            message = "The relative uncertainty has no unit, and is read as a fraction of the value: 0.01 is 1 %."
            renamed = renaming(source.heading.text, f"{name}_rel/%")
            mend = f"End the title in '/%' or '/1', or set {renamed}."
            self._table.findings.warnings.append(Problem(source.place, message, mend))
        self.units.setdefault(name, {})[f"in {stated or 'fractions'} of the value"] = None
        return units.conversion(stated, "1"), stated, True


def _turn(column: Column) -> tuple[bool, ...]:
    return column.kind != "text", column.name != "value", bool(column.like) and column.kind == "uncertainty"


def _of_value(fraction: Number, value: object) -> Number:
    """A relative uncertainty as an absolute one, with its digits and at least two."""
    if not isinstance(value, Number) or not value.value:
        raise CellError("A relative uncertainty needs a value other than zero.", "Give the uncertainty itself.")
    size = EXACT.multiply(fraction.exact, value.exact.copy_abs())
    count = max(len(fraction.digits.as_tuple().digits), 2)
    return derived(float(size), number(Decimal(f"{size:.{count - 1}e}")))


def _require_unit_like_value(stated: str | None, of_value: str | None, target: str | None) -> None:
    if not stated and of_value and units.conversion(of_value, target) != 1:
        message = f"The value is in {of_value}, not {target}, and the uncertainty does not say which it is in."
        raise CellError(message, "State the unit of the uncertainty too.")
    if stated and target is None:
        message = f"The uncertainty is in {stated}, but the value has no unit."
        raise CellError(message, "State the unit of the value too.")
    if stated and units.factor(stated, "%") == 1 and units.factor(of_value or target or "", "%") != 1:
        message = "An uncertainty in % of a value that is not in % may be a relative one."
        raise CellError(message, f"Give it in {of_value or target}, or head the column 'u_rel/%' or 'U_rel/%'.")
