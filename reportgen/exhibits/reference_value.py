"""How some reference values arise: the steps of an iterated mean, and the fit of a reference function."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from reportgen.analysis.error_model import Uncertain, covariance
from reportgen.analysis.reference_function import Function
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Line, Panel, Points
from reportgen.exhibits.quantities import symbol_header, unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text


def steps_table(subject: Subject) -> Table | None:
    steps, by_birge = subject.results.evaluated.reference.steps, subject.results.options.until == "birge"
    rows = []
    for number, step in enumerate(steps, 1):
        test = step.test
        decimals = numbers.verdict_places(step.birge_limit, test.birge, 2) if by_birge else 2
        rows.append(
            (
                *(str(number), str(test.dof + 1), *subject.fine_pair(subject.full(step.value), step.u)),
                *(numbers.statistic(test.chi2), numbers.probability(test.p).removeprefix("= ")),
                *(numbers.fixed(test.birge, decimals), numbers.fixed(step.birge_limit, decimals) * by_birge),
                *(step.dropped, numbers.normalised_error(step.En) * bool(step.dropped)),
            )
        )
    x = subject.reference_symbol
    columns = (
        *(Column("Step"), Column(Math("N")), subject.column(x), subject.column(f"u({x})")),
        *(Column(Math(tex)) for tex in (r"\chi^2", "p", r"R_\mathrm{B}")),
        *(Column("Limit"), Column("Dropped", "left"), Column(Math(r"E_\mathrm{n}"))),
    )
    caption = (
        f"{subject.title}: the steps of the iterated mean",
        (", with the result dropped after each and its ", Math(r"E_\mathrm{n}"), " for ", Math("k"), "\u00a0=\u00a02")
        * bool(steps[1:]),
        ".",
    )
    table = Table(name=f"steps-{subject.slug}", caption=caption, columns=columns, rows=tuple(rows))
    return without_empty_columns(table) if steps else None


class FunctionReport:
    def __init__(self, subject: Subject, function: Function) -> None:
        self._subject, self._function = subject, function
        self.degree = len(function.terms) - 1

    @cached_property
    def table(self) -> Table:
        subject, terms = self._subject, self._function.coefficients
        sizes = np.array([term.u for term in terms])
        correlations = covariance(terms) / np.outer(sizes, sizes)
        # Nearly full correlation makes the function far more certain than its coefficients, which need its digits.
        least = min(own.u for own in subject.results.modelled.own.values())
        reach = max(abs(result.rows[0].value("response")) for result in subject.results.every.values())
        rows: list[tuple[Text, ...]] = []
        for power, term in enumerate(terms):
            decimals = numbers.places(min(term.u, least / reach**power))
            value = subject.full(term.value) if not power else term.value
            others = (numbers.fixed(r, 5) if n < power else "" for n, r in enumerate(correlations[power, :-1]))
            rows.append((Math(f"b_{power}"), numbers.fixed(value, decimals), numbers.fixed(term.u, decimals), *others))
        columns = (
            *(Column("Coefficient", "left"), Column("Value"), Column("Standard uncertainty")),
            *(Column(Math(f"b_{power}"), group="Correlation with") for power in range(self.degree)),
        )
        unit = unit_text(subject.measurand.unit)
        caption = (
            f"{subject.title}: the coefficients of the reference function",
            (", which gives values in ", unit) * bool(unit),
            ".",
        )
        return Table(name=f"function-{subject.slug}", caption=caption, columns=columns, rows=tuple(rows))

    @cached_property
    def figure(self) -> Figure:
        subject, results = self._subject, self._subject.results
        degrees, fit, residuals = results.evaluated.every, list[Layer](), list[Layer]([Level(at=0.0)])
        responses = {lab: results.every[lab].rows[0].value("response") for lab in degrees}
        x = np.linspace(min(responses.values()), max(responses.values()), 40).tolist()
        fit.append(Line(x=tuple(x), y=tuple(self._function.at(Uncertain(y)).value for y in x)))
        for style, (lab, degree) in enumerate(degrees.items()):
            place, is_open, bar = (responses[lab],), not degree.in_reference, (degree.U,) * (lab in results.results)
            fit.append(Points(x=place, y=(results.every[lab].value,), style=style, open=is_open, label=lab))
            residuals.append(Points(x=place, y=(degree.D,), error=bar, style=style, open=is_open))
        axis, unit = Axis(("Response ", Math("y"))), subject.measurand.unit
        panels = (
            with_origin(Panel(x=axis, y=Axis(), layers=tuple(fit)), subject.origin(), subject.x, unit),
            Panel(x=axis, y=Axis(symbol_header("D_i", unit)), layers=tuple(residuals)),
        )
        caption = (
            f"{subject.title}: the results and the reference function against the pilot’s responses; below, their ",
            ("residuals ", Math("D_i"), " with the expanded uncertainties ", Math("U_i"), "."),
            " Open symbols are results outside the fit." * any(not degree.in_reference for degree in degrees.values()),
        )
        return Figure(
            name=f"function-graph-{subject.slug}", caption=caption, content=Chart(panels=panels), height=115.0
        )


def references_table(subject: Subject) -> Table | None:
    """What stands for a single reference value: the coefficients of a function, or the scheme's own table."""
    if function := subject.results.function:
        return FunctionReport(subject, function).table
    own = scheme_of(subject.definition).references_table
    return own(subject) if own else None
