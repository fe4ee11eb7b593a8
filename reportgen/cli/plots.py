"""The graphs of `reportgen analyse --plot`, one file for each measurand."""

from __future__ import annotations

from pathlib import Path

from reportgen.cli.messages import say
from reportgen.errors import InputError, Place, Problem
from reportgen.evaluation.records import Results
from reportgen.exhibits.report import Report
from reportgen.notebook import lone_figure
from reportgen.writers.figures import write_figure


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
        suffix = target.suffix.lower()[1:]
        data = write_figure(lone_figure(results, item, every_method), [suffix])[suffix]
        try:
            target.write_bytes(data)
        except OSError as error:
            raise _unwritable(target, error) from None
        say(f"Wrote {target}")


def _unwritable(path: Path, error: OSError) -> InputError:
    message = f"The graph cannot be written: {error.strerror}."
    return InputError(Problem(Place(path.as_posix()), message, "Name a file in a folder that you may write to."))
