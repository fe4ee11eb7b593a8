"""A dropped table: the questions that its reader raises, the answers as settings, and its cells."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from reportgen.definition.editing import values_of
from reportgen.definition.organisation import Input
from reportgen.errors import InputError, Place, Problem
from reportgen.intake.files import read_sheets
from reportgen.intake.grid import Cell, Line, Sheet, as_text, column_letter
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Settings
from reportgen.intake.text import settings_named

_USE = {"skip": "Leave them out", "use": "Take them as data"}
_QUESTIONS: dict[str, tuple[str, dict[str, str]]] = {
    "decimal": ("Which is the decimal mark?", {"point": "The point: 1.5", "comma": "The comma: 1,5"}),
    "dates": ("Which comes first in a date?", {"day-first": "The day", "month-first": "The month"}),
    "k": ("Which coverage factor has the expanded uncertainty?", {}),
    "hidden": ("What about hidden rows, columns and sheets?", _USE),
    "struck": ("What about cells that are struck through?", _USE),
    "raised": ("What are raised marks after numbers?", {"footnote": "Footnotes", "power": "Exponents"}),
    "encoding": ("Which code page is the file in, such as cp1251?", {}),
}
_IGNORED = "ignore"
_MEANINGS = {
    "lab": "the laboratory",
    "value": "the value",
    "u": "the standard uncertainty",
    "U": "the expanded uncertainty",
    "k": "the coverage factor",
    "u_a": "the type A uncertainty",
    "u_b": "the type B uncertainty",
    "dof": "the degrees of freedom",
    "date": "the date",
    "measurand": "the measurand",
    _IGNORED: "no data",
}
# A question on a column or a row has its title behind this.
_TITLE = "title:"
_NUMBER = re.compile(r"(?<![\w.])[-−]?\d+(?:\.\d+)?")
# A longer table is shown by its first lines, and by those around the one in question.
_WHOLE, _HEAD, _AROUND = 40, 12, 6


@dataclass(frozen=True)
class Question:
    """With no `choices`, the answer is typed."""

    name: str
    text: str
    choices: Mapping[str, str]
    answer: str


@dataclass(frozen=True)
class Grid:
    """Some lines of a sheet, each with its number; a number of 0 stands for those that are left out."""

    name: str
    letters: Sequence[str]
    lines: Sequence[tuple[int, Sequence[str]]]
    line: int | None = None
    position: int | None = None


def answered(answers: Mapping[str, str], declared: Mapping[str, Any]) -> dict[str, Any]:
    """The keys under `input` that follow from the answers, added to those that are declared."""
    found = {**declared, **{key: answers[key].strip() for key in _QUESTIONS if answers.get(key, "").strip()}}
    if "k" in found:
        found["k"] = found["k"].replace(",", ".")
    titles = {key.removeprefix(_TITLE): name for key, name in answers.items() if key.startswith(_TITLE) and name}
    found["columns"] = {**declared.get("columns", {}), **{t: name for t, name in titles.items() if name != _IGNORED}}
    found["ignore"] = [*dict.fromkeys([*declared.get("ignore", ()), *(t for t in titles if titles[t] == _IGNORED)])]
    return {key: value for key, value in found.items() if value}


def settings_of(keys: Mapping[str, Any]) -> Settings:
    try:
        "".encode(keys.get("encoding", "utf-8"))
        return Settings(**Input.model_validate(keys).model_dump())
    except LookupError:
        raise InputError(Problem(None, "There is no such code page.", "Name one such as cp1251.")) from None
    except ValidationError:
        raise InputError(
            Problem(None, "An answer cannot be used.", "A coverage factor is a number, such as 2.")
        ) from None


def questions(problems: Iterable[Problem], answers: Mapping[str, str], sheets: Sequence[Sheet]) -> list[Question]:
    """Those that the problems raise, and those that have been answered."""
    named = [pair for problem in problems for pair in settings_named(problem.mend, "")[0]]
    keys = {key for key, _ in named} | {key for key, answer in answers.items() if answer}
    found = [Question(key, *_QUESTIONS[key], answers.get(key, "")) for key in _QUESTIONS if key in keys]
    titles: dict[str, dict[str, str]] = {
        key.removeprefix(_TITLE): {} for key in answers if key in keys and key.startswith(_TITLE)
    }
    for key, written in named:
        if key in ("columns", "ignore"):
            value = values_of(written)
            for title in _header(sheets) if "TITLE" in value else value:
                offered = value.get(title, "NAME") if isinstance(value, dict) else "NAME"
                titles.setdefault(title, {}).update({} if offered == "NAME" else {offered: f"“{offered}”"})
    cells = {as_text(cell) for sheet in sheets for _, line in sheet.lines for cell in line[:2]}
    for title, offered in titles.items():
        answer = answers.get(_TITLE + title, "")
        of_row = title in cells and title not in _header(sheets) and not offered
        choices = {
            **({answer: f"“{answer}”"} if answer else {}),
            **offered,
            **({_IGNORED: _MEANINGS[_IGNORED]} if of_row else _MEANINGS),
        }
        found.append(Question(_TITLE + title, f"What is “{title}”?", choices, answer))
    return found


def sheets_of(path: Path, name: str, settings: Settings) -> list[Sheet]:
    """None if the file cannot even be split into cells; its reader says why."""
    with suppress(InputError):
        return [sheet for sheet in read_sheets(path, name, settings, None)[0] if sheet.lines]
    return []


def _header(sheets: Sequence[Sheet]) -> list[str]:
    """The first of the lines that have the most words."""
    rows = ([cell for cell in cells if _is_word(cell)] for sheet in sheets[:1] for _, cells in sheet.lines[:_WHOLE])
    fullest: list[Cell] = max(rows, key=len, default=[])
    return [*map(as_text, fullest)]


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(cell) and not is_number(cell)


def grid(sheet: Sheet, place: Place | None = None, message: str = "") -> Grid:
    """With the cell of a finding marked: by its column, or else by the number that its `message` quotes."""
    line, lines = place.line if place else None, sheet.lines
    at = next((index for index, (number, _) in enumerate(lines) if number == line), None)
    near = range(_WHOLE) if at is None else range(at - _AROUND, at + _AROUND + 1)
    shown: list[tuple[int, Sequence[str]]] = []
    for index, (number, cells) in enumerate(lines):
        if len(lines) <= _WHOLE or index < _HEAD or index in near:
            shown.append((number, [*map(as_text, cells)]))
        elif shown[-1][0]:
            shown.append((0, ()))
    letters = [*map(column_letter, range(max(len(cells) for _, cells in shown)))]
    position = None if at is None or place is None else _position(lines[: at + 1], letters, place.column, message)
    if at is not None and position is None:
        line, position = _label(lines[:at], message) or (line, None)
    return Grid(sheet.place.sheet or "", letters, shown, line, position)


def _position(lines: Sequence[Line], letters: Sequence[str], column: str | None, message: str) -> int | None:
    own = [*map(as_text, lines[-1][1])]
    titled = [n for _, cells in reversed(lines) for n, cell in enumerate(cells) if column and as_text(cell) == column]
    if len({*titled}) == 1:
        return titled[0]
    if not titled and column in letters:
        return letters.index(column)
    for quoted in (*re.findall(r"'([^']+)'", message), *_NUMBER.findall(message)):
        if found := [n for n, cell in enumerate(own) if _same(cell, quoted) and (n in titled or not titled)]:
            return found[0] if len(found) == 1 else None
    return None


def _label(above: Sequence[Line], message: str) -> tuple[int, int] | None:
    """The one cell that holds a quoted number beside a label, as a stated total or a common frequency does."""
    labels = [(number, cells) for number, cells in above[:_WHOLE] if 1 < sum(map(bool, map(as_text, cells))) < 3]
    for quoted in _NUMBER.findall(message):
        found = [
            (number, n) for number, cells in labels for n, cell in enumerate(cells) if _same(as_text(cell), quoted)
        ]
        if len(found) == 1:
            return found[0]
    return None


def _same(cell: str, quoted: str) -> bool:
    with suppress(ValueError):
        return float(cell.replace(",", ".")) == float(quoted.replace("−", "-"))
    return cell == quoted
