"""`reportgen release`"""

from __future__ import annotations

from typing import Annotated

import typer

from reportgen.building.options import request
from reportgen.cli.arguments import Target
from reportgen.cli.messages import say, show
from reportgen.definition.locate import locate


def command(
    target: Target,
    label: Annotated[str, typer.Argument(metavar="LABEL", help="Such as protocol, draft-a, draft-a2, draft-b, final.")],
    formats: Annotated[
        str, typer.Option("--format", metavar="pdf,tex,html,docx", help="The formats to keep.")
    ] = "pdf,tex,html",
    engine: Annotated[str, typer.Option(metavar="typst|latex", help="What makes the PDF.")] = "typst",
) -> None:
    """Keep inputs, results and documents under releases/LABEL."""
    from reportgen.history.labels import OTHER
    from reportgen.history.store import DOCUMENTS
    from reportgen.releasing.make import make_release

    made = make_release(locate(target), label, request((), formats, engine, force=False, anonymous=False))
    show("warning", made.warnings)
    if made.release.stage == OTHER:
        say(f"'{label}' names no stage (protocol, draft-a, draft-b, final), so it holds what a build makes.")
    say(f"Released {label}. Open {made.release.folder / DOCUMENTS / 'index.html'}")
