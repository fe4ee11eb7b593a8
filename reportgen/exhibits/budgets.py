"""A laboratory's uncertainty budget, as reported and as recomputed."""

from __future__ import annotations

from decimal import Decimal
from functools import cached_property

from reportgen.analysis.budget import Budget, Contribution
from reportgen.evaluation.budgets import recompute
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.records import BudgetLine, Number, ReportedBudget


class BudgetReport:
    """`among` are all the measurand's budgets. Several of one laboratory are told apart by their places."""

    def __init__(self, subject: Subject, budget: ReportedBudget, among: tuple[ReportedBudget, ...] = ()) -> None:
        self._subject, self._reported = subject.as_reported, budget
        own = [other for other in among if other.lab == budget.lab]
        position = [lab.id for lab in subject.definition.participants].index(budget.lab or "") + 1
        self._number = f"{position}-{own.index(budget) + 1}" if len(own) > 1 else str(position)
        self._source = str(budget.place) if len(own) > 1 else ""
        self.lab = budget.lab or ""

    @cached_property
    def _recomputed(self) -> Budget:
        return recompute(self._reported)

    @cached_property
    def _decimals(self) -> int:
        """Three digits of the total, to judge the stated two by; a fourth if a contribution would print as zero."""
        decimals = numbers.places(self._recomputed.u) + 1
        sizes = (part.contribution for part in self._recomputed.contributions)
        return decimals + any(size and not numbers.rounded(size, decimals) for size in sizes)

    @cached_property
    def table(self) -> Table:
        subject, reported, budget = self._subject, self._reported, self._recomputed
        rows = [self._line(line, part) for line, part in zip(reported.lines, budget.contributions, strict=True)]
        rows.append(_total("Combined, recomputed", numbers.fixed(budget.u, self._decimals), numbers.dof(budget.dof)))
        if reported.u or reported.dof:
            rows.append(_total("Combined, as stated", _stated(reported.u), _stated(reported.dof)))
        columns = (
            Column("Quantity", "left"),
            Column("Estimate", "center"),
            Column("Half-width"),
            Column(Math("u(x_i)")),
            Column("Unit", "center"),
            Column("Distribution", "left"),
            Column("Type", "center"),
            Column(Math("c_i")),
            subject.column("u_i(y)"),
            Column(Math(r"\nu_i")),
        )
        table = Table(
            name=f"budget-{subject.slug}-{self._number}",
            caption=f"{subject.title}: the uncertainty budget of {self.lab}{self._source and f' ({self._source})'}.",
            columns=columns,
            rows=tuple(rows),
            rules=(len(reported.lines),),
        )
        return without_empty_columns(table)

    def _line(self, line: BudgetLine, part: Contribution) -> tuple[Text, ...]:
        weighted = any(other.sensitivity.value != 1 for other in self._reported.lines)
        alone = line.u is None and line.half_width is None
        return (
            line.quantity,
            numbers.typeset(line.estimate),
            _stated(line.half_width),
            _stated(line.u) or ("" if alone else numbers.digits(part.u)),
            unit_text(line.unit),
            line.distribution,
            line.type or "",
            _sensitivity(line) if weighted and not alone else "",
            numbers.fixed(part.contribution, self._decimals),
            _stated(line.dof),
        )


def _sensitivity(line: BudgetLine) -> str:
    """As reported, unless it had to be brought to the measurand's unit."""
    scaled = Decimal(f"{line.sensitivity.value * line.scale:.6g}")
    return _stated(line.sensitivity) if line.scale == 1 else numbers.reported(scaled)


def _total(name: str, u: str, dof: str) -> tuple[Text, ...]:
    return (name, *[""] * 7, u, dof)


def _stated(number: Number | None) -> str:
    """The reported digits; those of a spreadsheet's formula are cut to four."""
    if number is None:
        return ""
    long = len(number.text.replace(".", "").lstrip("-0")) > 10
    return numbers.reported(Decimal(f"{number.value:.4g}") if long else number)
