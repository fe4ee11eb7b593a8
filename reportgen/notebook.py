"""Results as a person meets them in Python: short when printed, a table in a notebook, and a graph on request."""

from __future__ import annotations

from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING

from reportgen.analysis.own_references import method_title
from reportgen.errors import InputError, Problem, nearest
from reportgen.evaluation import records
from reportgen.evaluation.trial import COMPUTED
from reportgen.exhibits import numbers
from reportgen.exhibits.choice import Choice, has_choice
from reportgen.exhibits.figure import Chart, Figure
from reportgen.exhibits.plain import plain
from reportgen.exhibits.report import MeasurandReport, Report
from reportgen.intake.records import SIMULATED

if TYPE_CHECKING:
    import matplotlib.figure
    from pandas import DataFrame

# Measurands beyond this many are counted, not shown.
_MOST = 8


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Results(records.Results):
    """What `reportgen.analyse` returns. Its methods are public; its fields are not.

    Where there is only one measurand, it need not be named.
    """

    def to_frame(self, measurand: str | None = None) -> DataFrame:
        """One measurand's `participants`, with a row for each laboratory."""
        return super().to_frame(self._id(measurand))

    def plot(self, measurand: str | None = None) -> matplotlib.figure.Figure:
        """The graph of the degrees of equivalence."""
        from reportgen.writers.figures import draw

        name = self._id(measurand)
        for item in Report(self).evaluated:
            if item.id == name:
                return draw(lone_figure(self, item))
        raise InputError(Problem(None, f"{name} has too few results so far for a graph.", "Add its data."))

    def __repr__(self) -> str:
        lines = [f"  {self._finding(item)}" for item in self._shown()]
        return "\n".join([self._title(), *lines, *(f"  {note}" for note in self._notes())])

    def _repr_html_(self) -> str:
        parts = [f"<p><b>{escape(self._title())}</b></p>"]
        for item in self._shown():
            table = item.doe_table
            rows = [
                ("th", [(column.group, " ", column.header) for column in table.columns]),
                *(("td", row) for row in table.rows),
            ]
            cells = ("".join(f"<{tag}>{escape(plain(cell).strip())}</{tag}>" for cell in row) for tag, row in rows)
            parts += [
                f"<p>{escape(self._finding(item))}</p>",
                "<table>",
                *(f"<tr>{row}</tr>" for row in cells),
                "</table>",
            ]
            parts += [f"<p><small>{escape(plain(note))}</small></p>" for note in item.notes]
        return "\n".join([*parts, *(f"<p>{escape(note)}</p>" for note in self._notes())])

    def _id(self, measurand: str | None) -> str:
        if measurand is None and len(self.measurands) > 1:
            raise InputError(Problem(None, "There are several measurands.", f"Name one: {', '.join(self.measurands)}."))
        if measurand is not None and measurand not in self.measurands:
            raise InputError(
                Problem(None, f"There is no measurand '{measurand}'.", nearest(measurand, self.measurands))
            )
        return measurand or next(iter(self.measurands))

    def _title(self) -> str:
        return f"Results of {self.comparison.definition.code}" + f" ({SIMULATED})" * self.simulated

    def _shown(self) -> list[MeasurandReport]:
        return list(Report(self).evaluated[:_MOST])

    def _finding(self, item: MeasurandReport) -> str:
        u = f", u = {plain(item.u)}" if item.u else ""
        discrepant = ", ".join(item.discrepant[:_MOST]) + ", …" * (len(item.discrepant) > _MOST)
        value = plain(item.plane.value) if item.plane else plain(item.value) + u or "several reference values"
        return f"{item.name}: {value} ({item.method}); |E_n| > 1: {discrepant or 'none'}"

    def _notes(self) -> list[str]:
        waiting = sum(item.evaluation is None for item in self.measurands.values())
        counts = {
            "Further measurands": max(len(self.measurands) - waiting - _MOST, 0),
            "Measurands with too few results": waiting,
            "Warnings": len(self.warnings),
        }
        return [f"{what}: {count}" for what, count in counts.items() if count]


def lone_figure(results: records.Results, item: MeasurandReport, every_method: bool = False) -> Figure:
    """A graph on its own has no caption, so a title says what it shows."""
    from reportgen.building.editions import figure_style

    if every_method and has_choice(item.subject):
        figure = Choice(item.subject, COMPUTED).methods_figure
        title = f"{item.name}: reference values with standard uncertainties"
    else:
        figure = item.doe_figure()
        title = f"{item.name}: {method_title(item.method)}, {coverage_of(item)}"
    assert isinstance(figure.content, Chart)
    return replace(
        figure,
        content=Chart(panels=(replace(figure.content.panels[0], title=title),)),
        height=figure.height + 5,
        marks=(SIMULATED,) * results.simulated,
        style=figure_style(results.comparison)[0],
    )


def coverage_of(item: MeasurandReport) -> str:
    """How the U of a degree of equivalence arises."""
    if probability := item.subject.results.evaluated.reference.probability:
        return f"{numbers.percent(probability)} coverage from random draws"
    return expansion_of(item)


def expansion_of(item: MeasurandReport) -> str:
    return plain(item.coverage) + " by Student's t" * bool(
        item.definition.coverage.probability and not item.definition.complex
    )
