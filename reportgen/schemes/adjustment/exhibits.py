"""The exhibits of an adjustment: who measured what, each standard's reference value, and each row's deviation."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

from reportgen.evaluation.kinds import drop_reason
from reportgen.evaluation.relative import SIZE
from reportgen.exhibits import numbers
from reportgen.exhibits.differences import Difference, by_laboratory, has_bars
from reportgen.exhibits.equivalence import level
from reportgen.exhibits.figure import Figure, Layer, Line, Panel, Points
from reportgen.exhibits.quantities import header
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.schemes.adjustment.records import Adjustment, Visit
from reportgen.schemes.adjustment.routes import grid
from reportgen.schemes.shared import readings

# With more drifting standards than this, their table must do.
_MOST_PANELS = 12


def _detail(subject: Subject) -> Adjustment:
    detail = subject.results.detail
    return detail if isinstance(detail, Adjustment) else Adjustment(pieces=(), visits=(), incomplete=(), fraction=1.0)


def differences(subject: Subject) -> Iterator[Difference]:
    for visit in _detail(subject).visits:
        row = visit.row
        yield Difference(
            lab=row.text("lab"),
            standard=row.text("standard"),
            when=row.date().isoformat() if "date" in row else "",
            value=visit.deviation,
            U=visit.U,
            open=not visit.fitted,
        )


def blind_values(subject: Subject) -> Iterator[Difference]:
    """The adjusted values hold everyone's results, so a deviation from them is not blind."""
    for item, visit in zip(differences(subject), _detail(subject).visits, strict=True):
        row = visit.row
        if SIZE in row:  # The periods between steps have each their own divisor.
            first = next(piece.size for piece in _detail(subject).pieces if piece.standard == item.standard) or 1.0
            fraction = _detail(subject).fraction
            yield replace(item, value=((1 + row.value("value") * fraction) * row.value(SIZE) / first - 1) / fraction)
        else:
            yield replace(item, value=row.value("value"))


def data_table(subject: Subject) -> Table:
    """The rows as reported, each with its deviation."""
    visits = {visit.row.place: visit for visit in _detail(subject).visits}
    caption: Text = f"{subject.title}: the data as reported"
    if visits:
        caption = (
            *(
                caption,
                ", with each row’s deviation ",
                Math("d"),
                " from the adjusted value, its expanded uncertainty ",
            ),
            *(Math("U(d)"), " (", level(subject.results), "), and its weight ", Math("g")),
            f" in the laboratory’s {subject.terms.one}",
        )
    table = rows_table(subject, subject.rows, f"data-{subject.slug}", (caption, "."))
    rows = []
    for row, cells in zip(subject.rows, table.rows, strict=True):
        if visit := visits.get(row.place):
            D, U = numbers.deviation(visit.deviation, visit.U, subject.measurand.decimals)
            rows.append((*cells, D, U * visit.judged, numbers.fixed(visit.weight, 3) * visit.judged, _remark(visit)))
        else:
            rows.append((*cells, "", "", "", "dropped" if drop_reason(subject.measurand, row) else "not evaluated"))
    added = (subject.column("d"), subject.column("U(d)"), Column(Math("g")), Column("Remark", "left"))
    return without_empty_columns(replace(table, columns=(*table.columns, *added), rows=tuple(rows), key_columns=2))


def _remark(visit: Visit) -> str:
    if not visit.judged:
        return "fitted only" if visit.fitted else "for information"
    return "" if visit.fitted else "excluded" if visit.reason else "not fitted"


class AdjustmentReport:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._detail = subject, (detail := _detail(subject))
        self.count, self.incomplete = len({piece.standard for piece in detail.pieces}), detail.incomplete
        self.judged = sum(visit.judged for visit in detail.visits)
        self.discrepant = sum(visit.judged and abs(visit.deviation) > visit.U for visit in detail.visits)
        self.lone = any("u_a" not in visit.row and "u_b" not in visit.row for visit in detail.visits)
        self.recurring = numbers.percent(subject.measurand.recurring) * bool(subject.measurand.recurring)
        single = {
            (visit.row.text("lab"), visit.row.text("standard")): visit.reason
            for visit in detail.visits
            if visit.reason and visit.row.text("lab") not in subject.results.excluded
        }
        # Each laboratory and standard whose rows are excluded, with the reason.
        self.excluded = tuple((*names, reason) for names, reason in single.items())

    @cached_property
    def diagram(self) -> Figure:
        subject, visits = self._subject, self._detail.visits
        places = [(visit.row.text("lab"), visit.row.text("standard")) for visit in visits]
        counts, used = Counter(places), {place for place, visit in zip(places, visits, strict=True) if visit.fitted}
        labs = list(dict.fromkeys(lab for lab, _ in places))
        order = [(lab, piece.standard) for piece in self._detail.pieces for lab in labs]
        cells = {place: (str(counts[place]), int(place not in used)) for place in order if place in counts}
        key = ("In the adjustment", "Not in it") if len(used) < len(counts) else ()
        caption = f"{subject.title}: who measured which standard, and how many times."
        return grid(f"measured-{subject.slug}", caption, labs, cells, key)

    @cached_property
    def table(self) -> Table:
        subject, reported, rows = self._subject, self._subject.as_reported, []
        for piece in self._detail.pieces:
            value, u = self._detail.as_reported(piece)
            rows.append(
                (
                    piece.name,
                    str(piece.count),
                    piece.date.isoformat() if piece.date else "",
                    *reported.fine_pair(subject.full(value, piece.standard), u),
                    *(numbers.pair(*piece.slope) if piece.slope else ("", "")),
                )
            )
        columns = (
            *(Column("Standard", "left"), Column("Rows"), Column("Date", "center")),
            *(reported.column(tex) for tex in (r"\hat{a}", r"u(\hat{a})")),
            *(Column(header(Math(tex), subject.measurand.unit), group="Drift in a year") for tex in ("b", "u(b)")),
        )
        caption = (
            f"{subject.title}: the reference value ",
            Math(r"\hat{a}"),
            " of each standard, with its standard uncertainty.",
        )
        notes = ["A date is the mean one of the included rows."] * any(piece.date for piece in self._detail.pieces)
        if any(piece.name != piece.standard for piece in self._detail.pieces):
            notes.append("Numbers in brackets count the periods between a standard’s steps.")
        name = f"standards-{subject.slug}"
        table = Table(
            name=name, caption=caption, columns=columns, rows=tuple(rows), notes=(" ".join(notes),) * bool(notes)
        )
        return without_empty_columns(table)

    @cached_property
    def figure(self) -> Figure:
        subject, found = self._subject, [*differences(self._subject)]
        caption = (
            *(f"{subject.title}: each row’s deviation ", Math("d"), " from the adjusted value of its standard"),
            (", with its expanded uncertainty (", level(subject.results), ")") * has_bars(found),
            "." + " Open symbols are rows that are not in the adjustment." * any(item.open for item in found),
        )
        return by_laboratory(subject, found, f"deviations-{subject.slug}", caption, "d")

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        """The standards that drift or step."""
        names = list(dict.fromkeys(piece.standard for piece in self._detail.pieces if piece.curve))
        caption = (
            f"{self._subject.title}: the rows of each standard that changes, with their stated standard uncertainties."
        )
        panels = [self._panel(name) for name in names if len(names) <= _MOST_PANELS]
        return readings.figures(f"drift-{self._subject.slug}", caption, panels)

    def _panel(self, name: str) -> Panel:
        layers: list[Layer] = [
            Line(
                x=tuple(x for x, _ in piece.curve), y=tuple(y for _, y in piece.curve), style=0, label="Adjusted value"
            )
            for piece in self._detail.pieces
            if piece.standard == name
        ]
        for fitted, label in ((True, "Included rows"), (False, "Other rows")):
            if rows := [v.row for v in self._detail.visits if v.row.text("standard") == name and v.fitted == fitted]:
                x = tuple(row.date().toordinal() for row in rows)
                y, error = (tuple(row.value(key) for row in rows) for key in ("value", "u"))
                layers.append(Points(x=x, y=y, error=error, style=1, open=not fitted, label=label))
        return readings.panel(self._subject, name, layers, self._subject.origin(name))


def references_table(subject: Subject) -> Table | None:
    """There is none where the readings are withheld."""
    return AdjustmentReport(subject).table if _detail(subject).pieces else None
