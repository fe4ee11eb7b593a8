"""`reportgen new`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.messages import say


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make; it gives the comparison its id.")],
    scheme: Annotated[
        str | None,
        typer.Option(
            metavar="results|circulation|star|bilateral|adjustment", help="How the measurements are organised."
        ),
    ] = None,
    field: Annotated[
        str | None,
        typer.Option(
            metavar="mass|length|photometry|gas|chemistry|rf|electricity|activity",
            help="Or the field, for an example of its usual design.",
        ),
    ] = None,
) -> None:
    """Start a comparison from a commented example."""
    from reportgen.definition.new import create

    path = create(folder, scheme, field)
    named = f'"{folder}"' if " " in str(folder) else folder
    say(f"Wrote {path}. Put your own facts in it; then this makes the protocol and forms: reportgen build {named}")
