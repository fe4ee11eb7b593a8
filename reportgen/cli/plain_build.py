"""`reportgen build NAME [--out DIR]` without typer, which takes twice as long to start as such a build to find that
nothing has changed. Every other call, and so every mistake in a call, is left to typer."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from reportgen.building.records import Request
from reportgen.cli.building import OUT, build_each

# Not an option, nor anything that typer expands on Windows.
_PLAIN = re.compile(r"[^-~*?\[$%][^*?\[$%]*")
_INTERRUPTED = 130


def plain_build(words: Sequence[str]) -> Callable[[], int] | None:
    """What runs the call and gives its exit status, if it is that simple."""
    match words:
        case ["build", name] if _PLAIN.fullmatch(name):
            return partial(_run, name, OUT)
        case ["build", name, "--out", out] if _PLAIN.fullmatch(name) and _PLAIN.fullmatch(out):
            return partial(_run, name, Path(out))
    return None


def _run(name: str, out: Path) -> int:
    try:
        return build_each({name: name}, out, Request())
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        return 1
