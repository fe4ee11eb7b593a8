"""The command line: one file for each command, which imports its work only when it runs.

Exit status: 0 done; 1 `check` or `verify` found something; 2 the input or the call is wrong.
"""

from __future__ import annotations

import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

from reportgen.cli import (
    analyse,
    build,
    check,
    comments,
    diff,
    listing,
    new,
    paragraphs,
    release,
    simulate,
    verify,
    watch,
    workbench,
)
from reportgen.cli.messages import reporting_errors
from reportgen.cli.open_options import LooseCommand
from reportgen.version import __version__

COMMANDS: dict[str, Callable[..., None]] = {
    "list": listing.command,
    "open": workbench.command,
    "new": new.command,
    "simulate": simulate.command,
    "check": check.command,
    "analyse": analyse.command,
    "build": build.command,
    "paragraphs": paragraphs.command,
    "watch": watch.command,
    "verify": verify.command,
    "release": release.command,
    "diff": diff.command,
    "comments": comments.command,
}


def _version(asked: bool) -> None:
    if asked:
        print(f"reportgen {__version__}")
        raise typer.Exit


def _options(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Write the protocol, forms and reports of a measurement comparison."""


app = typer.Typer(no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False)
app.callback()(_options)
for _name, _command in COMMANDS.items():
    app.command(_name, cls=LooseCommand if _name == "analyse" else None)(reporting_errors(_command))


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    app(prog_name="reportgen")
