"""Each row as its laboratory's result, with the uncertainty of transfer added."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from reportgen.analysis.complex_plane import Point
from reportgen.analysis.error_model import error
from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.kinds import stated_for
from reportgen.evaluation.reduction import LabResult, Reduction, Solver
from reportgen.intake.headers import key
from reportgen.intake.records import Row
from reportgen.intake.synonyms import SYNONYMS
from reportgen.schemes.results import solvers
from reportgen.schemes.results.rows import PILOTS, keys_of, label_of

_SHOWN = 6


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    rows, reference = comparison.series[measurand.id], measurand.reference
    raise_if_any([*_unsuitable(comparison, measurand), *_problems(rows, simulated=comparison.simulated)])
    named, warnings = dict(zip(keys_of(rows), rows, strict=True)), list[Problem]()
    awaited = {}
    if pilots := PILOTS.get(reference.method):
        awaited = {name: row for name, row in named.items() if pilots[0].name not in row}
        for name, row in awaited.items():
            message = (
                f"The result of {name} for {measurand.id} is not evaluated: the pilot's {pilots[0].name} is missing."
            )
            mend = f"Give {pilots[0].name} and {pilots[1].name}, in its row or in a table of the pilot's own."
            warnings.append(Problem(row.place, message, mend))
    elif not reference.as_published:  # Published degrees of equivalence have had their standards taken out already.
        warnings += _mixed_standards(rows)
    results = tuple(_result(name, row, measurand) for name, row in named.items() if name not in awaited)
    return Reduction(
        results=results,
        solver=_solver(named, measurand),
        unfinished=tuple(row.text("lab") for row in awaited.values()),
        parts=tuple(awaited),
        warnings=(*warnings, *_only_informative(results, measurand)),
    )


def _transfer(row: Row, measurand: Measurand) -> float:
    """It shrinks with the root of the standard's visits."""
    return float(measurand.transfer or 0) / math.sqrt(row.value("visits", 1))


def _result(name: str, row: Row, measurand: Measurand) -> LabResult:
    """The reported result, with the uncertainty of transfer. For a complex one, that of its magnitude."""
    if measurand.complex:
        point = Point.of(solvers.complex_value(row, 0.0))
        value, u = abs(point.value), point.u_magnitude
    else:
        value, u = row.value("value"), row.value("u", 0.0)
    reported = error("reported", u, row.value("dof", math.inf)).at(value)
    result = LabResult.of(
        name,
        reported + error("transfer", _transfer(row, measurand) if u and not row.limit else 0.0),
        [row],
        own=["reported"],
        noise=row.value("u_a", 0.0),
        date=row.date() if "date" in row else None,
    )
    lab, use = row.text("lab"), row.cells.get("use")
    names = (f"{lab}/{label_of(row)}", lab)
    return replace(result, names=names, use=use if isinstance(use, str) else "")


def _solver(rows: Mapping[str, Row], measurand: Measurand) -> Solver | None:
    reference = measurand.reference
    if measurand.complex:
        values = {name: solvers.complex_value(row, _transfer(row, measurand)) for name, row in rows.items()}
        return partial(solvers.in_the_plane, values, reference.method)
    if reference.method == "individual":
        return partial(solvers.individually, solvers.pilots_values(rows, "reference"))
    if reference.method == "reference-function":
        return partial(solvers.by_function, solvers.pilots_values(rows, "response"), reference.degree)
    return None


def _unsuitable(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    if not measurand.complex:
        return
    if (method := measurand.reference.method) not in ("weighted-mean", "gls", "mean"):
        message = f"The method '{method}' has no meaning for complex results."
        yield Problem(comparison.place(measurand, "reference"), message, "Use 'weighted-mean' or 'mean'.")
    if measurand.correlation:
        message = "A correlation between laboratories cannot be declared for complex results."
        yield Problem(
            comparison.place(measurand, "correlation"), message, "Remove it, or exclude the dependent results."
        )
    if measurand.unit.startswith("dB"):
        message = "Decibels have no real and imaginary parts."
        yield Problem(comparison.place(measurand, "unit"), message, "Give linear values, with the unit 1.")


def _problems(rows: Sequence[Row], *, simulated: bool) -> Iterator[Problem]:
    first: dict[str, Row] = {}
    for name, row in zip(keys_of(rows), rows, strict=True):
        lab = row.text("lab")
        if first.setdefault(name, row) is not row:
            message = f"{name} is given twice (first in {first[name].place})."
            mend = "Keep one result for each laboratory, or tell them apart in a column 'label'."
            if simulated and row.place.file != first[name].place.file:
                mend = "Delete the simulated file."
            yield Problem(row.place, message, mend, lab)
        if (visits := row.value("visits", 1)) < 1 or visits % 1:
            yield Problem(row.place.at("visits"), f"{visits:g} is not a number of visits.", "Write 1, 2, 3, …", lab)


def _only_informative(results: Sequence[LabResult], measurand: Measurand) -> Iterator[Problem]:
    for result in results:
        if (result.limit or not result.u) and (
            stated_for(result.known_as, measurand.use) or result.use
        ) != "information":
            why = "is a limit" if result.limit else "has no uncertainty"
            message = f"The result of {result.lab} for {measurand.id} {why}, so it is for information only."
            mend = "To confirm that, give it the use 'information'." + " Or give its uncertainty." * (not result.limit)
            yield Problem(result.rows[0].place, message, mend, result.known_as[-1])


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
            "To solve for all the standards together, use 'scheme: adjustment'. "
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
