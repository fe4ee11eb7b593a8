"""A measurand's sheet as it is filled: single numbers in a strip at the top, then a column for each step.

A step is given its formula and the number that the analysis found. Without a formula, or if the two differ, the cell
is fixed at the analysis' number. So no formula is written that does not give the result of the reports.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from reportgen.analysis.records import Array
from reportgen.exhibits import numbers
from reportgen.exhibits.calculation.formula import INFINITE, Formula
from reportgen.exhibits.calculation.sheet import Block, Kind, Label, Sheet, letter

STRIP, TOP, LEFT = 4, 7, 2
_OUTCOMES = ("x_R", "u_R", "D", "U_exp")

Measure = Literal["amount", "square", "ratio", "size", "count", "dof"]
_PATTERNS = {"square": "0.0000E+00", "size": "0.0000E+00", "ratio": "0.0000", "count": "0"}
_PATTERNS["dof"] = '[>1000000000]"∞";0.0'


@dataclass(frozen=True)
class Step:
    """`name` is what formulas call it. An `amount` has the measurand's unit, and a `square` the square of that."""

    symbol: str
    name: str
    meaning: str
    measure: Measure = "amount"
    unit: str = ""


@dataclass(frozen=True, eq=False)
class Column:
    """As a formula in the same row refers to it, and as a whole."""

    own: Formula
    all: Formula


class Page:
    """`scale` is a small uncertainty of the results. The first `judged` of them are due a degree of equivalence."""

    def __init__(self, name: str, labs: list[str], judged: int, unit: str, scale: float) -> None:
        self.sheet = Sheet(name=name, frozen=(TOP, LEFT), widths={0: 7, 1: max(13, 3 + max(map(len, labs)))})
        self.labs, self.judged, self.unit, self.scale = labs, judged, unit, scale
        self.steps: list[tuple[Step, Kind]] = []
        self.next_single = self.next_column = LEFT
        positions = np.arange(1.0, len(labs) + 1)[:, None]
        self._add(Block(row=TOP, column=0, values=positions, kind="plain", pattern="0"), "No")
        self.number = Column(Formula("$A{row}", positions), Formula("No", positions))
        self.sheet.labels += [Label(TOP - 1, 0, "No", "header"), Label(TOP - 1, 1, "Laboratory", "corner")]
        self.sheet.labels += [Label(row, 1, lab, "name") for row, lab in enumerate(labs, TOP)]
        self.sheet.names["lab"] = f"'{name}'!$B${TOP + 1}:$B${TOP + len(labs)}"

    def pattern(self, measure: Measure) -> str:
        """Amounts show two digits more than the reports."""
        if measure != "amount":
            return _PATTERNS[measure]
        places = numbers.places(self.scale) + 2
        return ("0." + "0" * max(places, 0)).rstrip(".") if -4 < places < 12 else "0.00000000E+00"

    def agrees(self, found: Array, expected: Array, measure: Measure) -> bool:
        """To a hundred-millionth of an uncertainty, wherever a number is expected."""
        if measure == "dof":
            found, expected = 1 / found, 1 / expected
        size = {"amount": self.scale, "square": self.scale**2, "size": 0.0}.get(measure, 1.0)
        close = np.isclose(found, expected, rtol=1e-12 if measure == "amount" else 1e-9, atol=1e-8 * size)
        return bool(np.all(close | np.isnan(expected)))

    def single(
        self, step: Step, formula: Formula | None, expected: float | None = None, *, array: bool = False
    ) -> Formula:
        block, value = self._computed(STRIP, self.next_single, (1, 1), step, formula, expected)
        self.next_single += 1
        return Formula(step.name, value.reshape(()), self._place(replace(block, array=array), step))

    def setting(self, step: Step, value: float, allowed: tuple[float, float] | None = None) -> Formula:
        """A single input."""
        block = self._typed(STRIP, self.next_single, step, [value], allowed)
        self.next_single += 1
        return Formula(step.name, block.values.reshape(()), self._place(block, step))

    def column(
        self,
        step: Step,
        formula: Formula | None,
        expected: ArrayLike | None = None,
        *,
        array: bool = False,
        judged: bool = False,
    ) -> Column:
        """With `judged`, only for the results that are due a degree of equivalence."""
        block, value = self._computed(TOP, self.next_column, (len(self.labs), 1), step, formula, expected)
        shown = self.number.all.value <= self.judged if judged else None
        return self._column(replace(block, array=array, shown=shown), step, value)

    def inputs(self, step: Step, values: ArrayLike, allowed: tuple[float, float] | None = None) -> Column:
        block = self._typed(TOP, self.next_column, step, values, allowed)
        return self._column(block, step, block.values)

    def matrix(self, step: Step, blocks: list[Block]) -> None:
        """To the right of all else. The `blocks` lie on top of each other, and each shows a part."""
        left = max(self.next_column, self.next_single) + 1
        self.sheet.labels.append(Label(TOP - 3, left, step.meaning.partition(".")[0], "heading"))
        self.sheet.labels += [Label(TOP - 1, column, "", "header", lab) for column, lab in enumerate(self.labs, left)]
        for block in blocks:
            self._add(replace(block, column=left), step.name)
        self.steps.append((step, blocks[0].kind))
        self.next_column = left + len(self.labs)

    def _typed(self, row: int, column: int, step: Step, given: ArrayLike, allowed: tuple[float, float] | None) -> Block:
        values, pattern = _cells(given, step), self.pattern(step.measure)
        return Block(row=row, column=column, values=values, kind="input", pattern=pattern, allowed=allowed)

    def _computed(
        self,
        row: int,
        column: int,
        shape: tuple[int, int],
        step: Step,
        formula: Formula | None,
        expected: ArrayLike | None,
    ) -> tuple[Block, Array]:
        """The block has the analysis' numbers. Later formulas go on from those that a spreadsheet will compute."""
        found = None if formula is None else np.broadcast_to(formula.value, shape)
        values = found if expected is None else _cells(expected, step)
        assert values is not None
        block = Block(row=row, column=column, values=values, kind="fixed", pattern=self.pattern(step.measure))
        if formula is None or found is None or not self.agrees(found, values, step.measure):
            return block, values
        values = np.where(np.isnan(values), found, values)
        return replace(block, values=values, kind="live", formula=formula.text, held=formula.held), found

    def _column(self, block: Block, step: Step, value: Array) -> Column:
        held = self._place(block, step)
        self.next_column += 1
        return Column(Formula(letter(block.column) + "{row}", value, held), Formula(step.name, value, held))

    def _place(self, block: Block, step: Step) -> bool:
        """Returns whether it is fixed, or rests on what is."""
        square = f"({self.unit})²" if self.unit else ""
        unit = step.unit or {"amount": self.unit, "square": square}.get(step.measure, "")
        self.sheet.labels.append(Label(block.row - 1, block.column, step.symbol, "header", unit))
        self._add(replace(block, strong=step.name in _OUTCOMES), step.name)
        self.steps.append((step, block.kind))
        return block.held or block.kind == "fixed"

    def _add(self, block: Block, name: str) -> None:
        self.sheet.blocks.append(block)
        self.sheet.names[name] = f"'{self.sheet.name}'!{block.area()}"


def _cells(values: ArrayLike, step: Step) -> Array:
    cells = np.array(values, dtype=float).reshape(-1, 1)
    return np.minimum(cells, INFINITE) if step.measure == "dof" else cells
