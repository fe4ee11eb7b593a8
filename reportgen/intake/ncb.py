"""Configuration files of the NIST Consensus Builder: lines of `key=value`, with lists separated by commas."""

from __future__ import annotations

import csv
from dataclasses import dataclass, replace
from pathlib import Path

from reportgen.errors import InputError, Place, Problem
from reportgen.intake.files import refuse_if_any
from reportgen.intake.grid import CellError, Sheet, require_size, tidy
from reportgen.intake.numbers import NumberReader
from reportgen.intake.records import Column, Row, Settings
from reportgen.intake.table import rows_of
from reportgen.intake.text import read_text_with_warnings

_COLUMNS = {
    "lablabels": Column("lab", "text", required=True, synonyms=("lablabels",)),
    "mean": Column("value", "number", required=True),
    "se": Column("u", "uncertainty", required=True),
    "df": Column("dof", "dof"),
}
_POINT = Settings(decimal="point")


@dataclass(frozen=True)
class ConsensusFile:
    """Rows with lab, value, u and perhaps dof. `probability` is the file's coverage probability."""

    rows: tuple[Row, ...]
    excluded: tuple[str, ...]
    unit: str | None
    probability: float | None
    warnings: tuple[Problem, ...] = ()


@dataclass(frozen=True)
class _Entry:
    place: Place
    text: str


def read_ncb(path: Path, name: str, encoding: str | None = None) -> ConsensusFile:
    """Read an .ncb file. A label that begins with a minus sign is excluded; missing labels are numbers from 1."""
    text, warnings = read_text_with_warnings(path, name, encoding)
    entries = _entries(text, name)
    lists = _lists(entries, name)
    excluded = tuple(label[1:].strip() for label in lists["lablabels"] if label.startswith(("-", "−", "–")))
    lists["lablabels"] = [
        label[1:].strip() if label.startswith(("-", "−", "–")) else label for label in lists["lablabels"]
    ]
    # An empty first column keeps a label from being taken for a comment.
    lines = [
        (0, ("", *lists)),
        *((item, ("", *cells)) for item, cells in enumerate(zip(*lists.values(), strict=True), 1)),
    ]
    problems: list[Problem] = []
    rows: tuple[Row, ...] = ()
    try:
        rows = rows_of(Sheet(Place(name), lines, ","), list(_COLUMNS.values()), _POINT).rows
    except InputError as error:
        problems += [_relocated(problem, entries) for problem in error.problems]
    if not problems and len(rows) < len(lists["mean"]):
        problems.append(Problem(entries["mean"].place, "An item is empty in every list.", "Remove the spare comma."))
    probability = _probability(entries.get("coverage"), problems)
    refuse_if_any(problems, name)
    unit = entries["units"].text if "units" in entries else None
    rows = tuple(replace(row, place=entries["mean"].place) for row in rows)
    return ConsensusFile(rows, excluded, unit, probability, warnings)


def _entries(text: str, name: str) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    problems = []
    require_size(Place(name), text.count("\n"), 1)
    for number, line in enumerate(text.split("\n"), 1):
        key, equals, value = (tidy(part) for part in line.partition("="))
        key, place = key.casefold(), Place(name, number)
        if key.startswith("#") or not (key or value):
            continue
        if not equals and entries:
            problems.append(Problem(place, "The line is not of the form key=value.", "Keep each list on one line."))
        elif key in entries:
            problems.append(Problem(place, f"'{key[:60]}' is given twice.", "Keep one."))
        elif value and value != "NA":
            entries[key] = _Entry(place, value)
    for key in ("mean", "se"):
        if key not in entries:
            mend = "An .ncb file lists the values as mean=… and their standard uncertainties as se=…."
            problems.append(Problem(Place(name), f"There is no list '{key}'.", mend))
    refuse_if_any(problems, name)
    return entries


def _lists(entries: dict[str, _Entry], name: str) -> dict[str, list[str]]:
    lists = {key: _items(entries[key]) for key in _COLUMNS if key in entries}
    count = len(lists["mean"])
    message = "'{}' has {} items, but 'mean' has {}."
    mend = "Give one item for each laboratory, and write decimals with a point."
    uneven = {key: len(items) for key, items in lists.items() if len(items) != count}
    refuse_if_any((Problem(entries[k].place, message.format(k, n, count), mend) for k, n in uneven.items()), name)
    return {"lablabels": [str(item) for item in range(1, count + 1)]} | lists


def _items(entry: _Entry) -> list[str]:
    require_size(entry.place, entry.text.count(","), 1)
    try:
        return [item.strip() for item in next(csv.reader([entry.text.removesuffix(",")], skipinitialspace=True))]
    except csv.Error:
        raise InputError(Problem(entry.place, "The list cannot be split.", "Separate its items by commas.")) from None


def _relocated(problem: Problem, entries: dict[str, _Entry]) -> Problem:
    """The rows of the table are the items of the file's lists."""
    place = problem.place
    if place is None or not place.line:
        return problem
    key = place.column if place.column in entries else "mean"
    return replace(problem, place=entries[key].place, message=f"Item {place.line} of '{key}': {problem.message}")


def _probability(entry: _Entry | None, problems: list[Problem]) -> float | None:
    if entry is None:
        return None
    try:
        probability = NumberReader((), _POINT).plain(entry.text).value
    except CellError:
        probability = 0.0
    if not 0 < probability < 1:
        problems.append(Problem(entry.place, "The coverage is not a probability.", "Write it as 0.95, say."))
    return probability
