"""Text tables. The separator is the one that makes the best header."""

from __future__ import annotations

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import islice

from reportgen import limits
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.grid import Cell, Line, Sheet, require_size, tidy

ALIGNED = "  "
SPACES = (ALIGNED, " ")
_SEPARATORS = ("\t", ";", ",", "|", ":", *SPACES)
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t ]*', re.IGNORECASE)
_RULE = re.compile(r"[-=+|: ]*[-=]{3}[-=+|: ]*")

Score = Callable[[Sequence[Cell]], int]


def split_text(text: str, name: str, score: Score | None) -> Sheet:
    """Split text into cells. `score` says how many of a line's cells are headers of known columns, if any are known."""
    require_size(Place(name), text.rstrip().count("\n") + 1, 1)
    lines = text.split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > limits.MAX_LINE_LENGTH:
            message = f"The line exceeds the limit of {limits.MAX_LINE_LENGTH} characters."
            raise InputError(Problem(Place(name, number), message, "Check that the file is a table."))
    if declared := _DECLARED.fullmatch(lines[0]):
        separator, lines[0] = declared[1], ""
    else:
        separator = _best_separator(lines, score) if score else _steadiest_separator(lines)
    rows: list[Line] = []
    width = 0
    for number, cells in _split(lines, separator, name):
        if len(cells) > width:
            width = max((index + 1 for index, cell in enumerate(cells) if cell), default=0) or width
            require_size(Place(name, number), len(lines) - 1, width)
        if any(cells):
            rows.append((number, cells[: limits.MAX_COLUMNS]))
    return Sheet(Place(name), rows, separator)


def _steadiest_separator(lines: list[str]) -> str:
    """The one that splits the most lines into the same number of cells."""
    top = list(islice(filter(str.strip, lines), limits.MAX_LINES_ABOVE_HEADER))

    def steadiness(separator: str) -> int:
        widths = Counter(len(_split_line(line, separator)) for line in top)
        return max((times for width, times in widths.items() if width > 1), default=0)

    return max(("\t", ";", ",", "|", ALIGNED), key=steadiness)


def _best_separator(lines: list[str], score: Score) -> str:
    top = list(islice(filter(str.strip, lines), limits.MAX_LINES_ABOVE_HEADER + 1))
    # Rows that differ only in their digits are equally far from being the header.
    top = list(
        {re.sub(r"-?\d+", "0", line): line[:10_000] for line in top[::-1] if re.search(r"[^\W\d]", line)}.values()
    )

    def merit(separator: str) -> int:
        return max((score(_split_line(line, separator)) for line in top if separator in line), default=0)

    # Any sentence splits at its spaces, so these come last, and only if nothing else makes a header.
    marks = {separator: merit(separator) for separator in _SEPARATORS if separator not in SPACES}
    if max(marks.values()) < 2:
        marks |= {separator: merit(separator) for separator in SPACES}
    return max(marks, key=marks.__getitem__)


def _split_line(line: str, separator: str) -> list[str]:
    if separator == ALIGNED:
        return [tidy(cell).strip('"') for cell in re.split(r"\s{2,}|\t", line.strip())]
    if separator == " ":
        return [tidy(cell).strip('"') for cell in re.findall(r'"[^"]*"|[^ \t]+', line)]
    if '"' not in line and " " not in line and line.replace(separator, "").isprintable():
        return line.split(separator)
    if '"' not in line or separator == '"':
        return [tidy(cell) for cell in line.split(separator)]
    return [tidy(cell) for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _split(lines: list[str], separator: str, name: str) -> Iterator[tuple[int, list[str]]]:
    mark = re.escape(separator)
    # A line that ends inside a quoted cell: whole cells, then an opening quotation mark that is never closed.
    # Each character has one reading, so there is no need of possessive repeats, which early Python 3.11 gets wrong.
    unclosed = re.compile(rf'(?: *(?:"(?:[^"]|"")*"(?!")|(?![" ]))[^{mark}]*{mark})* *"(?:[^"]|"")*')
    numbered = enumerate(lines, 1)
    for number, line in numbered:
        if len(line) < 500 and _RULE.fullmatch(line):
            continue
        while '"' in line and separator not in SPACES and not line.startswith("#") and unclosed.fullmatch(line):
            following = next(numbered, None)
            if (
                following is None
                or following[0] > number + 20
                or len(line) + len(following[1]) > limits.MAX_LINE_LENGTH
            ):
                message = "A quotation mark opens a cell and none closes it."
                raise InputError(Problem(Place(name, number), message, "Close the quotation, or remove the mark."))
            line += " " + following[1]
        yield number, _split_line(line, separator)
