"""How every stage reports bad input: what is wrong, where, and how to mend it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Place:
    """A place in a user's file. `file` is relative to the comparison's folder, with forward slashes.

    >>> str(Place("data/a.xlsx", 12, sheet="10pF", column="u"))
    "data/a.xlsx, sheet '10pF', row 12, column 'u'"
    """

    file: str
    line: int | None = None
    sheet: str | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.file]
        if self.sheet is not None:
            parts.append(f"sheet '{self.sheet}'")
        if self.line is not None:
            parts.append(f"{'line' if self.sheet is None else 'row'} {self.line}")
        if self.column is not None:
            parts.append(f"column '{self.column}'")
        return ", ".join(parts)

    def at(self, column: str) -> Place:
        """The same row, in one column."""
        return replace(self, column=column)


@dataclass(frozen=True)
class Problem:
    """One error or warning. `message` and `mend` are whole sentences; `lab` is whose data it concerns, if known."""

    place: Place | None
    message: str
    mend: str = ""
    lab: str | None = None

    def __str__(self) -> str:
        text = f"{self.message} {self.mend}".strip()
        return f"{self.place}: {text}" if self.place else text


class InputError(Exception):
    """The input or the call is wrong. Holds every problem found, so that one run shows them all."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def raise_if_any(problems: Iterable[Problem]) -> None:
    """Raise one error for all the problems, each once."""
    if distinct := dict.fromkeys(problems):
        raise InputError(*distinct)


@contextmanager
def collecting(problems: list[Problem]) -> Iterator[None]:
    """Add the problems of a failing step to a list, and go on."""
    try:
        yield
    except InputError as error:
        problems.extend(error.problems)


def nearest(word: str, known: Iterable[str]) -> str:
    """A mend for a name that is not known: the closest one, or else the list.

    >>> nearest("titel", ["title", "code"])
    "Did you mean 'title'?"
    """
    from difflib import get_close_matches

    names = {name.casefold(): name for name in known}
    if match := get_close_matches(word.casefold(), names, n=1):
        return f"Did you mean '{names[match[0]]}'?"
    return f"Use one of: {', '.join(names.values())}." if names else ""
