"""`reportgen watch`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from reportgen.building.options import request
from reportgen.cli.arguments import Only, Out, Target
from reportgen.cli.messages import say
from reportgen.definition.locate import locate


def command(
    target: Target,
    out: Out = Path("build"),
    only: Only = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on this computer; 0 for any free one.")] = 8000,
) -> None:
    """Rebuild on every save, and serve the HTML locally."""
    from reportgen.workbench.watch import watch

    watch(locate(target), out, request(only or (), ["html"], "typst", force=False, anonymous=False), port, say)
