"""The options of a build, checked, from the command line or from Python."""

from __future__ import annotations

from collections.abc import Sequence

from reportgen.building.records import Request
from reportgen.errors import InputError, Problem, nearest

FORMATS = ("pdf", "tex", "html", "docx")
ENGINES = ("typst", "latex")


def request(only: Sequence[str], formats: Sequence[str], engine: str, *, force: bool, anonymous: bool) -> Request:
    """Names may come one by one or joined by commas."""
    wanted = _names(formats)
    for name in wanted or [""]:
        if name not in FORMATS:
            raise InputError(Problem(None, f"There is no format '{name}'.", nearest(name, FORMATS)))
    if engine not in ENGINES:
        raise InputError(Problem(None, f"There is no engine '{engine}'.", nearest(engine, ENGINES)))
    return Request(
        only=_names(only),
        formats=tuple(name for name in FORMATS if name in wanted),
        engine="latex" if engine == "latex" else "typst",
        force=force,
        anonymous=anonymous,
    )


def _names(given: Sequence[str]) -> tuple[str, ...]:
    joined = given if isinstance(given, str) else ",".join(given)
    return tuple(dict.fromkeys(name.strip() for name in joined.split(",") if name.strip()))
