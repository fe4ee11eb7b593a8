"""The graphs of `reportgen analyse --plot`, one file for each measurand."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from reportgen.analysis import METHODS
from reportgen.cli.messages import say
from reportgen.cli.readout import coverage_of
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.records import Results
from reportgen.evaluation.trial import COMPUTED
from reportgen.exhibits.choice import Choice, has_choice
from reportgen.exhibits.figure import Chart, Figure
from reportgen.exhibits.report import MeasurandReport, Report
from reportgen.intake.records import SIMULATED
from reportgen.writers.figures import draw_svg, to_pdf, to_png


def write_plots(results: Results, path: Path, every_method: bool) -> None:
    """With several measurands, each file's name ends in its measurand's id."""
    evaluated = Report(results).evaluated
    paths = [path.with_stem(f"{path.stem}-{item.id}") for item in evaluated] if len(evaluated) > 1 else [path]
    for target in paths:
        try:
            if target.exists() and any(target.samefile(file) for file in results.comparison.files):
                message = "The graph would overwrite this input file."
                raise InputError(Problem(Place(target.as_posix()), message, "Give --plot another name."))
        except OSError as error:
            raise _unwritable(target, error) from None
    for item, target in zip(evaluated, paths, strict=True):
        svg = draw_svg(replace(_figure(item, every_method), marks=(SIMULATED,) * results.simulated))
        suffix = target.suffix.lower()
        try:
            target.write_bytes(svg if suffix == ".svg" else to_pdf(svg) if suffix == ".pdf" else to_png(svg))
        except OSError as error:
            raise _unwritable(target, error) from None
        say(f"Wrote {target}")


def _figure(item: MeasurandReport, every_method: bool) -> Figure:
    """A graph on its own has no caption, so a title says what it shows."""
    if every_method and has_choice(item.subject):
        figure = Choice(item.subject, COMPUTED).methods_figure
        title = f"{item.name}: reference values with standard uncertainties"
    else:
        figure = item.doe_figure()
        title = f"{item.name}: {METHODS[item.method].title}, {coverage_of(item)}"
    assert isinstance(figure.content, Chart)
    return replace(
        figure, content=Chart(panels=(replace(figure.content.panels[0], title=title),)), height=figure.height + 5
    )


def _unwritable(path: Path, error: OSError) -> InputError:
    message = f"The graph cannot be written: {error.strerror}."
    return InputError(Problem(Place(path.as_posix()), message, "Name a file in a folder that you may write to."))
