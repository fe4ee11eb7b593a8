"""Sheet names: at most 31 characters, without some signs, and distinct whatever their case."""

from __future__ import annotations

import re
from collections.abc import Iterable

_LONGEST = 31


def sheet_names(wanted: Iterable[str]) -> list[str]:
    """
    >>> sheet_names(["10V MIRS/SIQ", "10v MIRS:SIQ", "'quoted'"])
    ['10V MIRS-SIQ', '10v MIRS-SIQ (2)', 'quoted']
    """
    taken, names = {"history"}, []  # Excel keeps that one for itself.
    for text in wanted:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f\U00010000-\U0010ffff]", "-", text).strip("' ") or "Sheet"
        name, count = _shortened(stem, _LONGEST), 1
        while name.casefold() in taken:
            count += 1
            name = f"{_shortened(stem, _LONGEST - len(str(count)) - 3)} ({count})"
        taken.add(name.casefold())
        names.append(name)
    return names


def _shortened(name: str, length: int) -> str:
    """Names differ most at their ends, so the middle goes."""
    return name if len(name) <= length else f"{name[:12]}…{name[13 - length :]}"
