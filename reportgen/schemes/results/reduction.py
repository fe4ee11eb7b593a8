"""Each row as its laboratory's result, with the uncertainty of transfer added."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from reportgen.analysis.error_model import error
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.intake.records import Column, Row
from reportgen.schemes.results.mixed_standards import mixed_standards

COLUMNS = (
    Column("lab", "text", required=True),
    Column("value", "number", required=True),
    Column("u", "uncertainty", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("dof", "dof"),
    Column("date", "date"),
    Column("visits", "number", unit="1"),
)


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    rows = comparison.series[measurand.id]
    raise_if_any(_problems(rows, simulated=comparison.simulated))
    # Published degrees of equivalence have had their standards taken out already.
    warnings = () if measurand.reference.as_published else tuple(mixed_standards(rows))
    return Reduction(results=tuple(_result(row, float(measurand.transfer or 0)) for row in rows), warnings=warnings)


def _result(row: Row, transfer: float) -> LabResult:
    """The reported result. Its transfer uncertainty shrinks with the root of the standard's visits."""
    reported = error("reported", row.value("u"), row.value("dof", math.inf)).at(row.value("value"))
    return LabResult.of(
        row.text("lab"),
        reported + error("transfer", transfer / math.sqrt(row.value("visits", 1))),
        [row],
        own=["reported"],
        noise=row.value("u_a", 0.0),
        date=row.date() if "date" in row else None,
    )


def _problems(rows: Sequence[Row], *, simulated: bool) -> Iterator[Problem]:
    first: dict[str, Row] = {}
    for row in rows:
        lab = row.text("lab")
        if first.setdefault(lab, row) is not row:
            message = f"{lab} is given twice (first in {first[lab].place})."
            mend = "Keep one result for each laboratory."
            if simulated and row.place.file != first[lab].place.file:
                mend = "Delete the simulated file."
            yield Problem(row.place, message, mend, lab)
        if (visits := row.value("visits", 1)) < 1 or visits % 1:
            yield Problem(row.place.at("visits"), f"{visits:g} is not a number of visits.", "Write 1, 2, 3, …", lab)
