"""Each row as its laboratory's result, with the uncertainty of transfer added."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from reportgen.analysis.error_model import error
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.intake.headers import key
from reportgen.intake.records import Column, Row
from reportgen.intake.synonyms import SYNONYMS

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
_SHOWN = 6


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    rows = comparison.series[measurand.id]
    raise_if_any(_problems(rows, simulated=comparison.simulated))
    # Published degrees of equivalence have had their standards taken out already.
    warnings = () if measurand.reference.as_published else tuple(_mixed_standards(rows))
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


def _mixed_standards(rows: Sequence[Row]) -> Iterator[Problem]:
    """Results that are compared as they stand, although they are of different travelling standards or loops."""
    standards, loops = (_named(rows, column) for column in ("standard", "loop"))
    kinds = {"travelling standards": standards, "loops": loops}
    mixed = [
        f"{kind} ({', '.join(list(names)[:_SHOWN])}{', …' * (len(names) > _SHOWN)})"
        for kind, names in kinds.items()
        if len(names) > 1
    ]
    if mixed:
        scheme = "star" if len(standards) == len(rows) and len(loops) < 2 else "circulation"
        message = f"The results are of different {' and '.join(mixed)}, but are compared as if they were of one."
        mend = (
            f"To set each against the pilot's readings of the same standard, use 'scheme: {scheme}' in a definition. "
            "If the values are on a common scale already, remove the column."
        )
        second = list((standards if len(standards) > 1 else loops).values())[1]
        yield Problem(second.place, message, mend)


def _named(rows: Sequence[Row], column: str) -> dict[str, Row]:
    """Each name in a column that the scheme does not read, with its first row. Case and spaces do not count."""
    titles, found = {key(title) for title in (column, *SYNONYMS[column])}, dict[str, tuple[str, Row]]()
    for row in rows:
        stated = [row.text(column)] if column in row else [text for t, text in row.extra.items() if key(t) in titles]
        for name in filter(None, stated[:1]):
            found.setdefault("".join(name.casefold().split()), (name, row))
    return dict(found.values())
