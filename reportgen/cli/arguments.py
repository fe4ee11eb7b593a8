"""Arguments that several commands share."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated

import typer

from reportgen.definition.locate import available, local
from reportgen.errors import InputError, Problem

Target = Annotated[str, typer.Argument(metavar="ID|DIR", help="A comparison's id, or its folder.")]
Targets = Annotated[list[str] | None, typer.Argument(metavar="ID|DIR...", help="Comparisons, by id or folder.")]
All = Annotated[bool, typer.Option("--all", help="Every comparison in ./comparisons/, or else every bundled one.")]
Out = Annotated[Path, typer.Option(metavar="DIR", help="Write to DIR/<id>/.")]
Only = Annotated[list[str] | None, typer.Option(metavar="DOC", help="Only these documents, such as draft-a.")]
Show = Annotated[bool, typer.Option("--show", help="Say how each table was read, and what was left.")]


def targets(named: Sequence[str] | None, every: bool) -> dict[str, str | Path]:
    """What to pass to `locate`, by the name to show."""
    if bool(named) == every:
        raise InputError(Problem(None, "Name one comparison or more, or else give --all.", "See 'reportgen list'."))
    return {name: name for name in named} if named else dict(local() or available())
