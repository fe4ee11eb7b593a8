"""Degrees of equivalence as a table and a matrix of pairs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

from reportgen.analysis.records import DegreeOfEquivalence, Pairs
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import complex_plane, numbers
from reportgen.exhibits.explanations import explain
from reportgen.exhibits.plan import coverage_of
from reportgen.exhibits.quantities import symbol_header, unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text

# Of more results than this, the pairs are too many to print.
MOST_PRINTED = 30
ONLY_REFERENCE, _INFORMATION = "contributing only", "for information"


@dataclass(frozen=True)
class Group:
    """The results of one comparison in a graph. Those in `open` did not enter its reference value.

    `level` is what their U cover.
    """

    label: str
    degrees: Mapping[str, DegreeOfEquivalence]
    level: Text
    open: frozenset[str] = frozenset()


def left_out(subject: Subject) -> frozenset[str]:
    """The laboratories that were excluded, or that the method itself dropped."""
    evaluation = subject.results.evaluated
    if evaluation.reference.external:
        return frozenset()
    return frozenset(lab for lab, degree in evaluation.degrees.items() if not degree.in_reference)


def remark(degree: DegreeOfEquivalence, excluded: bool) -> str:
    """Equal results may have no uncertainty about their mean, yet none of them is the reference value."""
    return "excluded" if excluded else "reference" if degree.U == 0 and degree.weight in (1, None) else ""


def remarks(subject: Subject) -> dict[str, str]:
    """What sets each result apart, in a word or two."""
    results, excluded = subject.results, left_out(subject)
    found = {lab: remark(degree, lab in excluded) for lab, degree in results.evaluated.degrees.items()}
    found |= {lab: "not contributing" for lab in excluded - results.excluded.keys() if results.results[lab].use}
    parts = {subject.definition.author(name) for name in subject.measurand.reference.exclude}
    found |= {
        lab: "partly excluded"
        for lab in parts & found.keys()
        if not found[lab] and not scheme_of(subject.definition).rows_are_results
    }
    return found | {lab: unjudged_kind(results, lab) for lab in results.unjudged}


def unjudged_kind(results: MeasurandResults, lab: str) -> str:
    deviation = results.evaluated.unjudged.get(lab)
    if deviation and deviation.in_reference:
        return ONLY_REFERENCE
    left = results.unjudged[lab].use == "reference" and not results.evaluated.reference.external
    return "excluded" if left else _INFORMATION


def _result_columns(subject: Subject) -> tuple[tuple[Column, ...], Callable[[str], tuple[str, ...]]]:
    """What stands before a degree of equivalence, and its cells for a result."""
    results, x = subject.results, subject.x
    if results.plane:
        return complex_plane.columns(subject, f"{x}_i"), lambda lab: complex_plane.result_cells(subject, lab)
    columns = tuple(map(subject.column, (f"{x}_i", f"u({x}_i)")))
    if own := results.modelled.own:
        symbol = subject.reference_symbol
        return (
            (*columns, subject.column(symbol), subject.column(f"u({symbol})")),
            lambda lab: (*subject.result(lab), *(own_reference(subject, lab) if lab in own else ("", ""))),
        )
    if subject.measurand.reference.as_published or not results.evaluated.reference.single:
        return (), lambda lab: ()
    return columns, subject.result


def _symbols(subject: Subject) -> tuple[str, ...]:
    x, reference = f"{subject.x}_i", subject.reference_symbol
    return (x, f"u({x})", reference, f"u({reference})", "D_i", "U_i", "U'_i")


def own_reference(subject: Subject, lab: str) -> tuple[str, str]:
    own, row = subject.results.modelled.own[lab], subject.results.every[lab].rows[0]
    if subject.results.function is None:
        return numbers.reported(row.number("reference")), numbers.reported(row.number("u_reference"))
    return subject.fine_pair(subject.full(own.value), own.u)


def degrees_table(subject: Subject) -> Table:
    """Below a rule come the results that are due none."""
    results, measurand, fractions = subject.results, subject.measurand, subject.as_fractions
    evaluation, (before, cells_before) = results.evaluated, _result_columns(subject)
    without_tau, rows = not evaluation.reference.tau_in_doe, []
    for lab, said in remarks(subject).items():
        cells = ("",) * 6
        if degree := evaluation.degrees.get(lab):
            other = degree.U_with_tau if without_tau else degree.U_without_tau
            alternative = (
                "" if other is None else numbers.fixed(other, numbers.places(degree.U, subject.places(degree.U)))
            )
            relative = fractions.degree(results.relative[lab]) if fractions.fractions else ("", "")
            cells = (*subject.degree(degree), alternative, *relative, numbers.normalised_error(degree.En))
        rows.append((lab, *cells_before(lab), *cells, said))
    columns = (
        *(Column("Laboratory", "left"), *before),
        *(subject.column(tex) for tex in ("D_i", "U_i", "U'_i")),
        *(fractions.column(fractions.of_reference(tex)) for tex in ("D_i", "U_i")),
        *(Column(Math(r"E_\mathrm{n}")), Column("Remark", "left")),
    )
    notes: tuple[Text, ...] = ()
    if any(degree.U_with_tau for degree in evaluation.degrees.values()):
        shown, other_way = (" leaves out", " includes it.") if without_tau else (" includes", " leaves it out.")
        notes = ((Math("U_i"), shown, " the dark uncertainty ", Math(r"\tau"), "; ", Math("U'_i"), other_way),)
    if results.options.leave_one_out and evaluation.reference.method != "given":
        notes += ("Each included result is compared with the reference value of all the others.",)
    explained = (
        () if results.plane else (explain(subject, lab) if lab in results.results else None for lab in results.every)
    )
    in_unit: Text = ""
    if (results.modelled.own or fractions.fractions) and (unit := unit_text(measurand.unit)):  # too wide otherwise
        bare = {subject.column(tex): Column(Math(tex)) for tex in _symbols(subject)}
        columns, in_unit = (
            tuple(bare.get(column, column) for column in columns),
            (" Values are in ", unit, " unless marked otherwise." if fractions.fractions else "."),
        )
    table = Table(
        name=f"doe-{subject.slug}",
        caption=(f"{subject.title}: {subject.terms.many} ", Math("D_i"), " and ", *expanded(subject), ".", in_unit),
        columns=columns,
        rows=tuple(rows),
        notes=notes,
        rules=(len(evaluation.degrees),) * bool(results.unjudged),
        explanations=tuple(explained),
    )
    return with_discrepant(without_empty_columns(table), evaluation.degrees)


def with_discrepant(table: Table, degrees: Mapping[str, DegreeOfEquivalence]) -> Table:
    """The table, whose rows begin with a laboratory, with the discrepant ones in bold."""
    discrepant = {lab for lab, degree in degrees.items() if not degree.equivalent}
    strong = tuple(index for index, row in enumerate(table.rows) if row[0] in discrepant)
    note = ("Results in bold have ", Math("|D_i| > U_i"), ".")
    return replace(table, strong=strong, notes=(*table.notes, *[note] * bool(strong)))


def level(results: MeasurandResults, *, own: bool = True) -> Text:
    """What U covers. Relative to its `own` reference value it may come from random draws, not from a factor."""
    evaluation = results.evaluation
    drawn = evaluation.reference.probability if own and evaluation else None
    return f"{numbers.percent(drawn)} coverage, from random draws" if drawn else coverage_of(results.measurand)


def expanded(subject: Subject, *, own: bool = True, others: Text = "") -> tuple[Text, ...]:
    """`others` names the entries that cover something else."""
    return ("their expanded uncertainties ", Math("U_i"), " (", level(subject.results, own=own), others, ")")


def pairs_table(
    subject: Subject,
    pairs: Pairs,
    name: str,
    title: str,
    *,
    against: Sequence[str] | None = None,
    degrees: Mapping[str, DegreeOfEquivalence] | None = None,
    others: Text = "",
) -> Table:
    """Every laboratory against every other, or `against` some; with `degrees`, those come first.

    `others` names the entries whose U cover something else than the measurand declares.
    """
    measurand = subject.measurand
    decimals = measurand.decimals if measurand.pair_decimals is None else measurand.pair_decimals
    if decimals is None:
        decimals = numbers.common_places(pairs.U.ravel().tolist())
    chosen = [pairs.labs.index(lab) for lab in (pairs.labs if against is None else against)]
    columns = [Column(("Laboratory ", Math("i")), "left")]
    if degrees:
        columns += [subject.column(tex, group="Reference value") for tex in ("D_i", "U_i")]
    columns += [Column(Math(tex), group=pairs.labs[j]) for j in chosen for tex in ("D_{ij}", "U_{ij}")]
    rows = []
    for i, (lab, D, U) in enumerate(zip(pairs.labs, pairs.D.tolist(), pairs.U.tolist(), strict=True)):
        cells: list[str] = [lab, *(subject.degree(degrees[lab]) if degrees else ())]
        for j in chosen:
            unknown = (numbers.NONE, numbers.NONE)
            cells += ("", "") if i == j else unknown if math.isnan(U[j]) else numbers.pair(D[j], U[j], decimals)
        rows.append(tuple(cells))
    caption = (
        f"{title}: {subject.terms.many} ",
        symbol_header("D_{ij}", measurand.unit),
        " between laboratory ",
        Math("i"),
        " (row) and laboratory ",
        Math("j"),
        " (column), and their expanded uncertainties ",
        symbol_header("U_{ij}", measurand.unit),
        (" (", coverage_of(measurand), others, ")."),
    )
    reference = subject.results.evaluated.reference
    dark = ((Math("U_{ij}"), " includes the dark uncertainty."),) if reference.tau_in_doe and reference.tau else ()
    return Table(name=name, caption=caption, columns=tuple(columns), rows=tuple(rows), notes=dark)
