"""`reportgen open`"""

from __future__ import annotations

from pathlib import Path
from typing import Annotated

import typer

from reportgen.cli.arguments import Out
from reportgen.cli.messages import say


def command(
    target: Annotated[
        str | None, typer.Argument(metavar="[ID|DIR|FILE]", help="A comparison, or a table of results.")
    ] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port on this computer; 0 for any free one.")] = 0,
    out: Out = Path("build"),
) -> None:
    """Work on a comparison in the browser."""
    import time
    import webbrowser
    from contextlib import suppress

    from reportgen.workbench.app import opened

    with opened(target, out, port) as address, suppress(KeyboardInterrupt):
        print(address, flush=True)
        say("The workbench is at this address, on this computer only, until you press Ctrl+C.")
        if not no_browser:
            webbrowser.open(address)
        while True:
            time.sleep(1)
