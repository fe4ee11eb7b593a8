"""Numbers and places in the sentences of a finding, and many findings of one kind as one."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from reportgen.errors import Place, Problem
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import amount

_IN_FULL = 3
_LISTED = 12


def quantity(number: str, unit: str) -> str:
    return plain(amount(number, unit))


def some(names: Sequence[str], separator: str = ", ") -> str:
    """
    >>> some("abcdefghijklmnop")
    'a, b, c, d, e, f, g, h, i, j, k, l and 4 more'
    """
    return separator.join(names[:_LISTED]) + (f" and {len(names) - _LISTED} more" if names[_LISTED:] else "")


def collapsed(problems: Iterable[Problem]) -> Iterator[Problem]:
    """Where a laboratory has more than a few problems with the same mend: the first, with the places of the others."""
    groups: dict[tuple[str | None, str], list[Problem]] = {}
    for problem in dict.fromkeys(problems):
        groups.setdefault((problem.lab, problem.mend), []).append(problem)
    for first, *others in groups.values():
        places = [other.place for other in others if other.place]
        if len(others) < _IN_FULL or len(places) < len(others):
            yield from (first, *others)
        else:
            more = f"There are {len(others)} more like it: {_where(places, first.place)}."
            yield replace(first, message=f"{first.message} {more}")


def _where(places: Sequence[Place], first: Place | None) -> str:
    """The file and sheet are left out where they are those of the `first`."""
    tables: dict[Place, set[int]] = {}
    for place in places:
        tables.setdefault(Place(place.file, sheet=place.sheet), set()).update([place.line] if place.line else [])
    parts: list[str] = []
    for table, lines in tables.items():
        same_file = first is not None and first.file == table.file
        name = f"sheet '{table.sheet}'" if same_file and table.sheet else str(table)
        name = "" if same_file and first and first.sheet == table.sheet and lines and not parts else name
        word = ("line" if table.sheet is None else "row") + "s" * (len(lines) > 1)
        parts.append(", ".join(filter(None, [name, f"{word} {some(_runs(lines))}" if lines else ""])))
    return some(parts, "; ")


def _runs(lines: set[int]) -> list[str]:
    """
    >>> _runs({3, 4, 5, 9})
    ['3–5', '9']
    """
    runs = ([line for _, line in run] for _, run in groupby(enumerate(sorted(lines)), lambda pair: pair[1] - pair[0]))
    return [f"{run[0]}–{run[-1]}" if run[1:] else str(run[0]) for run in runs]
