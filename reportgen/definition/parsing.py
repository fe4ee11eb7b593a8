"""The YAML text as lists, dicts and strings, with the line of each.

Every scalar stays the text that was typed: `007` and `NO` remain names and `0.10` keeps its digits. The model decides
what is a number or a date.
"""

from __future__ import annotations

import re
from typing import Any

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

from reportgen.definition.source import KeyPath, Parsed, Source
from reportgen.errors import InputError, Place, Problem
from reportgen.limits import MAX_YAML_DEPTH, MAX_YAML_NODES

_SYNTAX = (
    "Line up the keys of a group with spaces, close every bracket, "
    "and put text in quotes if it holds ': ', '#' or starts with a sign."
)
_ODD_SPACE = re.compile(r"[ -]*(?:\w+:)?([\t\xa0\u202f])")
_NUMBER_SIGN = re.compile(r" (#\w*\d\w*)")  # as in "standard #2"
_NOT_TEXT = re.compile("[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff\ufffe\uffff]")


def parse(text: str, file: str) -> Parsed:
    reader = _Reader(text, file)
    try:
        data = reader.document()
    except MarkedYAMLError as error:
        unclosed = error.context_mark and re.search("flow|quoted|simple key", error.context or "")
        mark = error.context_mark if unclosed else error.problem_mark or error.context_mark
        place = Place(file, mark.line + 1 if mark else 1)
        problem = _odd_space(text, place) or Problem(place, f"This is not valid YAML: {error.problem}.", _SYNTAX)
        raise InputError(problem) from None
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        raise InputError(
            Problem(Place(file, line), "This line holds what YAML does not allow.", "Retype it.")
        ) from None
    return data, Source(file, reader.lines, tuple(reader.warnings)), reader.problems


def _odd_space(text: str, place: Place) -> Problem | None:
    """The cause that no editor shows, on the line of a syntax error or the one before."""
    lines, last = text.split("\n"), place.line or 1
    for number in (last, last - 1):
        if 0 < number <= len(lines) and (found := _ODD_SPACE.match(lines[number - 1])):
            what = "tab" if found[1] == "\t" else "no-break space"
            message = f"This is not valid YAML: the line has a {what} in its indentation or after its key."
            return Problem(Place(place.file, number), message, "Type ordinary spaces in its place.")
    return None


class _Reader:
    """Builds values from the parser's events, so that the limits apply before anything is expanded."""

    def __init__(self, text: str, file: str) -> None:
        self.events = YAML(typ="safe", pure=True).parse(text)
        self.text, self.file = text, file
        self.warnings: list[Problem] = []
        self.lines: dict[KeyPath, int] = {}
        self.problems: list[Problem] = []
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.size = 0

    def document(self) -> Any:
        found: list[Any] = []
        for event in self.events:
            if isinstance(event, events.NodeEvent):
                if found:
                    raise self.refusal(event, "A second YAML document starts here.", "Remove the line '---'.")
                found.append(self.value(event, ()))
        return found[0] if found else None

    def value(self, event: Any, path: KeyPath) -> Any:
        if len(path) > MAX_YAML_DEPTH:
            raise self.refusal(
                event, f"The nesting is deeper than the limit of {MAX_YAML_DEPTH}.", "Check the brackets."
            )
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refusal(event, f"No '&{event.anchor}' stands before this alias.", "If it is text, quote it.")
            data, size = self.anchors[event.anchor]
            self.grow(event, size)
            return data
        before = self.size
        self.grow(event, 1)
        if isinstance(event, events.ScalarEvent):
            data = self.scalar(event)
        elif isinstance(event, events.SequenceStartEvent):
            data = self.sequence(path)
        else:
            data = self.mapping(path)
        if event.anchor:
            self.anchors[event.anchor] = (data, self.size - before)
        return data

    def scalar(self, event: Any) -> str | None:
        if _NOT_TEXT.search(event.value):
            raise self.refusal(event, "This text holds a control character.", "Write a formula in 'single quotes'.")
        if not event.style and event.value and (cut := _NUMBER_SIGN.match(self.text, event.end_mark.index)):
            message = f"The text ends at '{event.value[-30:]}', because '{cut[1]}' starts a comment."
            mend = "Put the whole text in quotes, or a space after '#' if it is a comment."
            self.warnings.append(Problem(Place(self.file, event.end_mark.line + 1), message, mend))
        return None if not event.style and event.value in ("", "~", "null") else str(event.value)

    def sequence(self, path: KeyPath) -> list[Any]:
        items: list[Any] = []
        while not isinstance(event := next(self.events), events.SequenceEndEvent):
            self.lines[*path, len(items)] = event.start_mark.line + 1
            items.append(self.value(event, (*path, len(items))))
        return items

    def mapping(self, path: KeyPath) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        while not isinstance(event := next(self.events), events.MappingEndEvent):
            if not isinstance(event, events.ScalarEvent):
                raise self.refusal(event, "A key must be a plain word.", "If it is text in brackets, quote it.")
            key, line = self.scalar(event) or str(event.value), event.start_mark.line + 1
            if key in own:
                message = f"The key '{key}' is given twice (first on line {self.lines[*path, key]})."
                self.problems.append(Problem(Place(self.file, line), message, "Keep one."))
            self.lines[*path, key] = line
            value = self.value(next(self.events), (*path, key))
            if key == "<<" and isinstance(value, dict):
                merged |= value
            else:
                own[key] = value
        return merged | own

    def grow(self, event: Any, size: int) -> None:
        self.size += size
        if self.size > MAX_YAML_NODES:
            message = f"With its aliases expanded, the file passes the limit of {MAX_YAML_NODES} values."
            raise self.refusal(event, message, "Use fewer aliases.")

    def refusal(self, event: Any, message: str, mend: str) -> InputError:
        return InputError(Problem(Place(self.file, event.start_mark.line + 1), message, mend))
