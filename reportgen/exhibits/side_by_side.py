"""Several evaluations of one measurand side by side. The first is the one in use."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.analysis import METHODS, Evaluation
from reportgen.exhibits import numbers
from reportgen.exhibits.axes import with_origin
from reportgen.exhibits.equivalence import MOST_PRINTED
from reportgen.exhibits.figure import Axis, Chart, Figure, Level, Line, Panel, Points
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Styled, Text

_EN = r"E_\mathrm{n}"


def label(evaluation: Evaluation) -> str:
    """The method's title, as short as it stays clear."""
    title = METHODS[evaluation.reference.method].title.removesuffix(" estimate").removeprefix("weighted mean of the ")
    return title[0].upper() + title[1:].replace("maximum-", "maximum ")


def methods_table(subject: Subject, evaluations: Sequence[Evaluation]) -> Table:
    rows = []
    for evaluation in evaluations:
        reference = evaluation.reference
        tau = "" if reference.tau is None else numbers.digits(reference.tau)
        labs = [lab for lab, degree in evaluation.degrees.items() if not degree.equivalent]
        counted = len(evaluation.degrees) > MOST_PRINTED and labs[1:]
        discrepant = f"{len(labs)} results" if counted else ", ".join(labs)
        rows.append(
            (
                label(evaluation),
                *subject.fine_pair(subject.full(reference.value), reference.u),
                tau,
                discrepant or "none",
            )
        )
    symbol = rf"{subject.x}_\mathrm{{R}}"
    columns = (
        Column("Method", "left"),
        *map(subject.column, (symbol, f"u({symbol})", r"\tau")),
        Column(Math(f"|{_EN}| > 1"), "left"),
    )
    table = Table(
        name=f"methods-{subject.slug}",
        caption=f"{subject.title}: the reference value by each method, with the one in use first.",
        columns=columns,
        rows=tuple(rows),
        notes=_notes(evaluations, subject.results.options.leave_one_out),
        rules=(1,),
    )
    return without_empty_columns(table)


def _notes(evaluations: Sequence[Evaluation], leave_one_out: bool) -> tuple[Text, ...]:
    """What the verdicts rest on, where the methods differ."""
    notes: list[Text] = ["Each result is compared with the reference value of the others."] if leave_one_out else []
    dark = [evaluation for evaluation in evaluations if evaluation.reference.tau]
    if any(evaluation.reference.tau_in_doe for evaluation in dark):
        without = ", ".join(METHODS[each.reference.method].title for each in dark if not each.reference.tau_in_doe)
        but = f", except for the {without}" if without else ""
        notes.append((Math(_EN), " allows for the dark uncertainty ", Math(r"\tau"), f" of each result{but}."))
    elif dark:
        notes.append((Math(_EN), " leaves out the dark uncertainty ", Math(r"\tau"), " of each result."))
    for evaluation in evaluations:
        if evaluation.reference.method == "largest-consistent-subset":
            outside = ", ".join(lab for lab, degree in evaluation.degrees.items() if not degree.in_reference)
            notes += [f"Outside the largest consistent subset: {outside}."] if outside else []
    if drawn := next((each.reference for each in evaluations if each.reference.draws), None):
        notes.append(f"Simulations have {numbers.typeset(str(drawn.draws))} trials and the seed {drawn.seed}.")
    return (tuple(part for note in notes for part in (" ", note))[1:],) if notes else ()


def methods_figure(subject: Subject, evaluations: Sequence[Evaluation]) -> Figure:
    references = [evaluation.reference for evaluation in evaluations]
    bars = (Line(x=(r.value - r.u, r.value + r.u), y=(row, row), style=0) for row, r in enumerate(references))
    points = Points(x=tuple(reference.value for reference in references), y=tuple(range(len(references))))
    panel = Panel(
        x=Axis(),
        y=Axis(categories=tuple(map(label, evaluations))),
        layers=(Level(at=references[0].value, band=references[0].u, vertical=True), *bars, points),
    )
    panel = with_origin(panel, subject.origin(), rf"{subject.x}_\mathrm{{R}}", subject.measurand.unit, horizontal=True)
    caption = (
        f"{subject.title}: the reference value by each method, with its standard uncertainty. "
        "The line and the band mark the one in use."
    )
    height = 18 + 4.5 * len(references)
    return Figure(name=f"methods-graph-{subject.slug}", caption=caption, content=Chart(panels=(panel,)), height=height)


def verdicts_table(subject: Subject, evaluations: Sequence[Evaluation], labs: Sequence[str]) -> Table:
    """E_n of some laboratories by each method."""
    rows = []
    for evaluation in evaluations:
        degrees = [evaluation.degrees[lab] for lab in labs]
        cells = [(numbers.normalised_error(degree.En), degree.equivalent) for degree in degrees]
        rows.append((label(evaluation), *(text if agrees else Styled("bold", text) for text, agrees in cells)))
    return Table(
        name=f"verdicts-{subject.slug}",
        caption=(
            f"{subject.title}: ",
            Math(_EN),
            " where the verdict depends on the method. Values beyond ±1 are bold.",
        ),
        columns=(Column("Method", "left"), *map(Column, labs)),
        rows=tuple(rows),
        rules=(1,),
    )
