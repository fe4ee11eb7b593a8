"""`reportgen build`"""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Annotated

import typer

from reportgen.building.engine import build_folder
from reportgen.building.key_file import key_path
from reportgen.building.options import request
from reportgen.cli.arguments import All, Only, Out, Targets, targets
from reportgen.cli.messages import WRONG_INPUT, say, show
from reportgen.definition.locate import locate
from reportgen.errors import InputError, Problem


def command(
    names: Targets = None,
    every: All = False,
    out: Out = Path("build"),
    only: Only = None,
    formats: Annotated[
        list[str] | None, typer.Option("--format", metavar="pdf,tex,html,docx", help="[default: pdf,tex,html]")
    ] = None,
    engine: Annotated[str, typer.Option(metavar="typst|latex", help="What makes the PDF.")] = "typst",
    force: Annotated[bool, typer.Option("--force", help="Redo everything, changed or not.")] = False,
    anonymous: Annotated[bool, typer.Option("--anonymous", help="Replace the laboratories by codes.")] = False,
) -> None:
    """Write a comparison's documents."""
    asked = request(only or (), formats or ("pdf", "tex", "html"), engine, force=force, anonymous=anonymous)
    chosen, failed = targets(names, every), False
    written: dict[Path, Path] = {}
    for name, target in chosen.items():
        subject = name if len(chosen) > 1 else ""
        try:
            folder = locate(target)
            built = build_folder(folder, out, asked, _Progress(name))
            if written.setdefault(built.folder, folder) != folder:
                message = f"It has the same id as {written[built.folder]}, whose output it has replaced."
                raise InputError(Problem(None, message, "Give each comparison its own id."))
        except InputError as error:
            show("error", error.problems, subject)
            failed = True
            continue
        show("warning", built.warnings, subject)
        state = f"{len(built.written)} of {len(built.files)} files written" if built.written else "up to date"
        say(f"{name}: {state}. Open {built.folder / 'index.html'}")
        if anonymous:
            say(f"The key to the codes is {key_path(built.folder)}. Keep it to yourself.")
    if failed:
        raise typer.Exit(WRONG_INPUT)


class _Progress:
    """One line that rewrites itself in a terminal; in a log, a line for each quarter of a long build."""

    def __init__(self, name: str) -> None:
        self._name, self._quarter = name, 0

    def __call__(self, done: int, total: int, step: str) -> None:
        if sys.stderr.isatty():
            line = "" if done == total else f"{self._name}: {done}/{total} {step}"
            print(f"\r{line[:78]:78}\r", end="", file=sys.stderr, flush=True)
        elif total > 100 and done < total and (quarter := 4 * done // total) > self._quarter:
            self._quarter = quarter
            say(f"{self._name}: {25 * quarter} % done")
