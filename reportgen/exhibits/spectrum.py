"""Measurands that differ only by a parameter, such as wavelength: overview tables, and plots against the parameter."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.measurand import Measurand
from reportgen.evaluation.origins import full_reference
from reportgen.exhibits import complex_plane, numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.equivalence import expanded, left_out, level, own_reference
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Line, Panel, Points
from reportgen.exhibits.measurand_runs import MOST_DETAILED, parameter_range
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import header, symbol_header, unit_text
from reportgen.exhibits.reference_value import references_table, steps_table
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.subject import Subject, in_order
from reportgen.exhibits.table import Column, Table, stacked, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.exhibits.verdicts import Verdicts
from reportgen.intake.numbers import EXACT

_PANELS = 8
# With more points than this, error bars would merge; a line and its limits are drawn instead.
_MOST_BARS = 30


class Spectrum:
    """A run of measurands, in the order of their parameter. A `condensed` one is too long for a section each."""

    def __init__(self, run: Sequence[Measurand], subjects: Mapping[str, Subject], slug: str, title: Text) -> None:
        every = [subjects[measurand.id] for measurand in run]
        self._every, self._subjects = every, [subject for subject in every if subject.results.evaluation]
        self._first = first = every[0]
        assert first.measurand.parameter is not None
        self.parameter = first.measurand.parameter.name
        self._axis_label = header(self.parameter, first.measurand.parameter.unit)
        self.slug, self.condensed = slug, len(run) > MOST_DETAILED
        self.range, self.count = parameter_range(run), len(self._subjects)
        self.title = self._title = title
        self.ids = tuple(measurand.id for measurand in run)
        self.single = all(subject.results.evaluated.reference.single for subject in self._subjects)
        self._labs = in_order(every)
        tests = [subject.results.evaluated.consistency for subject in self._subjects]
        self.tested, self.inconsistent = sum(map(bool, tests)), sum(not test.consistent for test in tests if test)
        degrees = [degree for subject in self._subjects for degree in subject.results.evaluated.degrees.values()]
        self.compared = sum(degree.U > 0 for degree in degrees)
        self.discrepant = sum(not degree.equivalent for degree in degrees)
        # Whether the method itself leaves results out, after the test that is reported.
        self.drops = any(
            r.included and not s.results.evaluated.every[r.lab].in_reference
            for s in self._subjects
            if not s.results.evaluated.reference.external
            for r in s.results.inputs
        )
        self.waiting = len(every) - self.count
        self.lacking = Counter(
            lab for s in every if s.results.every and not s.measurand.optional for lab in s.results.pending
        )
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
                    str(sum(degree.in_reference for degree in evaluation.every.values()) or ""),
                    *_reference_cells(subject),
                    "" if reference.tau is None else numbers.digits(reference.tau),
                    numbers.statistic(test.chi2) if test else "",
                    numbers.probability(test.p).removeprefix("= ") if test else "",
                    numbers.fixed(test.birge, 2) if test else "",
                    str(sum(not degree.equivalent for degree in evaluation.degrees.values())),
                )
            )
        x = first.x + r"_\mathrm{R}"
        values = complex_plane.columns(first, x) if first.measurand.complex else map(first.column, (x, f"u({x})"))
        columns = [Column(self._axis_label), Column(Math("N")), *values, first.column(r"\tau")]
        columns += [Column(Math(tex)) for tex in (r"\chi^2", "p", r"R_\mathrm{B}", r"|E_\mathrm{n}| > 1")]
        caption = (
            "reference values, their consistency, and the number of results that do not agree with them."
            if self.single
            else "the number of results that do not agree with their reference values"
            + ", and the test of consistency" * bool(self.tested)
            + "."
        )
        note = ("The test is of the results before any is dropped, and ", Math("N"), " counts those that remain.")
        return without_empty_columns(
            replace(self._table("overview", caption, columns, rows), notes=(note,) * self.drops)
        )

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
        table = self._table("laboratories", "each laboratory’s agreement with the reference values.", columns, rows)
        strong = tuple(index for index, row in enumerate(rows) if row[3] != "0")
        note = "Laboratories in bold have a result that does not agree."
        return replace(table, strong=strong, notes=(note,) * bool(strong))

    @cached_property
    def exclusions(self) -> tuple[tuple[str, str, Text], ...]:
        """Each laboratory and reason, with the values of the parameter at which it was excluded ("" for all)."""
        where: dict[tuple[str, str], list[str]] = {}
        for subject in self._subjects:
            results = subject.results
            declared = {n: why for n, why in subject.measurand.reference.exclude.items() if n not in results.excluded}
            rows = {f"{row.text('lab')}/{row.cells.get('standard')}" for row in subject.rows} if declared else set()
            for lab, reason in (
                dict(results.excluded) | {name: why for name, why in declared.items() if name in rows}
            ).items():
                where.setdefault((lab, reason), []).append(_parameter(subject))
        return tuple((lab, reason, self._where(values)) for (lab, reason), values in where.items())

    def _where(self, values: Sequence[str]) -> Text:
        return "" if len(values) == self.count else (self._axis_label, " = " + ", ".join(values))

    @cached_property
    def particulars(self) -> tuple[tuple[str, Text], ...]:
        """For each set of things that are declared or noted beyond the numbers: a measurand that has it, and where."""
        groups: dict[object, list[Subject]] = {}
        for subject in self._subjects:
            own, results = subject.measurand, subject.results
            uses = tuple((lab, result.use) for lab, result in results.every.items() if result.use)
            declared = (
                own.reference.origin,
                own.reference.reason,
                own.correlation,
                own.transfer,
                own.recurring,
                tuple(own.drop.items()),
            )
            if any(said := (*declared, uses, results.evaluated.reference.notes)):
                groups.setdefault(said, []).append(subject)
        return tuple((same[0].measurand.id, self._where([*map(_parameter, same)])) for same in groups.values())

    def _joined(self, kind: str, table_of: Callable[[Subject], Table | None], caption: str) -> Table | None:
        labelled = [(_parameter(subject), table) for subject in self._subjects if (table := table_of(subject))]
        return (
            stacked(labelled, self._axis_label, f"{kind}-{self.slug}", (self._title, ": ", caption))
            if labelled
            else None
        )

    @cached_property
    def references_table(self) -> Table | None:
        what = (
            "the coefficients of each reference function"
            if self._first.measurand.own_references
            else "the reference value of each standard"
        )
        return self._joined("references", references_table, f"{what}, with standard uncertainties.")

    @cached_property
    def steps_table(self) -> Table | None:
        return self._joined(
            "steps", steps_table, "the steps of each iterated mean, with the result dropped after each."
        )

    def _matrix(
        self,
        kind: str,
        what: Text,
        symbols: Sequence[str],
        cells: _Cells,
        of: Sequence[Subject],
        labs: Sequence[str] = (),
    ) -> Table:
        unit, labs, blank = unit_text(of[0].measurand.unit), labs or self._labs, ("",) * len(symbols)
        columns = [Column(self._axis_label), *(Column(Math(tex), group=lab) for lab in labs for tex in symbols)]
        rows = [(_parameter(s), *(cell for lab in labs for cell in cells(s, lab) or blank)) for s in of]
        return without_empty_columns(self._table(kind, (what, (", in ", unit) if unit else "", "."), columns, rows))

    @cached_property
    def results_table(self) -> Table | None:
        """There is none where the results are only deviations."""
        first, x = self._first, self._first.x
        own = first.measurand.own_references
        if first.measurand.complex:
            tables = [(_parameter(s), rows_table(s, s.rows, "values", whole=True)) for s in self._every if s.rows]
            return stacked(tables, self._axis_label, f"values-{self.slug}", (self._title, ": the data as reported."))

        def cells(subject: Subject, lab: str) -> tuple[str, ...] | None:
            results = subject.results
            reference = own_reference(subject, lab) if results.errors and lab in results.errors.own else ("", "")
            return (*subject.result(lab), *reference * own) if lab in results.every else None

        symbols = (f"{x}_i", "u_i", *(self._subjects[0].reference_symbol, r"u_{\mathrm{R},i}") * own)
        what = f"the laboratories’ results{' and reference values,' * own} and their standard uncertainties"
        labs = list(dict.fromkeys([*self._labs, *(lab for subject in self._every for lab in subject.results.unjudged)]))
        return self._matrix("values", what, symbols, cells, self._every, labs) if self.single or own else None

    @cached_property
    def relative_table(self) -> Table | None:
        def cells(subject: Subject, lab: str) -> tuple[str, str] | None:
            degree = subject.results.evaluated.degrees.get(lab)
            return subject.degree(degree) if degree else None

        shown = [subject.as_fractions for subject in self._subjects]
        what = (
            f"{self._first.terms.many} ",
            Math("D_i"),
            " and ",
            *expanded(self._first),
            " as fractions of the reference value",
        )
        return self._matrix("relative", what, ("D_i", "U_i"), cells, shown) if shown[0].fractions else None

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
            f"{self._first.terms.many} ",
            Math("D_i"),
            f"{linked} and ",
            *expanded(self._first, own=own, others=others),
        )
        return self._matrix(f"doe-{target.replace('.', '-')}".rstrip("-"), what, ("D_i", "U_i"), cells, subjects)

    def _degrees(self, lab: str) -> list[tuple[Subject, DegreeOfEquivalence]]:
        shown = (subject.as_fractions for subject in self._subjects if lab in subject.results.results)
        return [(subject, subject.results.evaluated.degrees[lab]) for subject in shown]

    @cached_property
    def _axis(self) -> Axis:
        values = [_position(subject) for subject in self._every]
        return Axis(self._axis_label, log=min(values) > 0 and max(values) / min(values) >= 100)

    @cached_property
    def _deviation_label(self) -> Text:
        shown = self._subjects[0].as_fractions
        return symbol_header(shown.of_reference("D_i"), shown.measurand.unit)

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
        symbol, unit = self._first.x + r"_\mathrm{R}", self._first.measurand.unit
        planes = [subject.results.plane for subject in self._subjects if subject.results.plane]
        if not planes:
            chart = Chart(panels=(with_origin(panel, origin, symbol, unit),))
            return Figure(name=f"reference-{self.slug}", caption=caption, content=chart, height=65)
        values = [plane.reference.value for plane in planes]
        locus: list[Layer] = [Line(x=tuple(z.real for z in values), y=tuple(z.imag for z in values), dashed=True)]
        for n, plane in enumerate(planes):
            end = (n == 0) + 2 * (0 < n == len(planes) - 1)
            label = plain((self._axis_label, f" = {_parameter(self._subjects[n])}")) * bool(end)
            locus += complex_plane.marked(plane.reference, plane.k, end, label) if end or len(x) <= _MOST_BARS else ()
        panels = (with_origin(panel, origin, f"|{symbol}|", unit), complex_plane.square(locus, symbol, unit))
        share = numbers.percent(round(planes[0].probability, 6))
        ellipses = f" Left, their magnitudes; right, their path in the complex plane, with {share} ellipses."
        return Figure(
            name=f"reference-{self.slug}",
            caption=(caption, ellipses),
            content=Chart(panels=panels, columns=2),
            height=75,
        )

    @cached_property
    def abstract_figure(self) -> Figure:
        """Every laboratory in one panel."""
        series = [[(_position(subject), degree.D) for subject, degree in self._degrees(lab)] for lab in self._labs]
        lines = (Line(x=tuple(x for x, _ in own), y=tuple(y for _, y in own)) for own in series if len(own) > 1)
        label = self._deviation_label
        chart = Chart(panels=(Panel(x=self._axis, y=Axis(label), layers=(*lines, Level(at=0.0))),))
        caption = (self._title, f": {self._first.terms.many} ", Math("D_i"), ", with one line for each laboratory.")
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
            caption = (self._title, f": {self._first.terms.many} ", Math("D_i"), ", with ", *expanded(self._first), how)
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
        label = self._deviation_label
        return Panel(x=self._axis, y=Axis(label), layers=tuple(layers), title=lab)


_Cells = Callable[[Subject, str], tuple[str, ...] | None]


def _reference_cells(subject: Subject) -> tuple[str, ...]:
    results, reference = subject.results, subject.results.evaluated.reference
    if results.plane:
        return complex_plane.cells(subject, results.plane.reference, fine=True)
    return subject.fine_pair(full_reference(results), reference.u) if reference.single else ("", "")


def _position(subject: Subject) -> float:
    assert subject.measurand.parameter is not None
    return float(subject.measurand.parameter.value)


def _parameter(subject: Subject) -> str:
    assert subject.measurand.parameter is not None
    return numbers.reported(subject.measurand.parameter.value)
