"""A table as CSV that a spreadsheet opens as it is and a program reads without cleaning."""

from __future__ import annotations

import csv
import io
import re

from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Text

_DIGITS = str.maketrans("−⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "-0123456789-+", "\u202f\u2009\u00a0 ")
_NUMBER = re.compile(
    r"([-−+]?[0-9]+(?:[\u202f\u2009][0-9]+)*(?:\.[0-9]+(?:[\u202f\u2009][0-9]+)*)?(?:[eE][-−+]?[0-9]+)?)"
    r"(?:\s*×\s*10([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+))?"
)


def write_csv(table: Table) -> bytes:
    """UTF-8 with the byte order mark by which Excel knows it. The table's marks fill a last column."""
    marks = [_as_text("; ".join(table.marks))] if table.marks else []
    headers = [_as_text(f"{plain(column.group)} {plain(column.header)}".strip()) for column in table.columns]
    output = io.StringIO()
    writer = csv.writer(output)
    writer.writerow(headers + ["Marking"] * len(marks))
    writer.writerows([*map(_cell, row), *marks] for row in table.rows)
    return output.getvalue().encode("utf-8-sig")


def _cell(cell: Text) -> str:
    text = plain(cell)
    if number := _NUMBER.fullmatch(text):
        return (f"{number[1]}e{number[2]}" if number[2] else text).translate(_DIGITS)
    return _as_text(text)


def _as_text(text: str) -> str:
    """A leading apostrophe stops a spreadsheet from taking text for a formula."""
    return f"'{text}" if text.startswith(("\t", "\r", "\n")) or text.lstrip().startswith(tuple("=+-@")) else text
