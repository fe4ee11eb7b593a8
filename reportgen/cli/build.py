"""`reportgen build`"""

from __future__ import annotations

import sys
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from reportgen.building.engine import build_folder
from reportgen.building.key_file import key_path
from reportgen.building.options import request
from reportgen.building.records import Request
from reportgen.cli.arguments import All, Only, Out, Targets, targets
from reportgen.cli.messages import WRONG_INPUT, say, show
from reportgen.definition.locate import DEFINITION, locate
from reportgen.errors import InputError, Place, Problem

OUT = Path("build")


def command(
    names: Targets = None,
    every: All = False,
    out: Out = OUT,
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
    raise typer.Exit(_build_each(targets(names, every), out, asked))


def _build_each(chosen: dict[str, str | Path], out: Path, asked: Request) -> int:
    """Build the comparisons, which are given by the name to show, and return the exit status."""
    failed = False
    clashes = _sharing_an_id(chosen) if len(chosen) > 1 else {}
    for name, target in chosen.items():
        subject = name if len(chosen) > 1 else ""
        try:
            if name in clashes:
                raise InputError(clashes[name])
            built = build_folder(locate(target), out, asked, _Progress(name))
        except InputError as error:
            show("error", error.problems, subject)
            failed = True
            continue
        show("warning", built.warnings, subject)
        state = f"{len(built.written)} of {len(built.files)} files written" if built.written else "up to date"
        say(f"{name}: {state}. Open {built.folder / 'index.html'}")
        if asked.anonymous:
            say(f"The key to the codes is {key_path(built.folder)}. Keep it to yourself.")
    return WRONG_INPUT if failed else 0


def _sharing_an_id(chosen: dict[str, str | Path]) -> dict[str, Problem]:
    """Those that would write to one folder, also on a disk that ignores case. Other mistakes are left to the build."""
    from reportgen.definition.parsing import parse
    from reportgen.intake.text import read_text_with_warnings

    found: dict[str, tuple[Path, str, Place]] = {}
    for name, target in chosen.items():
        with suppress(InputError):
            folder = locate(target)
            data, source, _ = parse(read_text_with_warnings(folder / DEFINITION, DEFINITION)[0], DEFINITION)
            if isinstance(data, dict) and isinstance(data.get("id"), str):
                found[name] = folder, data["id"].strip(), source.place("id")
    return {
        name: Problem(place, f"The id '{own}' is also that of {other}.", "Give each comparison its own id.")
        for name, (folder, own, place) in found.items()
        for other, (other_folder, other_id, _) in found.items()
        if own.casefold() == other_id.casefold() and folder != other_folder
    }


class _Progress:
    """One line that rewrites itself in a terminal; in a log, a line for each quarter of a long build."""

    def __init__(self, name: str) -> None:
        self._name, self._quarter = name, 0

    def __call__(self, done: int, total: int, step: str) -> None:
        if sys.stderr.isatty():
            line = "" if done == total else f"{self._name}: {done}/{total} {step}"
            print(f"\r{line[:78]:78}\r", end="", file=sys.stderr, flush=True)
        elif total > 50 and done < total and (quarter := 4 * done // total) > self._quarter:
            self._quarter = quarter
            say(f"{self._name}: {25 * quarter} % done")
