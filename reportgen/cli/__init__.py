"""The command line: one file for each command, which imports its work only when it runs.

Exit status: 0 done; 1 `check` or `verify` found something; 2 the input or the call is wrong.
"""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from reportgen.cli import analyse, build, check, diff, listing, new, release, simulate, verify, watch
from reportgen.cli.loose_words import LooseCommand
from reportgen.cli.messages import reporting_errors
from reportgen.version import __version__

COMMANDS: dict[str, Callable[..., None]] = {
    "list": listing.command,
    "new": new.command,
    "simulate": simulate.command,
    "check": check.command,
    "analyse": analyse.command,
    "build": build.command,
    "watch": watch.command,
    "verify": verify.command,
    "release": release.command,
    "diff": diff.command,
}

# Plain help text: rich's own takes longer to load than a rebuild with nothing to do.
app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
for name, command in COMMANDS.items():
    app.command(name, cls=LooseCommand if name == "analyse" else None)(reporting_errors(command))


def _version(asked: bool) -> None:
    if asked:
        print(f"reportgen {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Write the protocol, forms and reports of a measurement comparison."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # A command makes many records and few cycles. Sweeps for garbage, the one at exit too, would slow it by a tenth.
    gc.set_threshold(1_000_000)
    # Our matrices are small. The library's own threads would only spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        app(prog_name="reportgen")
    finally:
        gc.freeze()
