"""`reportgen new`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.messages import say


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder to make; it gives the comparison its id.")],
    scheme: Annotated[
        str, typer.Option(metavar="results|circulation|star|bilateral", help="How the measurements are organised.")
    ],
) -> None:
    """Start a comparison from a commented example."""
    from reportgen.definition.new import create

    path = create(folder, scheme)
    named = f'"{folder}"' if " " in str(folder) else folder
    say(f"Wrote {path}. Put your own facts in it; then this makes the protocol and forms: reportgen build {named}")
