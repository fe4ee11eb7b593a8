"""What `reportgen analyse` says of each measurand, with the documents' own tables and rounding."""

from __future__ import annotations

from dataclasses import replace

from reportgen.analysis.coverage import coverage_probability
from reportgen.analysis.own_references import method_title
from reportgen.cli.terminal import Terminal
from reportgen.evaluation.records import Results
from reportgen.evaluation.trial import COMPUTED
from reportgen.exhibits import numbers
from reportgen.exhibits.choice import Choice, has_choice
from reportgen.exhibits.report import MeasurandReport, Report
from reportgen.exhibits.table import Column, Table
from reportgen.intake.records import SIMULATED
from reportgen.notebook import coverage_of, expansion_of


def print_results(results: Results, every_method: bool) -> None:
    terminal, code = Terminal(), results.comparison.definition.code
    for item in Report(results).measurands.values():
        title = item.name if item.name == code else f"{code}: {item.name}"
        terminal.heading(f"{title} ({SIMULATED})" if results.simulated else title)
        if item.pending:
            terminal.line(f"No result from: {', '.join(item.pending)}")
        if not item.evaluated:
            terminal.line("There are too few results so far for a reference value.")
        elif every_method and has_choice(item.subject) and item.method == item.definition.reference.method:
            _every_method(terminal, item)
        else:
            if every_method:
                terminal.line("This reference value leaves no choice of method.")
            _one_method(terminal, item)


def _one_method(terminal: Terminal, item: MeasurandReport) -> None:
    some = f"{len(item.included)} of " * (len(item.included) < len(item.reported))
    basis = f" of {some}{len(item.reported)} result{'s' * (len(item.reported) > 1)}" * (
        not item.subject.results.evaluated.reference.external
    )
    source = f"the result of {item.reference_lab}" if item.reference_lab else method_title(item.method) + basis
    terminal.field("Method", f"{source} ({item.method})")
    uncertainty = (", u\u00a0=\u00a0", item.u, f", ν\u00a0=\u00a0{item.dof}" * bool(item.dof)) if item.u else ""
    if plane := item.plane:
        parts = (", u\u00a0=\u00a0", plane.u_real, " and ", plane.u_imaginary, f", r\u00a0=\u00a0{plane.r}")
        terminal.field("Reference value", (plane.value, parts))
    elif item.single:
        terminal.field("Reference value", (item.value, uncertainty))
    if item.tau:
        terminal.field("Dark uncertainty", ("τ\u00a0=\u00a0", item.tau))
    draws = f" ({item.draws} trials, seed\u00a0{item.seed})" * bool(item.seed)
    _common(terminal, item, coverage_of(item) + draws)
    for table in filter(None, [item.steps_table, item.references_table]):
        terminal.table(table)
    terminal.table(item.doe_table)
    for note in item.notes:
        terminal.line(note)
    terminal.field("|E_n| > 1", ", ".join(item.discrepant) or "none")
    for link in item.links:
        terminal.heading(f"Linked to {link.target.code}" + f" through {', '.join(link.via)}" * bool(link.via))
        terminal.field("Method", link.method)
        if link.shifts:
            terminal.field("Offset", (link.offset, ", u\u00a0=\u00a0", link.u))
        if link.linked:
            terminal.table(link.doe_table)


def _common(terminal: Terminal, item: MeasurandReport, coverage: str) -> None:
    if (test := item.test) and len(item.reported) > 1 + bool(item.reference_lab):
        verdict = "consistent" if test.consistent else "not consistent"
        found = (f"χ² = {test.chi2}", f"ν = {test.dof}", f"p {test.p}", f"Birge ratio {test.birge}")
        terminal.field("Consistency", ", ".join(part.replace(" ", "\u00a0") for part in found) + f": {verdict}")
    alone = item.subject.results.options.leave_one_out
    terminal.field("Expanded U", coverage + "; leave-one-out" * alone)
    for labs, reason in item.excluded:
        terminal.field("Excluded", f"{', '.join(labs)}: {reason}")


def _every_method(terminal: Terminal, item: MeasurandReport) -> None:
    choice = Choice(item.subject, COMPUTED)
    coverage = item.subject.results.options.coverage
    drawn = numbers.percent(coverage_probability(coverage))
    _common(terminal, item, f"{expansion_of(item)}; {drawn} for methods with random draws")
    terminal.field("Advice", f"{choice.advice.method or 'none'}. {choice.advice.reason} {choice.advice.caveat}")
    terminal.table(_by_name(choice.methods_table, choice))
    for reason in choice.reasons:
        terminal.line(f"Left out: {reason}")
    if choice.split:
        terminal.heading("E_n where the verdict depends on the method")
        terminal.table(_by_name(choice.verdicts_table, choice))
    else:
        terminal.line("No laboratory's verdict depends on the method.")


def _by_name(table: Table, choice: Choice) -> Table:
    """With the names that --method takes in place of the titles."""
    names = (evaluation.reference.method for evaluation in choice.evaluations)
    rows = tuple((name, *row[1:]) for name, row in zip(names, table.rows, strict=True))
    return replace(table, columns=(Column("--method", "left"), *table.columns[1:]), rows=rows)
