"""A laboratory's budget as it was reported, recomputed in the measurand's unit."""

from __future__ import annotations

from reportgen.analysis import budget as gum
from reportgen.analysis.records import AnalysisError
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.intake.records import BudgetLine, ReportedBudget


def recompute(budget: ReportedBudget) -> gum.Budget:
    """One contribution for each line, in order, with their combined uncertainty and its degrees of freedom.

    A line that gives only its contribution counts as that uncertainty with a sensitivity of 1.
    """
    components = [_component(line) for line in budget.lines]
    try:
        return gum.recompute(components)
    except AnalysisError as error:
        faults = [(line, _fault(component)) for line, component in zip(budget.lines, components, strict=True)]
        raise_if_any(Problem(line.place, fault, lab=budget.lab) for line, fault in faults if fault)
        raise InputError(Problem(budget.place, str(error), lab=budget.lab)) from None


def _component(line: BudgetLine) -> gum.Component:
    if line.u is None and line.half_width is None and line.contribution is not None:
        return gum.Component(line.quantity, abs(line.contribution.value), dof=line.dof.value, type=line.type)
    return gum.Component(
        line.quantity,
        u=line.u.value if line.u else None,
        half_width=line.half_width.value if line.half_width else None,
        distribution=line.distribution,
        sensitivity=line.sensitivity.value * line.scale,
        dof=line.dof.value,
        type=line.type,
    )


def _fault(component: gum.Component) -> str:
    try:
        gum.recompute([component])
    except AnalysisError as error:
        return str(error)
    return ""
