"""`reportgen build`"""

from __future__ import annotations

from typing import Annotated

import typer

from reportgen.building.options import request
from reportgen.cli.arguments import All, Only, Out, Targets, targets
from reportgen.cli.building import OUT, build_each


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
    raise typer.Exit(build_each(targets(names, every), out, asked))
