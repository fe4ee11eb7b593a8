"""Degrees of equivalence as a table, a graph and a matrix of pairs."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.records import DegreeOfEquivalence, Pairs
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits import numbers
from reportgen.exhibits.explanations import explain
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Panel, Points
from reportgen.exhibits.plan import coverage_text
from reportgen.exhibits.quantities import symbol_header
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text

_LONGER, _FURTHER = 5, 12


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
    if evaluation.reference.method == "given":
        return frozenset()
    return frozenset(lab for lab, degree in evaluation.degrees.items() if not degree.in_reference)


def remark(degree: DegreeOfEquivalence, excluded: bool) -> str:
    """Equal results may have no uncertainty about their mean, yet none of them is the reference value."""
    return "excluded" if excluded else "reference" if degree.U == 0 and degree.weight in (1, None) else ""


def degrees_table(subject: Subject) -> Table:
    evaluation, measurand = subject.results.evaluated, subject.measurand
    published, excluded = measurand.reference.as_published, left_out(subject)
    without_tau = not evaluation.reference.tau_in_doe
    rows = []
    for lab, degree in evaluation.degrees.items():
        D, U = subject.degree(degree)
        other = degree.U_with_tau if without_tau else degree.U_without_tau
        alternative = "" if other is None else numbers.fixed(other, numbers.places(degree.U, measurand.decimals))
        own = ("", "") if published else subject.result(lab)
        rows.append(
            (lab, *own, D, U, alternative, numbers.normalised_error(degree.En), remark(degree, lab in excluded))
        )
    x = subject.x
    columns = (
        Column("Laboratory", "left"),
        *(subject.column(tex) for tex in (f"{x}_i", f"u({x}_i)", "D_i", "U_i", "U'_i")),
        Column(Math(r"E_\mathrm{n}")),
        Column("Remark", "left"),
    )
    notes: tuple[Text, ...] = ()
    if any(degree.U_with_tau for degree in evaluation.degrees.values()):
        shown, other_way = (" leaves out", " includes it.") if without_tau else (" includes", " leaves it out.")
        notes = ((Math("U_i"), shown, " the dark uncertainty ", Math(r"\tau"), "; ", Math("U'_i"), other_way),)
    if subject.results.options.leave_one_out and evaluation.reference.method != "given":
        notes += ("Each included result is compared with the reference value of all the others.",)
    table = Table(
        name=f"doe-{subject.slug}",
        caption=(f"{subject.title}: degrees of equivalence ", Math("D_i"), " and ", *expanded(subject), "."),
        columns=columns,
        rows=tuple(rows),
        notes=notes,
        explanations=tuple(explain(subject, lab) for lab in evaluation.degrees),
    )
    return without_empty_columns(table)


def level(results: MeasurandResults, *, own: bool = True) -> Text:
    """What U covers. Relative to its `own` reference value it may come from random draws, not from a factor."""
    evaluation = results.evaluation
    drawn = evaluation.reference.probability if own and evaluation else None
    return (
        f"{numbers.percent(drawn)} coverage, from random draws" if drawn else coverage_text(results.measurand.coverage)
    )


def expanded(subject: Subject, *, own: bool = True, others: Text = "") -> tuple[Text, ...]:
    """`others` names the entries that cover something else."""
    return ("their expanded uncertainties ", Math("U_i"), " (", level(subject.results, own=own), others, ")")


def degrees_figure(subject: Subject, groups: Sequence[Group], name: str, title: str) -> Figure:
    """The groups one after the other, each with its own marker."""
    entries = [(style, group, lab) for style, group in enumerate(groups) for lab in group.degrees]
    limits = _limits([group.degrees[lab] for _, group, lab in entries])
    layers: list[Layer] = [Level(at=0.0)]
    for style, group in enumerate(groups):
        for is_open in (False, True):
            chosen = [
                (x, lab) for x, (s, _, lab) in enumerate(entries) if s == style and (lab in group.open) == is_open
            ]
            degrees = [group.degrees[lab] for _, lab in chosen]
            if chosen:
                points = Points(
                    x=tuple(x for x, _ in chosen),
                    y=tuple(degree.D for degree in degrees),
                    error=tuple(degree.U for degree in degrees),
                    overflow=tuple(" ± ".join(subject.degree(d)) for d in degrees) if limits else (),
                    style=style,
                    open=is_open,
                    label=group.label if len(groups) > 1 and (not is_open or len(chosen) == len(group.degrees)) else "",
                )
                layers.append(points)
    panel = Panel(
        x=Axis(categories=tuple(lab for _, _, lab in entries)),
        y=Axis(symbol_header("D_i", subject.measurand.unit), limits=limits),
        layers=tuple(layers),
    )
    usual = next(group.level for group in groups if group.label == subject.definition.code)
    caption = (
        f"{title}: degrees of equivalence ",
        Math("D_i"),
        " and ",
        "their expanded uncertainties ",
        Math("U_i"),
        (
            " (",
            usual,
            tuple(("; ", g.level, f" for the results of {g.label}") for g in groups if g.level != usual),
            ")",
        ),
        ".",
        " Open symbols are results excluded from their comparison’s reference value." * any(g.open for g in groups),
        " An arrow marks a bar that runs off the scale." * bool(limits),
    )
    height = 70.0 if len(entries) < 13 else 90.0 if len(entries) < 25 else 110.0
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=height)


def _limits(degrees: Sequence[DegreeOfEquivalence]) -> tuple[float, float] | None:
    """A scale for all but the bars that are far longer, or far further out, than three quarters of them."""
    compared = [degree for degree in degrees if degree.U]
    if len(compared) < 3:
        return None
    quartile = 3 * (len(compared) - 1) // 4
    longest = _LONGER * sorted(degree.U for degree in compared)[quartile]
    furthest = _FURTHER * sorted(abs(degree.D) + degree.U for degree in compared)[quartile]
    near = [degree for degree in compared if abs(degree.D) <= furthest]
    ends = [0.0, *(d.D + side * d.U * (longest >= d.U) for d in near for side in (-1, 1))]
    margin = 0.12 * (max(ends) - min(ends))
    low, high = min(ends) - margin, max(ends) + margin
    return (low, high) if any(low > d.D - d.U or high < d.D + d.U for d in compared) else None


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
        f"{title}: degrees of equivalence ",
        symbol_header("D_{ij}", measurand.unit),
        " between laboratory ",
        Math("i"),
        " (row) and laboratory ",
        Math("j"),
        " (column), and their expanded uncertainties ",
        symbol_header("U_{ij}", measurand.unit),
        (" (", coverage_text(measurand.coverage), others, ")."),
    )
    reference = subject.results.evaluated.reference
    dark = ((Math("U_{ij}"), " includes the dark uncertainty."),) if reference.tau_in_doe and reference.tau else ()
    return Table(name=name, caption=caption, columns=tuple(columns), rows=tuple(rows), notes=dark)
