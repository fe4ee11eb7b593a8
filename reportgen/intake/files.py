"""Any table file as sheets. Its content tells its format, whatever it is called."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from reportgen import limits
from reportgen.errors import Place, Problem, raise_if_any
from reportgen.intake.delimited import Score, split_text
from reportgen.intake.grid import Sheet
from reportgen.intake.marks import without_deletions
from reportgen.intake.records import Settings
from reportgen.intake.text import decode, read_bytes

_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_sheets(
    path: Path, name: str, settings: Settings, score: Score | None
) -> tuple[list[Sheet], tuple[Problem, ...]]:
    """The sheets of a workbook, or a text table as one sheet, and any warning about its encoding."""
    data = read_bytes(path, name)
    if data.startswith(_WORKBOOK_SIGNATURES):
        from reportgen.intake.workbook import read_workbook

        sheets = read_workbook(data, name)
        return [*map(without_deletions, sheets)] if settings.struck == "skip" else sheets, ()
    text, warnings = decode(data, name, settings.encoding)
    return [split_text(text, name, score)], warnings


def refuse_if_any(problems: Iterable[Problem], name: str) -> None:
    """Raise one error for a file's problems. Those beyond the limit are counted, not listed."""
    distinct = list(dict.fromkeys(problems))
    if (more := len(distinct) - limits.MAX_PROBLEMS) > 1:
        distinct[-more:] = [Problem(Place(name), f"There are {more} more errors in this file.")]
    raise_if_any(distinct)
