"""`reportgen comments`"""

from __future__ import annotations

import logging
from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.arguments import Target
from reportgen.cli.messages import say, show
from reportgen.definition.locate import DEFINITION, locate


def command(
    target: Target,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Returned drafts, as PDF or Word files.")],
    lab: Annotated[str, typer.Option(metavar="ID", help="Whom they are from, if names and authors do not tell.")] = "",
    draft: Annotated[str, typer.Option(metavar="LABEL", help="Which draft they are, if they do not tell.")] = "",
) -> None:
    """Gather the notes in returned drafts into the table of comments."""
    from reportgen.history.gathering import gather_comments

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # It reports every flaw that it has got round.
    gathered = gather_comments(locate(target), files, lab=lab, draft=draft)
    show("warning", gathered.warnings)
    for found in gathered.files:
        known = f", {found.known} gathered before" * bool(found.known)
        say(f"{found.file}: from {', '.join(found.labs)} on {found.draft}: {len(found.new)} new{known}.")
    if gathered.written is None:
        say("Nothing was added.")
    elif gathered.written == gathered.table:
        say(f"Wrote {gathered.table}")
    else:
        say(f"{gathered.table.name} cannot be extended without loss, so it is unchanged.")
        say(f"Paste in the rows, and any titles that it lacks, from {gathered.written}")
    if gathered.previous:
        say(f"The file as it was is kept as {gathered.previous}")
    if gathered.line:
        say(f"For the response to be built, add this line to {DEFINITION}:\n{gathered.line}")
