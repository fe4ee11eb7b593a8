"""How a degree of equivalence arises: the input rows, the formula with its numbers, and the terms of its variance."""

from __future__ import annotations

import math
from collections.abc import Sequence
from decimal import Decimal

from reportgen.analysis.records import DegreeOfEquivalence, Term
from reportgen.evaluation.origins import full_result
from reportgen.evaluation.records import Linked
from reportgen.exhibits import numbers
from reportgen.exhibits.rows import rows_table
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Explanation, Table
from reportgen.exhibits.text import Math, Text

# More input rows than this follow the formula, which they would push out of sight.
_FEW_ROWS = 5


def explain(subject: Subject, lab: str, linked: Linked | None = None) -> Explanation:
    """Relative to the comparison's own reference value, or across a link. Numbers get one more digit."""
    result = subject.results.results[lab]
    own = subject.results.evaluated.degrees[lab]
    degree = linked.degrees[lab] if linked else own
    decimals = numbers.places(degree.U or result.u, subject.measurand.decimals) + 1
    x, single = subject.x, subject.results.evaluated.reference.single
    value = full_result(subject.results, lab)
    values: tuple[float | Decimal, ...]
    if linked and linked.terms and not single:
        formula, values = "D_i = D'_i + d", (own.D, linked.offset)
    elif linked and linked.terms:
        formula = f"D_i = {x}_i - {x}_\\mathrm{{R}} + d"
        values = (value, subject.full(linked.sides.origin), linked.offset)
    else:
        formula, values = f"D_i = {x}_i - {subject.reference_symbol}", (value, subject.full(result.value - own.D))
    shown = [f"({text})" if text.startswith("−") else text for text in (numbers.fixed(v, decimals) for v in values)]
    arithmetic = " + ".join(shown if "-" not in formula else [f"{shown[0]} − {shown[1]}", *shown[2:]])
    deviation: Text = (Math(formula), " = ", subject.amount(f"[{arithmetic}]"), " = ")
    if subject.measurand.reference.as_published and not linked:
        deviation = ("As published, ", Math("D_i"), " = ")
    elif not (single or subject.results.modelled.own or (linked and linked.terms)):
        deviation = ("The weighted mean of its rows’ deviations is ", Math("D_i"), " = ")
    terms = [item for term in degree.terms for item in (result.terms or (term,) if term.name == "result" else (term,))]
    drawn = None if linked and linked.terms else subject.results.evaluated.reference.probability
    rows = rows_table(subject, result.rows, "input", places=True)
    steps: tuple[Text | Table, ...] = (
        (deviation, subject.amount(numbers.fixed(degree.D, decimals)), "."),
        *([_terms_table(subject, terms, decimals)] if terms else []),
        _expansion(subject, degree, decimals, drawn),
    )
    parts = (rows, *steps) if len(result.rows) <= _FEW_ROWS else (*steps, "The readings behind it:", rows)
    return Explanation(f"How the {subject.terms.one} of {lab} arises", parts)


def _terms_table(subject: Subject, terms: Sequence[Term], decimals: int) -> Table:
    rows = tuple(
        (
            term.name[0].upper() + term.name[1:],
            numbers.fixed(math.sqrt(abs(term.variance)), decimals),
            "added" if term.variance > 0 else "subtracted",
        )
        for term in terms
    )
    columns = (Column("Component", "left"), subject.column("u"), Column("Its square is", "left"))
    return Table(name="components", columns=columns, rows=rows)


def _expansion(subject: Subject, degree: DegreeOfEquivalence, decimals: int, drawn: float | None) -> Text:
    if not degree.u:
        return "This result is the reference value itself."
    dof = f" with {numbers.dof(degree.dof)} degrees of freedom" if degree.dof < 1e6 else ""
    standard = (Math("u(D_i)"), " = ", subject.amount(numbers.fixed(degree.u, decimals)), f"{dof}. ")
    U = subject.amount(numbers.fixed(degree.U, decimals))
    if drawn:
        return (standard, Math("U_i"), " = ", U, f" covers {numbers.percent(drawn)} of the simulated deviations.")
    return (
        standard,
        Math(r"U_i = k\,u(D_i)"),
        " = ",
        U,
        " with ",
        Math("k"),
        f" = {numbers.fixed(degree.U / degree.u, 3)}.",
    )
