"""The command line: one file for each command, which imports its work only when it runs.

Exit status: 0 done; 1 `check` or `verify` found something; 2 the input or the call is wrong.
"""

from __future__ import annotations

import gc
import io
import os
import sys
from collections.abc import Callable, Iterable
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


def _application(names: Iterable[str]) -> typer.Typer:
    # Plain help text: rich's own takes longer to load than a rebuild with nothing to do.
    made = typer.Typer(
        no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    made.callback()(_options)
    for name in names:
        made.command(name, cls=LooseCommand if name == "analyse" else None)(reporting_errors(COMMANDS[name]))
    return made


app = _application(COMMANDS)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # A command makes many records and few cycles. Sweeps for garbage, the one at exit too, would slow it by a tenth.
    gc.set_threshold(1_000_000)
    # Our matrices are small. The library's own threads would only spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    named = COMMANDS.keys() & sys.argv[1:2]  # typer would prepare the options of all the other commands too
    try:
        (_application(named) if named else app)(prog_name="reportgen")
    finally:
        gc.freeze()
