"""Measurands that differ only by a parameter, such as wavelength: overview tables, and plots against the parameter."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.measurand import Measurand
from reportgen.evaluation.origins import full_reference
from reportgen.exhibits import numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.equivalence import expanded, left_out, level
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Line, Panel, Points
from reportgen.exhibits.measurand_runs import MOST_DETAILED, parameter_range
from reportgen.exhibits.quantities import header, symbol_header, unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.exhibits.verdicts import Verdicts
from reportgen.intake.numbers import EXACT

_PANELS = 8
# With more points than this, error bars would merge; a line and its limits are drawn instead.
_MOST_BARS = 30


class Spectrum:
    """A run of measurands, in the order of their parameter. A `condensed` one is too long for a section each."""

    def __init__(self, run: Sequence[Measurand], subjects: Mapping[str, Subject], slug: str) -> None:
        every = [subjects[measurand.id] for measurand in run]
        self._every, self._subjects = every, [subject for subject in every if subject.results.evaluation]
        self._first = first = every[0]
        assert first.measurand.parameter is not None
        self.parameter = first.measurand.parameter.name
        self._axis_label = header(self.parameter, first.measurand.parameter.unit)
        self.slug, self.condensed = slug, len(run) > MOST_DETAILED
        self.range, self.count = parameter_range(run), len(self._subjects)
        self._title: Text = (f"{self.parameter} ", self.range)
        self._labs = [
            lab.id for lab in first.definition.participants if any(lab.id in s.results.results for s in every)
        ]
        tests = [subject.results.evaluated.consistency for subject in self._subjects]
        self.tested, self.inconsistent = sum(map(bool, tests)), sum(not test.consistent for test in tests if test)
        degrees = [degree for subject in self._subjects for degree in subject.results.evaluated.degrees.values()]
        self.compared = sum(degree.U > 0 for degree in degrees)
        self.discrepant = sum(not degree.equivalent for degree in degrees)
        self.waiting = len(every) - self.count
        self.lacking = Counter(lab for s in every if not s.measurand.optional for lab in s.results.pending)
        self.failed_links = Counter(
            link.target.code
            for subject in self._subjects
            for link in subject.results.links.values()
            if any(bridge.contradicted or bridge.inconsistent for _, bridge in link.route.steps)
        )
        self.targets = {name: link.target for s in self._subjects for name, link in s.results.links.items()}

    @cached_property
    def untestable(self) -> int:
        """At how many points a gross error would pass."""
        return sum(Verdicts(subject.results).cannot_fail for subject in self._subjects)

    def _table(self, kind: str, caption: Text, columns: Sequence[Column], rows: Sequence[tuple[Text, ...]]) -> Table:
        name, caption = f"{kind}-{self.slug}", (self._title, ": ", caption)
        return Table(name=name, caption=caption, columns=tuple(columns), rows=tuple(rows))

    @cached_property
    def overview_table(self) -> Table:
        first, rows = self._first, []
        for subject in self._subjects:
            evaluation = subject.results.evaluated
            reference, test = evaluation.reference, evaluation.consistency
            rows.append(
                (
                    _parameter(subject),
                    str(sum(degree.in_reference for degree in evaluation.degrees.values()) or ""),
                    *subject.fine_pair(full_reference(subject.results), reference.u),
                    "" if reference.tau is None else numbers.digits(reference.tau),
                    numbers.statistic(test.chi2) if test else "",
                    numbers.probability(test.p).removeprefix("= ") if test else "",
                    numbers.fixed(test.birge, 2) if test else "",
                    str(sum(not degree.equivalent for degree in evaluation.degrees.values())),
                )
            )
        x = first.x + r"_\mathrm{R}"
        columns = [Column(self._axis_label), Column(Math("N")), *map(first.column, (x, f"u({x})", r"\tau"))]
        columns += [Column(Math(tex)) for tex in (r"\chi^2", "p", r"R_\mathrm{B}", r"|E_\mathrm{n}| > 1")]
        caption = "reference values, their consistency, and the number of results that do not agree with them."
        return without_empty_columns(self._table("overview", caption, columns, rows))

    @cached_property
    def laboratories_table(self) -> Table:
        rows = []
        for lab in self._labs:
            if own := [(subject, degree) for subject, degree in self._degrees(lab) if degree.U]:
                subject, worst = max(own, key=lambda item: abs(item[1].En or 0))
                excluded = sum(lab in left_out(subject) for subject, _ in own)
                counts = (len(own), excluded, sum(not degree.equivalent for _, degree in own))
                rows.append((lab, *map(str, counts), numbers.normalised_error(worst.En), _parameter(subject)))
        columns = [Column("Laboratory", "left"), Column("Results"), Column("Excluded")]
        columns += [Column(Math(r"|E_\mathrm{n}| > 1"))]
        columns += [Column(text, group="Furthest from agreement") for text in (Math(r"E_\mathrm{n}"), self._axis_label)]
        return self._table("laboratories", "each laboratory’s agreement with the reference values.", columns, rows)

    @cached_property
    def exclusions(self) -> tuple[tuple[str, str, Text], ...]:
        """Each laboratory and reason, with the values of the parameter at which it was excluded ("" for all)."""
        where: dict[tuple[str, str], list[str]] = {}
        for subject in self._subjects:
            for lab, reason in subject.measurand.reference.exclude.items():
                if lab in subject.results.results:
                    where.setdefault((lab, reason), []).append(_parameter(subject))
        return tuple(
            (lab, reason, "" if len(values) == self.count else (self._axis_label, " = " + ", ".join(values)))
            for (lab, reason), values in where.items()
        )

    def _matrix(self, kind: str, what: Text, symbols: tuple[str, str], cells: _Cells, of: Sequence[Subject]) -> Table:
        unit = unit_text(self._first.measurand.unit)
        columns = [Column(self._axis_label), *(Column(Math(tex), group=lab) for lab in self._labs for tex in symbols)]
        rows = [(_parameter(s), *(cell for lab in self._labs for cell in cells(s, lab) or ("", ""))) for s in of]
        return without_empty_columns(self._table(kind, (what, (", in ", unit) if unit else "", "."), columns, rows))

    @cached_property
    def results_table(self) -> Table:
        x = self._first.x

        def cells(subject: Subject, lab: str) -> tuple[str, str] | None:
            return subject.result(lab) if lab in subject.results.results else None

        what = "the laboratories’ results and their standard uncertainties"
        return self._matrix("values", what, (f"{x}_i", "u_i"), cells, self._every)

    def doe_table(self, target: str = "") -> Table:
        """Relative to the comparison's own reference values, or to those of a linked one."""

        def cells(subject: Subject, lab: str) -> tuple[str, str] | None:
            degrees = subject.results.links[target].degrees if target else subject.results.evaluated.degrees
            return subject.degree(degrees[lab]) if lab in degrees else None

        linked = f" linked to {self.targets[target].code}," if target else ""
        subjects = [subject for subject in self._subjects if not target or target in subject.results.links]
        link = subjects[0].results.links[target] if target else None
        own, others = not (link and link.terms), tuple[Text, ...]()
        if link and link.standing and (kept := level(link.target_results)) != level(subjects[0].results, own=own):
            others = ("; ", kept, f" for the earlier results of {', '.join(link.standing)}")
        what = (
            "degrees of equivalence ",
            Math("D_i"),
            f"{linked} and ",
            *expanded(self._first, own=own, others=others),
        )
        return self._matrix(f"doe-{target.replace('.', '-')}".rstrip("-"), what, ("D_i", "U_i"), cells, subjects)

    def _degrees(self, lab: str) -> list[tuple[Subject, DegreeOfEquivalence]]:
        return [(s, s.results.evaluated.degrees[lab]) for s in self._subjects if lab in s.results.results]

    @cached_property
    def _axis(self) -> Axis:
        values = [_position(subject) for subject in self._every]
        return Axis(self._axis_label, log=min(values) > 0 and max(values) / min(values) >= 100)

    def reference_figure(self) -> Figure:
        references = [subject.results.evaluated.reference for subject in self._subjects]
        origin = self._subjects[0].origin()
        x = tuple(map(_position, self._subjects))
        y = tuple(float(EXACT.subtract(full_reference(subject.results), origin)) for subject in self._subjects)
        layer = (
            Points(x=x, y=y, error=tuple(r.u for r in references)) if len(x) <= _MOST_BARS else Line(x=x, y=y, style=0)
        )
        panel = Panel(x=self._axis, y=Axis(), layers=(layer,))
        caption = (
            self._title,
            ": the reference values",
            " and their standard uncertainties" * (len(x) <= _MOST_BARS),
            ".",
        )
        chart = Chart(panels=(with_origin(panel, origin, self._first.x + r"_\mathrm{R}", self._first.measurand.unit),))
        return Figure(name=f"reference-{self.slug}", caption=caption, content=chart, height=65)

    @cached_property
    def abstract_figure(self) -> Figure:
        """Every laboratory in one panel."""
        series = [[(_position(subject), degree.D) for subject, degree in self._degrees(lab)] for lab in self._labs]
        lines = (Line(x=tuple(x for x, _ in own), y=tuple(y for _, y in own)) for own in series if len(own) > 1)
        label = symbol_header("D_i", self._first.measurand.unit)
        chart = Chart(panels=(Panel(x=self._axis, y=Axis(label), layers=(*lines, Level(at=0.0))),))
        caption = (self._title, ": degrees of equivalence ", Math("D_i"), ", with one line for each laboratory.")
        return Figure(name=f"abstract-{self.slug}", caption=caption, content=chart, height=80)

    @cached_property
    def figures(self) -> tuple[Figure, ...]:
        """One panel for each laboratory."""
        labs = [lab for lab in self._labs if self._degrees(lab)]
        how = (
            " as bars. Open symbols are excluded results."
            if self.count <= _MOST_BARS
            else " as dashed limits either side of zero. A result agrees where its line stays between them."
        )
        figures = []
        for number, start in enumerate(range(0, len(labs), _PANELS), 1):
            page = labs[start : start + _PANELS]
            caption = (self._title, ": degrees of equivalence ", Math("D_i"), ", with ", *expanded(self._first), how)
            chart = Chart(panels=tuple(map(self._panel, page)), columns=min(2, len(page)))
            height = 10 + 45 * -(-len(page) // 2)
            figures.append(
                Figure(name=f"doe-graph-{self.slug}-{number}", caption=caption, content=chart, height=height)
            )
        return tuple(figures)

    def _panel(self, lab: str) -> Panel:
        own = self._degrees(lab)
        layers: list[Layer] = [Level(at=0.0)]
        if self.count <= _MOST_BARS or len(own) == 1:
            for is_open in (False, True):
                if chosen := [(_position(s), d.D, d.U) for s, d in own if (lab in left_out(s)) == is_open]:
                    x, y, error = zip(*chosen, strict=True)
                    layers.append(Points(x=x, y=y, error=error, open=is_open))
        else:
            x = tuple(_position(subject) for subject, _ in own)
            layers += [Line(x=x, y=tuple(sign * degree.U for _, degree in own), dashed=True) for sign in (1, -1)]
            layers.append(Line(x=x, y=tuple(degree.D for _, degree in own), style=0))
        label = symbol_header("D_i", self._first.measurand.unit)
        return Panel(x=self._axis, y=Axis(label), layers=tuple(layers), title=lab)


_Cells = Callable[[Subject, str], tuple[str, str] | None]


def _position(subject: Subject) -> float:
    assert subject.measurand.parameter is not None
    return float(subject.measurand.parameter.value)


def _parameter(subject: Subject) -> str:
    assert subject.measurand.parameter is not None
    return numbers.reported(subject.measurand.parameter.value)
