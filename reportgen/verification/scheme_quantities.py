"""What a scheme works out on the way to a result, under the names that it has in results.json."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from reportgen.errors import nearest
from reportgen.evaluation.budgets import recompute
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.origins import COUNTED
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.reduction import Exported
from reportgen.evaluation.scheme import Scheme
from reportgen.intake.grid import CellError
from reportgen.intake.records import Number
from reportgen.verification.records import Recomputed, recomputed


def scheme_quantities(scheme: Scheme, results: MeasurandResults, lab: str, standard: str) -> dict[str, Recomputed]:
    """Those of the whole measurand, of a laboratory, of a standard, or of a standard's visit to a laboratory."""
    exported = results.detail.export() if isinstance(results.detail, Exported) else {}
    numbers = {name: x for name, x in _part(exported, lab, standard).items() if isinstance(x, int | float)}
    cells: set[float] = set()
    if numbers.keys() & scheme.supplied:
        rows = (row for result in results.results.values() for row in result.rows)
        cells = {cell.value for row in rows for cell in row.cells.values() if isinstance(cell, Number)}
    origins = dict.fromkeys(COUNTED, results.origins[standard]) if standard and standard in results.origins else {}
    return {
        name: recomputed(x, given=name in scheme.supplied and x in cells, origin=origins.get(name, Decimal(0)))
        for name, x in numbers.items()
    }


def _part(exported: Mapping[str, Any], lab: str, standard: str) -> Mapping[str, Any]:
    if not standard:
        return {name: x.get(lab) for name, x in exported.items() if isinstance(x, dict)} if lab else exported
    standards: dict[str, dict[str, Any]] = exported.get("standards", {})
    if standard not in standards:
        mend = nearest(standard, standards) or "Leave 'standard' empty."
        raise CellError(f"There are no results for a standard '{standard}'.", mend)
    if not lab:
        return standards[standard]
    if "visits" not in exported:
        raise CellError("In this scheme a standard's numbers belong to no one laboratory.", "Leave 'lab' empty.")
    visits: list[dict[str, Any]] = [v for v in exported["visits"] if (v["lab"], v["standard"]) == (lab, standard)]
    if len(visits) != 1:
        raise CellError(f"{standard} has {len(visits)} visits to {lab}.", "Only a single visit can be verified.")
    return visits[0]


def budget_quantities(comparison: Comparison, measurand: str, lab: str) -> dict[str, float]:
    """The totals of a laboratory's uncertainty budget, from its lines."""
    budgets = [budget for budget in comparison.budgets.get(measurand, ()) if budget.lab == lab]
    if len(budgets) != 1:
        raise CellError(f"{lab} has {len(budgets)} budgets for {measurand}.", "Name just one under 'budgets'.")
    total = recompute(budgets[0])
    return {"u_budget": total.u, "dof_budget": total.dof}
