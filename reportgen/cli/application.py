"""The commands, as a typer application."""

from __future__ import annotations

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


def application(names: Iterable[str]) -> typer.Typer:
    # Plain help text: rich's own takes longer to load than a rebuild with nothing to do.
    made = typer.Typer(
        no_args_is_help=True, add_completion=False, rich_markup_mode=None, pretty_exceptions_enable=False
    )
    made.callback()(_options)
    for name in names:
        made.command(name, cls=LooseCommand if name == "analyse" else None)(reporting_errors(COMMANDS[name]))
    return made
