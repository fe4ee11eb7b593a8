"""The command line: one file for each command, which imports its work only when it runs. `application` lists them.

Exit status: 0 done; 1 `check` or `verify` found something; 2 the input or the call is wrong.
"""

from __future__ import annotations

import gc
import io
import os
import sys
from typing import Any

from reportgen.cli.plain_build import plain_build


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="backslashreplace")
    # A command makes many records and few cycles. Sweeps for garbage, the one at exit too, would slow it by a tenth.
    gc.set_threshold(1_000_000)
    # Our matrices are small. The library's own threads would only spin on the cores that the workers need.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Nor need pydantic search every installed package for plug-ins.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    try:
        if build := plain_build(sys.argv[1:]):
            sys.exit(build())
        from reportgen.cli.application import COMMANDS, application

        # Typer prepares the options of every command that it is given.
        application(COMMANDS.keys() & sys.argv[1:2] or COMMANDS)(prog_name="reportgen")
    finally:
        gc.freeze()


def __getattr__(name: str) -> Any:
    """`app` is the typer application with every command."""
    if name != "app":
        raise AttributeError(name)
    from reportgen.cli.application import COMMANDS, application

    return application(COMMANDS)
