"""The errors of each row: type A and transfer are new in each, and type B is one error in all of a laboratory's."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from reportgen.analysis.correlation import from_matrix
from reportgen.analysis.error_model import ZERO, Uncertain, correlated_errors, error
from reportgen.analysis.records import Result
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Problem, collecting, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.measurand import located
from reportgen.intake.records import Row

TYPE_A, TYPE_B, TRANSFER = "type A", "type B", "transfer"
_ROUNDING = 1e-9


def errors_of(comparison: Comparison, measurand: Measurand, rows: Sequence[Row]) -> list[tuple[Uncertain, Uncertain]]:
    """For each row, the errors that are new in it and those that it shares."""
    problems, parts = list[Problem](), []
    for row in rows:
        with collecting(problems):
            parts.append(_parts(row, measurand))
    raise_if_any(problems)
    dofs: dict[str, float] = {}
    for row, (_, u_b, dof) in zip(rows, parts, strict=True):
        if u_b:
            dofs[row.text("lab")] = min(dof, dofs.get(row.text("lab"), math.inf))
    biases, components = _biases(comparison, measurand, dofs, {row.text("lab") for row in rows}), dict[str, Uncertain]()
    for item in measurand.correlation.components if measurand.correlation else ():
        for lab in item.labs:
            components[lab] = components.get(lab, ZERO) + error(
                item.name, float(item.u), source=("component", item.name)
            )
    return [
        (
            error(TYPE_A, u_a, dof) + error(TRANSFER, float(measurand.transfer or 0)),
            biases.get(row.text("lab"), ZERO) * u_b + components.get(row.text("lab"), ZERO),
        )
        for row, (u_a, u_b, dof) in zip(rows, parts, strict=True)
    ]


def _parts(row: Row, measurand: Measurand) -> tuple[float, float, float]:
    """u_a and u_b, less any declared components, with degrees of freedom that give their sum the stated ones."""
    lab, u = row.text("lab"), row.value("u")
    if "u_a" in row or "u_b" in row:
        stated = max(row.value("u_a", 0.0), row.value("u_b", 0.0))
        if stated > u * (1 + _ROUNDING) and not ("u_a" in row and "u_b" in row):
            raise InputError(Problem(row.place, "A part of the uncertainty exceeds the whole.", "Correct it.", lab))
        rest = math.sqrt(max(u**2 - stated**2, 0.0))
        a, b = row.value("u_a", rest) ** 2, row.value("u_b", rest) ** 2
    else:
        a, b = u**2 * (1 - measurand.recurring), u**2 * measurand.recurring
    declared = measurand.correlation.components if measurand.correlation else ()
    shared, whole = sum(float(item.u) ** 2 for item in declared if lab in item.labs and not item.added), a + b
    if shared > (b if "u_a" in row or "u_b" in row else whole) * (1 + _ROUNDING):
        message = f"The shared components of {lab} come to {math.sqrt(shared):.4g}, more than this row has room for."
        mend = "They are part of its type B uncertainty. If that does not include them, say 'added: true'."
        raise InputError(Problem(row.place, message, mend, lab))
    a, b = max(a - max(shared - b, 0.0), 0.0), max(b - shared, 0.0)
    if a <= _ROUNDING * whole and not measurand.transfer:
        mend = "Give u_a, declare a 'transfer', or lower 'recurring'."
        raise InputError(Problem(row.place, "No part of this uncertainty is new in this row.", mend, lab))
    dof = row.value("dof", math.inf)
    return math.sqrt(a), math.sqrt(b), max(dof * (a**2 + b**2) / whole**2, min(dof / 2, 1.0)) if a + b else math.inf


def _biases(
    comparison: Comparison, measurand: Measurand, dofs: dict[str, float], labs: set[str]
) -> dict[str, Uncertain]:
    """Each laboratory's type B error, of unit variance. A declared matrix correlates these."""
    biases = {lab: error(TYPE_B, 1.0, dof) for lab, dof in dofs.items()}
    if not (declared := measurand.correlation) or not declared.matrix:
        return biases
    place = comparison.place(measurand, "correlation")
    if lacking := [lab for lab in declared.labs if lab in labs and lab not in dofs]:
        message = f"The matrix correlates type B errors, and {', '.join(lacking)} state none for {measurand.id}."
        raise InputError(Problem(place, message, "Give u_b, or declare what share of u is 'recurring'."))
    with located(place, measurand.id):
        matrix = from_matrix([Result(lab, 0, 1) for lab in declared.labs], declared.labs, np.array(declared.matrix))
    each = [dofs.get(lab, math.inf) for lab in declared.labs]
    return biases | dict(zip(declared.labs, correlated_errors(TYPE_B, [1.0] * len(each), each, matrix), strict=True))
