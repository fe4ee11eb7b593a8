"""One row of an uncertainty budget: an input quantity, or one of the totals that the laboratory states."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from typing import Literal, TypeVar

from reportgen.errors import Place, Problem
from reportgen.intake import units
from reportgen.intake.budget_layout import AMOUNTS, divides_value
from reportgen.intake.fields import NUMERIC, Table
from reportgen.intake.grid import Cell, CellError, Formula, Shown, as_text, quoted, require_result
from reportgen.intake.numbers import INFINITE, NumberReader, derived, not_a_number, scaled
from reportgen.intake.records import BudgetLine, Number, Settings
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED
from reportgen.intake.text import renaming, setting
from reportgen.intake.units import conversion

T = TypeVar("T")

_DISTRIBUTIONS = {
    "normal": r"n|norm(?:al)?e?|gauss(?:ian)?",
    "rectangular": r"r|re[ck]t\w*|rechteck\w*|uniforme?",
    "triangular": r"tri\w*|dreieck\w*",
    "arcsine": r"u|u[- ]?shaped?|arc[- ]?sine?",
}
_NEGLIGIBLE = re.compile(r"negl(?:\.|igible)?", re.IGNORECASE)
_ONE = Number(1.0, "1")
_DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "arcsine": math.sqrt(2)}
_ROOT = re.compile(r"(?:([0-9]+) ?[x×*·]? ?)?(?:√|sqrt|root) ?\(?([0-9]+)\)?", re.IGNORECASE)
_WITH_K = re.compile(r"[ ,(]*k ?= ?([0-9]+(?:[.,][0-9]+)?)\)?", re.IGNORECASE)
_Amounts = dict[str, tuple[Number, str]]


class LineReader:
    """Reads the input quantities of one table, and adds what is wrong to the table's findings."""

    def __init__(self, table: Table, settings: Settings) -> None:
        self.table, self._settings = table, settings
        self.numbers = NumberReader(table.cells(*NUMERIC, "dof"), settings, table.sheet.separator)
        self.divides_value = divides_value(table.fields)
        self.doubts: list[str] = []

    def cell(self, name: str, raw: Sequence[Cell]) -> Cell:
        """A row's cell in a column; "" if the table has no such column."""
        return self.table.fields[name].cell(raw) if name in self.table.fields else ""

    def name(self, raw: Sequence[Cell]) -> str:
        """That of the component, with its source if the table has both."""
        quantity, source = (as_text(self.cell(name, raw)) for name in ("quantity", "source"))
        return f"{quantity} ({source})" if quantity and source and quantity != source else quantity or source

    def has_amount(self, raw: Sequence[Cell]) -> bool:
        """Whether a row gives an uncertainty. A form's own formulas, waiting for input, give none."""
        given = {name: cell for name in AMOUNTS if (cell := self.cell(name, raw)) != ""}
        if isinstance(given.get("contribution"), Formula) or given.get("contribution") == 0.0:
            del given["contribution"]
        if self.divides_value and "" not in (self.cell("estimate", raw), self.cell("divisor", raw)):
            return True
        return bool(given) and not (set(given) == {"u"} and self._is_waiting(given["u"]))

    def line(self, place: Place, raw: Sequence[Cell], target: str) -> BudgetLine | None:
        """The input quantity of a row that has an amount; None if it is wrong. `target` is the measurand's unit."""
        errors = self.table.findings.errors
        errors_before = len(errors)

        def read(name: str, how: Callable[[Cell], T | None]) -> T | None:
            cell = self.cell(name, raw)
            derivable = name == "contribution" or (name == "u" and self.cell("half_width", raw) != "")
            if cell == "" or (derivable and cell == Formula()):
                return None
            try:
                require_result(cell)
                return how(cell)
            except CellError as error:
                errors.append(error.problem(self.table.fields[name].at(place)))
                return None

        names = ["u", EXPANDED, "half_width", UNSPECIFIED]
        names += ["estimate"] * (self.divides_value and self.cell("divisor", raw) != "")
        amounts = {name: found for name in names if (found := read(name, self._amount))}
        stated = read("contribution", lambda cell: self._contribution(cell, target))
        sensitivity, per = read("sensitivity", self._with_unit) or (None, "")
        distribution, k = read("distribution", _distribution) or ("", None)
        k = given.value if (given := read("k", self.numbers.plain)) else k
        divisor = read("divisor", self._divisor)
        for name in ("quantity", "source"):
            read(name, as_text)
        bare = BudgetLine(
            place=place,
            quantity=self.name(raw),
            estimate=self._estimate(self.cell("estimate", raw)),
            unit=as_text(self.cell("unit", raw)),
            distribution=distribution,
            sensitivity=sensitivity or _ONE,
            contribution=stated[0] if stated else None,
            dof=read("dof", self._dof) or INFINITE,
            type=read("type", _type),
        )
        if len(errors) > errors_before:
            return None
        try:
            if not bare.quantity:
                raise CellError("The row has an uncertainty but no name.", "Name the quantity, or call it 'Total'.")
            if not amounts:
                if stated is None:
                    raise CellError("The row's uncertainty is a formula with no stored result.", "Type the number.")
                return bare
            line = self._with_amounts(bare, amounts, k, divisor)
            line = replace(line, scale=self._scale(line, sensitivity is not None, per, stated, target))
        except CellError as error:
            errors.append(error.problem(place))
            return None
        if "estimate" not in amounts:
            return line
        if stated and not 0.5 * size_of(line) <= abs(stated[0].value) <= 2 * size_of(line):
            self.doubts.append(
                f"the contribution of '{bare.quantity}' is taken as stated, and its value as an estimate"
            )
            return bare
        return replace(line, estimate="")

    def _estimate(self, cell: Cell) -> str:
        return cell.shown if isinstance(cell, Shown) else as_text(cell)

    def _divisor(self, cell: Cell) -> float:
        root = _ROOT.fullmatch(as_text(cell))
        divisor = int(root[1] or 1) * math.sqrt(int(root[2])) if root else self.numbers.plain(cell).value
        if divisor <= 0:
            raise CellError(f"The divisor {quoted(cell)} is not positive.", "Write a number such as 2, 1.732 or √3.")
        return divisor

    def _is_waiting(self, cell: Cell) -> bool:
        return isinstance(cell, Formula) and "half_width" in self.table.fields

    def _with_unit(self, cell: Cell) -> tuple[Number, str]:
        if _NEGLIGIBLE.fullmatch(as_text(cell)):
            return Number(0.0, "0"), ""
        written = self.numbers.uncertainty(cell)
        if written.concise is not None or re.match(r"[/*^±√]|[x×·] ?\d|[eE]$", written.unit):
            raise not_a_number(cell)
        return written.number(never_zero=True), written.unit

    def _amount(self, cell: Cell) -> tuple[Number, str]:
        amount, unit = self._with_unit(cell)
        if amount.value < 0:
            raise CellError(f"The uncertainty {quoted(cell)} is negative.", "Put the sign in the sensitivity.")
        return amount, unit

    def _contribution(self, cell: Cell, target: str) -> tuple[Number, Decimal]:
        amount, unit = self._with_unit(cell)
        scale = conversion(unit or self.table.fields["contribution"].heading.unit, target)
        return scaled(amount, scale), scale

    def _dof(self, cell: Cell) -> Number:
        if (dof := self.numbers.dof(cell)).value < 1:
            raise CellError(f"The degrees of freedom, {dof.text}, are fewer than 1.", "Write inf for infinitely many.")
        return dof

    def _with_amounts(self, line: BudgetLine, amounts: _Amounts, k: float | None, divisor: float | None) -> BudgetLine:
        name, (amount, unit) = next(iter(amounts.items()))
        heading = self.table.fields[name].heading
        line = replace(line, unit=unit or heading.unit or line.unit)
        stated_k = float(heading.k.replace(",", ".")) if heading.k else None
        if name == "u" and stated_k in (None, 1):
            if divisor not in (None, 1) and len(amounts) == 1 and "estimate" not in self.table.fields:
                message = f"'{heading.text}' is a standard uncertainty, so it is not divided by the divisor."
                mend = f"If it should be, set {renaming(heading.text, 'uncertainty')}."
                self.table.findings.warnings.append(Problem(self.table.fields[name].place, message, mend))
                self.doubts.append(f"'{heading.text}' is not divided by the divisor")
            return replace(line, u=amount, half_width=amounts.get("half_width", (None,))[0])
        usual = _DIVISORS.get(line.distribution)
        if usual and (math.isclose(divisor, usual, rel_tol=0.02) if divisor else name == "half_width"):
            return replace(line, half_width=amount)
        if divisor is None:
            divisor = stated_k or k or (self._settings.k if name == EXPANDED else None)
            if name == UNSPECIFIED and divisor is None:
                self.doubts.append(f"'{heading.text}' is taken as the standard uncertainty")
                return replace(line, u=amount)
            _require_coverage(name, line.distribution, divisor)
        assert divisor is not None
        return replace(line, u=derived(amount.value / divisor, amount) if amount.value and divisor != 1 else amount)

    def _scale(
        self, line: BudgetLine, has_sensitivity: bool, per: str, stated: tuple[Number, Decimal] | None, target: str
    ) -> float:
        """What brings sensitivity × u to the measurand's unit."""
        fields = self.table.fields
        heading = fields["contribution"].heading.unit if "contribution" in fields else None
        plain = float(stated[1] if stated else conversion(heading, target))
        direct = units.factor(line.unit, target) if line.unit else None
        if per := per or (has_sensitivity and fields["sensitivity"].heading.unit) or "":
            if (scale := _scale_of_ratio(per, line.unit, target)) is not None:
                return scale
            doubt = f"The sensitivity's unit '{per}' is not understood."
        elif not line.unit or direct == plain:
            return plain
        elif direct is None and units.is_ratio(line.unit) and abs(line.sensitivity.value) == 1:
            doubt = f"The uncertainty is in {line.unit}, and no sensitivity coefficient says of what."
        elif direct is None:
            if has_sensitivity:
                return plain
            doubt = f"The quantity is in {line.unit} and has no sensitivity coefficient, so that is taken as 1."
        elif abs(line.sensitivity.value) == 1:
            return float(direct)
        elif stated and (size := abs(line.sensitivity.value) * (line.u or line.half_width or _ONE).value):
            # The candidates are powers of ten apart, so the stated contribution shows which is meant.
            return min((plain, float(direct)), key=lambda s: abs(math.log(size * s / (abs(stated[0].value) or size))))
        else:
            doubt = f"The quantity is in {line.unit}, and the sensitivity coefficient has no unit."
        mend = f"Sensitivity times uncertainty is taken to be in {heading or target}."
        self.table.findings.warnings.append(Problem(line.place, doubt, mend))
        self.doubts.append(f"the contribution of '{line.quantity}' is taken to be in {heading or target}")
        return plain


def size_of(line: BudgetLine) -> float:
    """A line's contribution, in the measurand's unit."""
    if line.u is None and line.half_width is None:
        return abs(line.contribution.value) if line.contribution else 0.0
    u = line.u.value if line.u else (line.half_width or _ONE).value / _DIVISORS[line.distribution]
    return abs(line.sensitivity.value * line.scale) * u


def _require_coverage(name: str, distribution: str, k: float | None) -> None:
    if name == "half_width" and (k is None or distribution != "normal"):
        mend = "Name the distribution: rectangular, triangular or arcsine; or normal, with a column k."
        raise CellError("A half-width alone gives no standard uncertainty.", mend)
    if k is None or not 1 <= k <= 100:
        mend = f"Give k, from 1 upwards, in a column or in the header, or set {setting('k', '2')}. "
        raise CellError("The expanded uncertainty has no coverage factor.", f"{mend}Head a standard one 'u'.")


def _scale_of_ratio(per: str, of_quantity: str, target: str) -> float | None:
    """For a sensitivity in nV/K, a quantity in mK and a measurand in µV, this is 10⁻⁶."""
    splits = [(per[: slash.start()], per[slash.end() :]) for slash in re.finditer("/| per ", per)]
    for above, below in reversed(splits):
        to_target, to_below = units.factor(above, target), units.factor(of_quantity or below, below)
        if to_target is not None and to_below is not None:
            return float(to_target * to_below)
    if not of_quantity or units.factor(of_quantity, "1") is not None:
        to_target = units.factor(per, target)
        return None if to_target is None else float(to_target * (units.factor(of_quantity, "1") or 1))
    return None


def _distribution(cell: Cell) -> tuple[str, float | None]:
    """Its name, and the coverage factor in "Normal (k=2)"."""
    text, k = as_text(cell), _WITH_K.search(as_text(cell))
    word = re.sub(r" ?(?:distribution|\.)$", "", _WITH_K.sub("", text).casefold())
    name = next((name for name, spellings in _DISTRIBUTIONS.items() if re.fullmatch(spellings, word)), text)
    return name, float(k[1].replace(",", ".")) if k else None


def _type(cell: Cell) -> Literal["A", "B"] | None:
    letters = re.sub(r"TYPE?|[\s,/+&]|AND", "", as_text(cell).upper())
    if letters not in ("A", "B", "AB"):
        raise CellError(f"{quoted(cell)} is not a type of evaluation.", "Write A or B.")
    return "A" if letters == "A" else "B" if letters == "B" else None
