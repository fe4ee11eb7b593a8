"""Degrees of equivalence as a table, a graph and a matrix of pairs."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from reportgen.analysis.records import DegreeOfEquivalence, Pairs
from reportgen.evaluation.origins import full_reference
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits import complex_plane, numbers
from reportgen.exhibits.explanations import explain
from reportgen.exhibits.figure import Axis, Chart, Figure, Layer, Level, Panel, Points
from reportgen.exhibits.plan import coverage_of
from reportgen.exhibits.quantities import symbol_header, unit_text
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Text
from reportgen.intake.units import conversion

_LONGER, _FURTHER = 5, 12
_ONLY_REFERENCE, _INFORMATION = "contributing only", "for information"
# The marker of each kind of result that has no degree of equivalence.
_STYLES = {"Contributing only": 2, "For information": 3, "Excluded": 5, "Upper limit": 4, "Lower limit": 1}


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
    return found | {lab: _unjudged(results, lab) for lab in results.unjudged}


def _unjudged(results: MeasurandResults, lab: str) -> str:
    deviation = results.evaluated.unjudged.get(lab)
    if deviation and deviation.in_reference:
        return _ONLY_REFERENCE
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
            alternative = "" if other is None else numbers.fixed(other, numbers.places(degree.U, measurand.decimals))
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
        caption=(f"{subject.title}: degrees of equivalence ", Math("D_i"), " and ", *expanded(subject), ".", in_unit),
        columns=columns,
        rows=tuple(rows),
        notes=notes,
        rules=(len(evaluation.degrees),) * bool(results.unjudged),
        explanations=tuple(explained),
    )
    return without_empty_columns(table)


def level(results: MeasurandResults, *, own: bool = True) -> Text:
    """What U covers. Relative to its `own` reference value it may come from random draws, not from a factor."""
    evaluation = results.evaluation
    drawn = evaluation.reference.probability if own and evaluation else None
    return f"{numbers.percent(drawn)} coverage, from random draws" if drawn else coverage_of(results.measurand)


def expanded(subject: Subject, *, own: bool = True, others: Text = "") -> tuple[Text, ...]:
    """`others` names the entries that cover something else."""
    return ("their expanded uncertainties ", Math("U_i"), " (", level(subject.results, own=own), others, ")")


def own_figure(subject: Subject, name: str) -> Figure:
    """The graph of one comparison alone, in the relative unit if there is one, with its results of every kind."""
    shown, results = subject.as_fractions, subject.results
    evaluation, others = shown.results.evaluated, {}
    for lab, result in results.unjudged.items():
        kind = {"<": "Upper limit", "≤": "Upper limit", "": _unjudged(results, lab).capitalize()}.get(
            result.limit, "Lower limit"
        )
        if lab in evaluation.unjudged:
            others[lab] = (kind, evaluation.unjudged[lab].D)
        elif evaluation.reference.single and not results.plane:
            scale = float(conversion("1", shown.measurand.unit) / full_reference(results)) if shown.fractions else 1.0
            origin = 0.0 if subject.measurand.reference.as_published else evaluation.reference.value
            others[lab] = (kind, (result.value - origin) * scale)
    group = Group(subject.definition.code, evaluation.degrees, level(results), left_out(subject))
    return degrees_figure(shown, [group], name, subject.title, others)


def degrees_figure(
    subject: Subject,
    groups: Sequence[Group],
    name: str,
    title: str,
    others: Mapping[str, tuple[str, float]] | None = None,
) -> Figure:
    """The groups one after the other, each with its own marker; then any `others`, each of its kind, with no bar."""
    others = others or {}
    entries = [(style, group, lab) for style, group in enumerate(groups) for lab in group.degrees]
    limits = _limits([group.degrees[lab] for _, group, lab in entries], [y for _, y in others.values()])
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
    for x, (kind, y) in enumerate(others.values(), len(entries)):
        overflow = (numbers.fixed(y, numbers.places(abs(y))),) * bool(limits)
        is_open = kind.lower() != _ONLY_REFERENCE
        layers.append(Points(x=(x,), y=(y,), overflow=overflow, style=_STYLES[kind], open=is_open, label=kind))
    panel = Panel(
        x=Axis(categories=(*(lab for _, _, lab in entries), *others)),
        y=Axis(symbol_header(subject.of_reference("D_i"), subject.measurand.unit), limits=limits),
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
        ", as fractions of the reference value." if subject.fractions else ".",
        " Symbols with no bar are results that are due no degree of equivalence." * bool(others),
        " Open symbols are results excluded from their comparison’s reference value." * any(g.open for g in groups),
        " An arrow marks a bar that runs off the scale." * bool(limits),
    )
    height = 70.0 if len(entries) < 13 else 90.0 if len(entries) < 25 else 110.0
    return Figure(name=name, caption=caption, content=Chart(panels=(panel,)), height=height)


def _limits(degrees: Sequence[DegreeOfEquivalence], points: Sequence[float]) -> tuple[float, float] | None:
    """A scale for all but the bars that are far longer, or far further out, than three quarters of them."""
    compared = [degree for degree in degrees if degree.U]
    if len(compared) < 3:
        return None
    quartile = 3 * (len(compared) - 1) // 4
    longest = _LONGER * sorted(degree.U for degree in compared)[quartile]
    furthest = _FURTHER * sorted(abs(degree.D) + degree.U for degree in compared)[quartile]
    near = [degree for degree in compared if abs(degree.D) <= furthest]
    ends = [0.0, *(d.D + side * d.U * (longest >= d.U) for d in near for side in (-1, 1))]
    ends += [y for y in points if abs(y) <= furthest / 2]
    margin = 0.12 * (max(ends) - min(ends))
    low, high = min(ends) - margin, max(ends) + margin
    every = [*points, *(d.D + side * d.U for d in compared for side in (-1, 1))]
    return (low, high) if min(every) < low or max(every) > high else None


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
        (" (", coverage_of(measurand), others, ")."),
    )
    reference = subject.results.evaluated.reference
    dark = ((Math("U_{ij}"), " includes the dark uncertainty."),) if reference.tau_in_doe and reference.tau else ()
    return Table(name=name, caption=caption, columns=tuple(columns), rows=tuple(rows), notes=dark)
