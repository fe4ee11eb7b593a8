"""Spreadsheet formulas that know their own value, so that each can be held against the analysis before it is written.

A column has the shape (n, 1) and a row (1, n), so numpy broadcasts as an array formula does. NaN is an empty cell.

>>> x = Formula("x", np.array([[3.0], [4.0]]))
>>> length = 1 / sqrt(sumproduct((x - 0) ** 2))
>>> length.text, float(length.value)
('1/SQRT(SUMPRODUCT(x^2))', 0.2)
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import reduce
from typing import Any

import numpy as np

from reportgen.analysis.records import Array

# Stands for infinite degrees of freedom, and is shown as ∞.
INFINITE = 1e30

_OPERATORS: dict[str, tuple[int, Callable[[Any, Any], Any]]] = {
    "=": (0, operator.eq),
    ">": (0, operator.gt),
    "<=": (0, operator.le),
    "+": (1, operator.add),
    "-": (1, operator.sub),
    "*": (2, operator.mul),
    "/": (2, operator.truediv),
    "^": (3, operator.pow),
}


@dataclass(frozen=True, eq=False)
class Formula:
    """In `text`, {row} and {column} are those of the cell that it is written in.

    It is `held` if it rests on a fixed cell. `binding` is the precedence of its last operator.
    """

    text: str
    value: Array
    held: bool = False
    binding: int = 4

    def __add__(self, other: Operand) -> Formula:
        return self if other == 0 else binary(self, "+", other)

    def __sub__(self, other: Operand) -> Formula:
        return self if other == 0 else binary(self, "-", other)

    def __rsub__(self, other: float) -> Formula:
        return binary(other, "-", self)

    def __radd__(self, other: float) -> Formula:
        return binary(other, "+", self)

    def __mul__(self, other: Operand) -> Formula:
        return binary(self, "*", other)

    def __rmul__(self, other: float) -> Formula:
        return self if other == 1 else binary(other, "*", self)

    def __truediv__(self, other: Operand) -> Formula:
        return binary(self, "/", other)

    def __rtruediv__(self, other: float) -> Formula:
        return binary(other, "/", self)

    def __pow__(self, other: Operand) -> Formula:
        return binary(self, "^", other)

    def __gt__(self, other: Operand) -> Formula:
        return binary(self, ">", other)

    def __le__(self, other: Operand) -> Formula:
        return binary(self, "<=", other)

    def equals(self, other: Operand) -> Formula:
        return binary(self, "=", other)


Operand = Formula | float
EMPTY = Formula('""', np.array(np.nan))
PI = Formula("PI()", np.array(np.pi))


def _formula(operand: Operand) -> Formula:
    return operand if isinstance(operand, Formula) else Formula(f"{operand:.15G}", np.array(float(operand)))


def binary(left: Operand, sign: str, right: Operand) -> Formula:
    (binding, function), a, b = _OPERATORS[sign], _formula(left), _formula(right)
    first = f"({a.text})" if a.binding < binding else a.text
    second = f"({b.text})" if b.binding <= binding else b.text
    return replace(call("", function, a, b), text=first + sign + second, binding=binding)


def call(name: str, function: Callable[..., Any], *operands: Operand) -> Formula:
    """The spreadsheet's function `name`, which `function` computes."""
    parts = [_formula(operand) for operand in operands]
    with np.errstate(all="ignore"):
        value = np.asarray(function(*(part.value for part in parts)), dtype=float)
    return Formula(f"{name}({','.join(part.text for part in parts)})", value, any(part.held for part in parts))


def sqrt(a: Operand) -> Formula:
    return call("SQRT", np.sqrt, a)


def absolute(a: Formula) -> Formula:
    return call("ABS", np.abs, a)


def larger(a: Operand, b: Operand) -> Formula:
    return call("MAX", np.maximum, a, b)


def where(condition: Formula, then: Operand, otherwise: Operand | None = None) -> Formula:
    """With no `otherwise`, it selects the cells for `median`, `average`, `least` or `variance`."""
    if otherwise is None:
        return call("IF", lambda test, a: np.where(test, a, np.nan), condition, then)
    return call("IF", np.where, condition, then, otherwise)


def total(a: Formula) -> Formula:
    return call("SUM", np.sum, a)


def sumproduct(*factors: Formula) -> Formula:
    return call("SUMPRODUCT", lambda *values: np.sum(reduce(operator.mul, values)), *factors)


def median(a: Formula) -> Formula:
    return call("MEDIAN", np.nanmedian, a)


def average(a: Formula) -> Formula:
    return call("AVERAGE", np.nanmean, a)


def least(a: Formula) -> Formula:
    return call("MIN", np.nanmin, a)


def variance(a: Formula) -> Formula:
    return call("VAR", lambda values: np.nanvar(values, ddof=1), a)


def transposed(a: Formula) -> Formula:
    return call("TRANSPOSE", np.transpose, a)


def inverse(a: Formula) -> Formula:
    return call("MINVERSE", np.linalg.inv, a)


def product(a: Formula, b: Formula) -> Formula:
    return call("MMULT", np.matmul, a, b)


def index(a: Formula, *positions: Formula) -> Formula:
    """The cell of a column, or of a matrix, at positions that count from one."""

    def cell(values: Array, row: Array, column: Array | int = 1) -> Any:
        return values[row.astype(int) - 1, np.asarray(column, dtype=int) - 1]

    return call("INDEX", cell, a, *positions)


def coverage_factor(probability: Formula, dof: Formula) -> Formula:
    """Student's t. T.INV would round the degrees of freedom down, so it comes from the beta distribution, or for
    very many from the normal one (Abramowitz and Stegun, 26.7.1 and 26.7.5)."""
    from scipy.special import betaincinv, ndtri

    z = call("NORMSINV", ndtri, (1 + probability) / 2)
    beta = call("BETAINV", lambda p, a, b: betaincinv(np.minimum(a, 1e6), b, p), 1 - probability, dof / 2, 0.5)
    return where(dof > 1e5, z * (1 + (z**2 + 1) / (4 * dof)), sqrt(dof * (1 / beta - 1)))
