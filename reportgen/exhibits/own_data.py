"""One laboratory's data as they were read. Nothing here is computed from, or depends on, another's values."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from reportgen.errors import Place
from reportgen.evaluation.reduction import LabResult
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import amount
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import Number, ReportedBudget, Row

# Cells that the pilot fills in another laboratory's row, and those that say which reading they belong to.
_PILOTS = ("pilot_value", "u_pilot")
# What the pilot finds for a laboratory's sample would tell it its deviation, whichever file holds it.
_WITHHELD = {"individual": ("reference", "u_reference"), "reference-function": ("response", "u_response")}
_READING = ("lab", "standard", "loop", "date")


@dataclass(frozen=True)
class Extract:
    """What one file or sheet holds. Its table has no caption, so that it is never filed beside other people's."""

    title: str
    source: str
    table: Table


def own_rows(rows: Sequence[Row], lab: str, pilot: str) -> list[Row]:
    """What a laboratory itself measured. The pilot's values of its standards are the pilot's data."""
    own = []
    for row in rows:
        by_pilot = "phase" in row and row.text("phase").casefold() == "pilot"
        if lab == (pilot if by_pilot else row.text("lab")):
            kept = [key for key in row.cells if lab == pilot or key not in _PILOTS]
        elif lab == pilot and any(key in row for key in _PILOTS):
            kept = [key for key in row.cells if key in _READING + _PILOTS]
        else:
            continue
        own.append(Row(row.place, {key: row.cells[key] for key in kept}))
    return own


def series_extracts(subjects: Sequence[Subject], lab: str) -> list[Extract]:
    """A table for each measurand and file. Single rows of one file are gathered into one table."""
    extracts = [extract for subject in subjects for extract in _series(subject, lab)]
    gathered = []
    for (single, *_), group in groupby(extracts, lambda e: (len(e.table.rows) == 1, e.source, e.table.columns)):
        run = list(group)
        gathered += [_gathered(run)] if single and len(run) > 1 else run
    return gathered


def _gathered(run: Sequence[Extract]) -> Extract:
    table = run[0].table
    rows = tuple((item.title, *item.table.rows[0]) for item in run)
    table = replace(table, columns=(Column("Measurand", "left"), *table.columns), rows=rows)
    return Extract(f"{run[0].title} to {run[-1].title}" if len(run) > 2 else "Results", run[0].source, table)


def _series(subject: Subject, lab: str) -> Iterator[Extract]:
    x = subject.x if scheme_of(subject.definition).rows_are_results else "y"
    for source, group in groupby(own_rows(subject.rows, lab, subject.definition.pilot), lambda row: _file(row.place)):
        withheld = _WITHHELD.get(subject.measurand.reference.method, ())
        rows = [Row(row.place, {key: cell for key, cell in row.cells.items() if key not in withheld}) for row in group]
        if all(row.text("lab") == lab for row in rows):
            rows = [Row(row.place, {key: cell for key, cell in row.cells.items() if key != "lab"}) for row in rows]
        # The headers tell results from readings by these rows alone.
        own = {lab: LabResult(lab=lab, value=0.0, u=0.0, rows=tuple(rows))}
        alone = replace(subject, results=replace(subject.results, results=own, unjudged={}), x=x)
        table = rows_table(alone, rows, f"own-{subject.slug}")
        body = tuple((str(row.place.line or ""), *cells) for row, cells in zip(rows, table.rows, strict=True))
        columns = (Column(_row_word(rows[0].place)), *table.columns)
        yield Extract(subject.title, source, replace(table, columns=columns, rows=body))


def budget_extract(subject: Subject, budget: ReportedBudget) -> Extract:
    """The lines and totals as stated, with nothing recomputed."""
    rows = tuple(
        (
            str(line.place.line or ""),
            line.quantity,
            line.estimate,
            *map(_stated, (line.u, line.half_width)),
            line.unit,
            line.distribution,
            line.type or "",
            *map(_stated, (line.sensitivity, line.contribution, line.dof)),
        )
        for line in budget.lines
    )
    columns = (
        Column(_row_word(budget.place)),
        *(Column(text, "left") for text in ("Quantity", "Estimate")),
        *(Column(text) for text in (Math("u(x_i)"), "Half-width")),
        *(Column(text, "left") for text in ("Unit", "Distribution", "Type")),
        Column(Math("c_i")),
        subject.as_reported.column("u_i(y)"),
        Column(Math(r"\nu_i")),
    )
    totals = (("value", budget.value, budget.unit), ("combined standard uncertainty", budget.u, budget.unit))
    notes: tuple[Text, ...] = tuple(
        (f"Stated {name}: ", amount(_stated(number), unit), ".")
        for name, number, unit in (*totals, ("degrees of freedom", budget.dof, ""))
        if number
    )
    table = without_empty_columns(Table(name=f"own-budget-{subject.slug}", columns=columns, rows=rows, notes=notes))
    return Extract(f"Uncertainty budget: {subject.title}", _file(budget.place), table)


def _stated(number: Number | None) -> str:
    return numbers.reported(number) if number else ""


def _file(place: Place) -> str:
    return str(Place(place.file, sheet=place.sheet))


def _row_word(place: Place) -> str:
    return "Line" if place.sheet is None else "Row"
