"""What a sheet shows besides its values: merged cells, and cells that are hidden, struck through or commented."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from reportgen.errors import Place, Problem
from reportgen.intake.grid import Cell, Line, Mark, Merge, Sheet, quoted
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Settings
from reportgen.intake.text import setting

_WORDS = {"hidden": "hidden or filtered out", "struck": "struck through"}


def kinds(mark: Mark | None) -> list[str]:
    """The ways in which a cell is ambiguous, by the settings that settle them."""
    return [kind for kind in _WORDS if mark and getattr(mark, kind)]


def skipped(mark: Mark | None, settings: Settings) -> str:
    """Why the settings leave a cell out; "" if they do not."""
    return next((_WORDS[kind] for kind in kinds(mark) if getattr(settings, kind) == "skip"), "")


def doubts(mark: Mark | None, settings: Settings, place: Place, what: str) -> Iterator[Problem]:
    """An error for each way in which `what` is ambiguous, unless the settings say what to do."""
    for kind in () if skipped(mark, settings) else kinds(mark):
        if getattr(settings, kind) is None:
            mend = f"To leave out all that is, set {setting(kind, 'skip')}; to take it as data, `use`."
            yield Problem(place, f"{what} is {_WORDS[kind]}, so it may or may not be meant.", mend)


def without_deletions(sheet: Sheet) -> Sheet:
    """The sheet with what remains of each cell that is partly struck through."""
    rests = {place: mark.rest for place, mark in sheet.marks.items() if mark.struck and mark.rest != ""}
    if not rests:
        return sheet
    lines = [(line, [rests.get((line, n), cell) for n, cell in enumerate(cells)]) for line, cells in sheet.lines]
    mended = {place: sheet.marks[place]._replace(struck=False) for place in rests}
    return replace(sheet, lines=lines, marks={**sheet.marks, **mended})


def comment(mark: Mark | None, place: Place) -> Iterator[Problem]:
    if mark and mark.comment:
        yield Problem(place, f"The cell has a comment: {quoted(mark.comment, 200)}.", "It is not acted on.")


def with_merges(
    sheet: Sheet, body: Sequence[Line], titled: Collection[int]
) -> tuple[list[Line], dict[tuple[int, int], tuple[int, int]]]:
    """The lines with each merged cell in all the places it spans, and for each such place the cell's own.

    Text that is merged across columns is a heading or a label, and stays in the first of them.
    """
    lines, sources = [(line, list(cells)) for line, cells in body], {}
    order = [abs(line) for line, _ in lines]
    for merge in sheet.merges:
        spanned = lines[bisect_left(order, abs(merge.top)) : bisect_right(order, abs(merge.bottom))]
        if spanned and spanned[0][0] == merge.top and merge.left < len(spanned[0][1]):
            cell = spanned[0][1][merge.left]
            for line, cells in spanned:
                for position in range(merge.left, min(merge.right + 1, len(cells))):
                    filled = position == merge.left or (position in titled and is_number(cell))
                    cells[position] = cell if filled else ""
                    if filled and cell != "" and (line, position) != (merge.top, merge.left):
                        sources[line, position] = (merge.top, merge.left)
    return [*lines], sources


def spread_across(sheet: Sheet, line: int, cells: Sequence[Cell]) -> tuple[list[Cell], list[Merge]]:
    """A header's line with each merged cell over all its columns, and those merges."""
    spread, merges = list(cells), [m for m in sheet.merges if m.top == line and m.left < min(m.right, len(cells))]
    for merge in merges:
        for position in range(merge.left, min(merge.right + 1, len(cells))):
            spread[position] = cells[merge.left]
    return spread, merges
