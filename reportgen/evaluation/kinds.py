"""The part that each result plays: in the reference value or not, and due a degree of equivalence or not."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.definition.measurand import Measurand
from reportgen.errors import Problem, nearest, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.intake.records import Row

# The uses that enter the reference value, and those that are due a degree of equivalence.
CONTRIBUTING, JUDGED = ("", "reference"), ("", "equivalence")


def stated_for(names: Sequence[str], entries: Mapping[str, str]) -> str:
    """What a definition says under the nearest of a result's names."""
    return next((entries[name] for name in names if name in entries), "")


def alone(name: str, results: Iterable[str]) -> str:
    """What names this result and no other: LAB/ for the one without a label, where LAB would mean them all."""
    return name + "/" * any(other.startswith(f"{name}/") for other in results)


def with_use(result: LabResult, measurand: Measurand) -> LabResult:
    """The definition comes before the data. A limit, or a value without an uncertainty, can only inform."""
    use = stated_for(result.known_as, measurand.use) or result.use
    return replace(result, use="information" if result.limit or not result.u else use)


def stray_names(comparison: Comparison, measurand: Measurand, reduction: Reduction) -> Iterator[Problem]:
    """Names such as LAB/label that fit none of the results of a laboratory that has reported."""
    definition, results = comparison.definition, reduction.results
    known = [name for result in results for name in result.known_as]
    correlation = measurand.correlation
    matrix = correlation.labs if correlation else ()
    shared = [name for item in (correlation.components if correlation else ()) for name in item.labs]
    for path, names, parts in (
        (("reference", "exclude"), measurand.reference.exclude, reduction.parts),
        (("use",), measurand.use, reduction.parts),
        (("correlation",), (*matrix, *shared), ()),
    ):
        for name in names:
            if name not in (*known, *parts) and (lab := definition.author(name)) in known:
                mend = nearest(name, [other for other in (*known, *parts) if definition.author(other) == lab])
                if any("standard" in row for result in results for row in result.rows):
                    mend += " To leave a standard out altogether, name it under 'drop'."
                yield Problem(
                    comparison.place(measurand, *path), f"{lab} has no result '{name}' for {measurand.id}.", mend
                )
    for name in matrix:
        if name in known and all(name != result.lab for result in results):
            own = ", ".join(result.lab for result in results if name in result.known_as)
            message = f"The matrix must name each result of {name} as it is printed."
            yield Problem(comparison.place(measurand, "correlation"), message, f"Write: {own}.")


def counted_twice(measurand: Measurand, included: Sequence[LabResult]) -> Iterator[Problem]:
    by_lab: dict[str, list[LabResult]] = {}
    for result in included:
        by_lab.setdefault(result.known_as[-1], []).append(result)
    matrix = measurand.correlation.labs if measurand.correlation else ()
    for lab, own in by_lab.items():
        if own[1:] and not all(result.errors.components.parts or result.lab in matrix for result in own):
            message = f"{lab} has {len(own)} results in the reference value of {measurand.id}, taken as independent."
            mend = "Give all but one the use 'equivalence' or 'information', or declare their 'correlation'."
            yield Problem(own[1].rows[0].place, message, mend, lab)


def drop_reason(measurand: Measurand, row: Row) -> str:
    """Why the row's standard is dropped, if it is."""
    standard = row.cells.get("standard")
    return stated_for((f"{row.text('lab')}/{standard}", str(standard)), measurand.drop) if standard else ""


def without_dropped(comparison: Comparison, measurand: Measurand) -> Comparison:
    """The comparison without the rows of dropped standards, also among those that are converted."""
    if not measurand.drop:
        return comparison
    ids = [measurand.id, *([measurand.convert.source] if measurand.convert else [])]
    rows = [row for name in ids for row in comparison.series[name]]
    known = {name for row in rows for name in (row.text("standard"), f"{row.text('lab')}/{row.text('standard')}")}
    known |= {item.id for item in comparison.definition.standards}
    raise_if_any(
        Problem(
            comparison.place(measurand, "drop"), f"The data have no standard '{name}'.", nearest(name, sorted(known))
        )
        for name in measurand.drop
        if rows and name not in known
    )
    kept = {name: tuple(row for row in comparison.series[name] if not drop_reason(measurand, row)) for name in ids}
    return replace(comparison, series={**comparison.series, **kept})
