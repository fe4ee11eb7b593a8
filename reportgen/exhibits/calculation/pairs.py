"""A measurand's sheet of pairs: a matrix for each quantity, one below the other, under one frozen header."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from reportgen.analysis.records import Array, Pairs
from reportgen.exhibits.calculation import formula as f
from reportgen.exhibits.calculation.degrees import Compared
from reportgen.exhibits.calculation.formula import Formula, sqrt
from reportgen.exhibits.calculation.page import Column, Measure, Page
from reportgen.exhibits.calculation.sheet import Block, Label, Sheet

_TOP = 3


def pairs_sheet(name: str, page: Page, compared: Compared, pairs: Pairs, *, whole: bool) -> Sheet:
    """Unless it is to be `whole`, it has one laboratory, which the reader chooses, against all. That needs formulas."""
    matrices = _Matrices(name, page, compared, pairs, whole=True)
    if matrices.fixed and compared.u:
        return _Matrices(name, page, replace(compared, u=None), pairs, whole=True).sheet
    return matrices.sheet if whole or matrices.fixed else _Matrices(name, page, compared, pairs, whole=False).sheet


class _Matrices:
    def __init__(self, name: str, page: Page, compared: Compared, pairs: Pairs, *, whole: bool) -> None:
        self.page, self.whole, self.fixed, count = page, whole, False, page.judged
        self.sheet = sheet = Sheet(name=name, names=page.sheet.names, widths=page.sheet.widths)
        positions = np.arange(1.0, count + 1)[:, None]
        self.i, self.j = Formula("$A{row}", positions), Formula(f"{{column}}${_TOP + 1}", positions.T)
        self.j = self.j if whole else replace(self.j, value=np.ones((1, 1)))
        numbers = Block(row=_TOP, column=2, values=self.j.value, kind="plain", pattern="0")
        sheet.blocks.append(numbers if whole else replace(numbers, kind="input", allowed=(1, count)))
        sheet.labels += [Label(_TOP, 1, "No of j", "name"), Label(_TOP + 1, 0, "No", "header")]
        sheet.labels.append(Label(_TOP + 1, 1, "Laboratory i", "corner"))
        if whole:
            sheet.labels += [Label(_TOP + 1, n, "", "header", lab) for n, lab in enumerate(page.labs[:count], 2)]
        else:
            sheet.labels.append(Label(_TOP + 1, 2, page.labs[0], "header", formula=f"INDEX(lab,C{_TOP + 1})"))
            sheet.labels.append(Label(_TOP, 3, "Type the number of the laboratory that all are to be compared with."))
        sheet.frozen, self.row = (_TOP + 2, 2), _TOP + 2
        order = [pairs.labs.index(lab) for lab in page.labs[:count]]
        D, U = (matrix[np.ix_(order, order)] for matrix in (pairs.D, pairs.U))
        self._deviations(compared, D)
        self._uncertainties(compared, U)

    def _both(self, column: Column) -> tuple[Formula, Formula]:
        return f.index(column.all, self.i), f.index(column.all, self.j)

    def _deviations(self, compared: Compared, D: Array) -> None:
        difference, rule = None, "D_ij"
        if compared.values:
            (a, b), name = self._both(compared.values), compared.values.all.text
            difference, rule = a - b, f"D_ij = {name}_i − {name}_j"
            if compared.imaginary:
                c, d = self._both(compared.imaginary)
                difference, rule = sqrt(difference**2 + (c - d) ** 2), "D_ij = |x_i − x_j|"
        self._matrix(rule, difference, D, "amount")

    def _uncertainties(self, compared: Compared, U: Array) -> None:
        if compared.u is None or compared.coverage is None:
            self._matrix("U_ij", None, U, "amount")
            return
        (a, b), k, V, tau = self._both(compared.u), compared.coverage, compared.V, compared.tau
        variance = a**2 + b**2 + (2 * tau**2 if tau else 0)
        variance = f.larger(0, variance - 2 * f.index(V, self.i, self.j)) if V else variance
        rule = "u_i² + u_j²" if compared.u.all.text == "u" else "u²(D_i) + u²(D_j)"
        rule += " + 2τ²" * bool(tau) + " − 2V_ij" * bool(V)
        if compared.nu:
            first, second = self._both(compared.nu)
            dof = f.larger(1, variance**2 / (a**4 / first + b**4 / second))
            nu = self._matrix("ν_ij, by the Welch–Satterthwaite formula", dof, None, "dof")
            k = f.coverage_factor(k, nu)
        factor = "t(P, ν_ij)" if compared.nu else "k"
        self._matrix(f"U_ij = {factor}·√({rule})", k * sqrt(variance), U, "amount")

    def _matrix(self, title: str, formula: Formula | None, expected: Array | None, measure: Measure) -> Formula:
        """Returns how the next matrix refers to its cells."""
        page, sheet, top = self.page, self.sheet, self.row + 1
        same = self.i.value == self.j.value
        if expected is not None:
            expected = np.where(same, np.nan, expected[:, : same.shape[1]])
            formula = formula if formula and page.agrees(formula.value, expected, measure) else None
        values = np.where(same, np.nan, formula.value) if formula and expected is None else expected
        assert values is not None
        block = Block(row=top, column=2, values=values, kind="fixed", pattern=page.pattern(measure), shown=~same)
        if formula is None:
            self.fixed, title = True, title.partition(" ")[0] + ", fixed"
        elif self.whole:
            block = replace(block, kind="live", formula=formula.text, held=formula.held)
        else:
            text = f.where(self.i.equals(self.j), f.EMPTY, formula).text
            block = replace(block, kind="live", formula=text, held=formula.held, shown=None)
        sheet.labels.append(Label(self.row, 1, title, "symbol", page.unit * (measure == "amount")))
        sheet.labels += [Label(row, 1, lab, "name") for row, lab in enumerate(page.labs[: page.judged], top)]
        sheet.blocks += [block, Block(row=top, column=0, values=self.i.value, kind="plain", pattern="0")]
        self.row = top + page.judged + 1
        return Formula("{column}{above}", values, block.held)
