"""The shapes that a table comes in, each brought to one: a row for each result, under one row of titles.

A header may have two rows; R writes a column of row names; the laboratories may stand across the top; and a row may
hold a value and an uncertainty for each of many measurands, which gives a layout for each of them.
"""

from __future__ import annotations

import datetime
import re
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from reportgen import limits
from reportgen.intake import units
from reportgen.intake.grid import Cell, Merge, Sheet, as_text
from reportgen.intake.headers import Constant, Heading, Layout, Vocabulary, is_comment, key, split_title
from reportgen.intake.marks import spread_across
from reportgen.intake.numbers import is_number, starts_with_number

_OF_RESULT = ("number", "uncertainty", "dof")
_IN_BRACKETS = re.compile(r"([^()\[\]]+?) ?[(\[](.+)[)\]]")
_SEPARATOR = re.compile(r"[ _:,.-]+")


def header_of(sheet: Sheet, vocabulary: Vocabulary) -> Layout | None:
    """The sheet divided at its header, of one row or two."""
    layout = vocabulary.layout(sheet)
    if layout is None:
        return None
    index = len(layout.above)
    pairs = [
        pair for first in (index, index - 1) if first >= 0 and (pair := _two_rows(sheet, vocabulary, first, layout))
    ]
    return max([layout, *pairs], key=_quality)


def layouts_of(sheet: Sheet, vocabulary: Vocabulary, measurands: Mapping[str, str]) -> list[Layout]:
    """One layout, or one for each measurand that has columns of its own. `measurands` gives ids by `key` of name."""
    layout = header_of(sheet, vocabulary)
    if layout is None:
        return []
    layout = _with_row_names(layout, vocabulary)
    return _by_measurand(layout, vocabulary, measurands) or [layout]


def transposed(sheet: Sheet, vocabulary: Vocabulary) -> Sheet | None:
    """The sheet turned over, if one of its columns names a result's value. Its lines are then minus the columns."""
    top = [
        line for line in sheet.lines[: limits.MAX_LINES_ABOVE_HEADER + limits.MAX_COLUMNS] if not is_comment(line[1])
    ]
    filled = [[position for position, cell in enumerate(cells) if cell != ""] for _, cells in top]
    numbers = (index for index, (_, cells) in enumerate(top) if sum(map(_is_data, cells)) > 1)
    first = next(numbers, 0)
    # The laboratories' names, and any other rows of text that are as wide, stand above the first numbers.
    while first and len(filled[first - 1]) > 1 and filled[first - 1][-1] >= filled[first][-1]:
        first -= 1
    if (
        not top
        or len(top) - first > limits.MAX_COLUMNS
        or len(top) < len([1 for _, c in sheet.lines if not is_comment(c)])
    ):
        return None
    rows, label = top[first:], min(positions[0] for positions in filled[first:])
    columns = {
        position: [cells[position] if position < len(cells) else "" for _, cells in rows]
        for position in range(label, max(positions[-1] for positions in filled[first:]) + 1)
    }
    if not any(vocabulary.names(cell, "lab") for cell in columns[label]) and not vocabulary.heading(columns[label][0]):
        columns[label][0] = "lab"
    across = tuple(line for line, _ in rows)
    index = {line: position for position, line in enumerate(across)}
    lines = [(-1 - position, cells) for position, cells in columns.items() if any(cell != "" for cell in cells)]
    merges = (
        Merge(-1 - m.left, -1 - m.right, index[m.top], max(n for line, n in index.items() if line <= m.bottom))
        for m in sheet.merges
        if m.top in index
    )
    marks = {(-1 - p, index[line]): mark for (line, p), mark in sheet.marks.items() if line in index}
    marks |= {place: mark for place, mark in sheet.marks.items() if place[0] < across[0]}
    above = [line for line in sheet.lines if line[0] < across[0]]
    return replace(sheet, lines=[*above, *lines], merges=tuple(merges), marks=marks, across=across)


def _is_data(cell: Cell) -> bool:
    with_unit = starts_with_number(cell) and not units.is_unit(as_text(cell))
    return isinstance(cell, datetime.date) or is_number(cell) or with_unit


def _quality(layout: Layout) -> tuple[int, int]:
    """How many columns a header names, and then how much it says of them."""
    headings = layout.headings.values()
    said = sum(bool(heading.unit) + bool(heading.k) + heading.relative for heading in headings)
    return len({heading.column.name for heading in headings}), said + (
        len(set(layout.groups.values())) > 1
    ) + layout.qualified


def _two_rows(sheet: Sheet, vocabulary: Vocabulary, index: int, single: Layout) -> Layout | None:
    """The lines at `index` and after it as one header, if they can be one."""
    if index + 1 >= len(sheet.lines):
        return None
    (top_line, upper), (line, lower) = sheet.lines[index : index + 2]
    above = top_line != single.line
    if is_comment(upper) or is_comment(lower) or any(map(_is_data, lower)) or (above and abs(line - top_line) > 1):
        return None
    width = max(len(upper), len(lower))
    bottoms = [*map(as_text, lower), *[""] * (width - len(lower))]
    # Over several columns of values, "K" and "N" are potassium and nitrogen, and numbers name measurands too.
    of_units = sum(vocabulary.names(bottom, "value") for bottom in bottoms) < 2
    numbers = of_units and any(is_number(a) and is_number(b) for a, b in pairwise(upper))
    if numbers or (not above and _has_name(single, bottoms, vocabulary)):
        return None
    if above and _is_label(vocabulary, replace(single, above=[(top_line, upper)]), bottoms):
        return None
    if not above and all(_is_unit(text) or key(text) in ("", "unit", "units") for text in bottoms):
        return None  # a plain row of units, which any table may have
    tops = _spread(sheet, top_line, [*upper, *[""] * (width - len(upper))], bottoms, vocabulary, of_units)
    joined = [_joined(top, bottom, vocabulary, of_units) for top, bottom in zip(tops, bottoms, strict=True)]
    headings = {position: found for position, (title, _) in enumerate(joined) if (found := vocabulary.heading(title))}
    alone = {position: vocabulary.heading(bottoms[position]) for position in headings}
    return Layout(
        sheet,
        top_line,
        tuple(title for title, _ in joined),
        headings,
        sheet.lines[:index],
        sheet.lines[index + 2 :],
        second_line=line,
        groups={position: group for position, (_, group) in enumerate(joined) if group},
        qualified=sum(bool(own and own.column != headings[position].column) for position, own in alone.items()),
    )


def _has_name(layout: Layout, below: Sequence[str], vocabulary: Vocabulary) -> bool:
    """Whether the line below a header names a laboratory or a component, which makes it data whatever else it holds."""
    texts = ((h.text, below[n]) for n, h in layout.headings.items() if h.column.name in ("lab", "quantity", "source"))
    return any(
        text and key(text) not in ("name", "id", "code", "symbol", "units") and not vocabulary.heading(text)
        for title, text in texts
        if not vocabulary.is_name(f"{title} {text}")
    )


def _is_label(vocabulary: Vocabulary, layout: Layout, bottoms: Sequence[str]) -> bool:
    """Whether the one line above is a label with its value, such as the laboratory's name, and no row of titles."""
    cells = layout.above[0][1]
    first = next(position for position, cell in enumerate(cells) if cell != "")
    many_units = sum(_is_unit(as_text(cell)) for cell in cells) > 1
    return bool(bottoms[first] and vocabulary.constants(layout) and not many_units) or any(
        isinstance(cell, datetime.date) for cell in cells
    )


def _spread(
    sheet: Sheet, line: int, upper: Sequence[Cell], bottoms: Sequence[str], vocabulary: Vocabulary, of_units: bool
) -> list[str]:
    """The upper titles over all their columns: as merged, or else up to the next. The table's title is none."""
    cells, merges = spread_across(sheet, line, upper)
    tops = list(map(as_text, cells))
    textual = [bool((h := vocabulary.heading(text)) and h.column.kind in ("text", "date")) for text in bottoms]
    for merge in merges:
        if merge.left == 0 and textual[0]:
            tops[: merge.right + 1] = [""] * len(tops[: merge.right + 1])
    for before, position in pairwise(range(len(tops))) if not merges else ():
        spans = bottoms[before] and bottoms[position] and not (textual[position] or (before == 0 and textual[0]))
        if spans and not tops[position] and not (of_units and _is_unit(tops[before])):
            tops[position] = tops[before]
    return tops


def _is_unit(text: str) -> bool:
    return units.is_unit(_bare(text))


def _bare(unit: str) -> str:
    return units.unbracketed(unit.removeprefix("in ").lstrip("/ "))


def _joined(top: str, bottom: str, vocabulary: Vocabulary, of_units: bool) -> tuple[str, str]:
    """A column's title from its two cells, and the name of the group that it stands under, if it does."""
    upper, lower = vocabulary.heading(top), vocabulary.heading(bottom)
    if not top or not bottom or top == bottom:
        return top or bottom, ""
    if lower and lower.column.kind in _OF_RESULT and not lower.unit and of_units and _is_unit(top):
        return f"{bottom} / {_bare(top)}", ""
    if not lower and _is_unit(bottom):
        return (top if upper and upper.column.kind not in _OF_RESULT else f"{top} / {_bare(bottom)}"), ""
    for title in (f"{bottom} {top}", f"{top} {bottom}") if of_units or not _is_unit(top) else ():
        found = vocabulary.heading(title)
        if not found or (found.unit and not units.is_unit(found.unit)):
            continue
        overrules = lower and upper and found.column != lower.column and found.column == upper.column
        if (found.column.kind in _OF_RESULT or not lower) and not overrules:
            return title, ""
    if lower and not (upper and upper.column.kind in ("text", "date") and lower.column.kind in ("text", "date")):
        name, tail = split_title(top)
        inherits = tail and lower.column.kind in ("number", "uncertainty") and lower.column.name != "k"
        return (f"{bottom} {tail}" if inherits and not (lower.unit or lower.relative) else bottom), name
    return (
        f"{top} ({bottom})" if upper and upper.column.kind not in ("number", "uncertainty") else f"{top} {bottom}"
    ), ""


def _with_row_names(layout: Layout, vocabulary: Vocabulary) -> Layout:
    """R's first column has an empty title, or none at all. It holds the laboratories, unless another column does."""
    titles, body = layout.titles, [cells for _, cells in layout.body if not is_comment(cells)]
    has_lab = any(heading.column.name == "lab" for heading in layout.headings.values())
    firsts = [as_text(cells[0]) for cells in body]
    names = bool(body) and all(first and not _is_data(first) for first in firsts)
    numbered = bool(body) and all(first.isdigit() for first in firsts) and len(set(firsts)) == len(firsts)
    if layout.sheet.separator and titles[-1] and titles[0] and all(len(cells) == len(titles) + 1 for cells in body):
        # A decimal comma between commas gives a cell more too, so the first title must fit the second cell alone.
        first = layout.headings.get(0)
        by_name = names and first and first.column.kind in _OF_RESULT
        by_number = numbered and first and first.column.kind == "text" and not any(_is_data(c[1]) for c in body)
        titles = ("", *titles) if by_name or by_number else titles
    has_lab |= any(constant.heading.column.name == "lab" for constant in vocabulary.constants(layout))
    if (
        not titles[0]
        and (names or numbered)
        and not has_lab
        and "lab" in vocabulary.columns
        and len(set(firsts)) == len(firsts)
    ):
        titles = ("lab", *titles[1:])
    if titles == layout.titles:
        return layout
    return replace(
        layout, titles=titles, headings={n: h for n, title in enumerate(titles) if (h := vocabulary.heading(title))}
    )


def _by_measurand(layout: Layout, vocabulary: Vocabulary, measurands: Mapping[str, str]) -> list[Layout]:
    """Nothing if the table has its one column of values, or names no measurands in its header."""
    counts = Counter(heading.column.name for heading in layout.headings.values())
    if "measurand" not in vocabulary.columns or "value" not in vocabulary.columns or counts["measurand"]:
        return []
    groups = _groups(layout, vocabulary, measurands)
    known = [name for name in groups if key(name) in measurands]
    if len(groups) < 2 and not (known and (not counts["value"] or len(measurands) > 2)):
        return []
    grouped = {position for group in groups.values() for position in group}
    shared = {position: heading for position, heading in layout.headings.items() if position not in grouped}
    heading = Heading("measurand", vocabulary.columns["measurand"])
    return [
        replace(
            layout,
            headings=shared | group,
            own=frozenset(group),
            elsewhere=frozenset(grouped - group.keys()),
            measurand=Constant(heading, measurands.get(key(name), name), layout.title_place(min(group)), name),
        )
        for name, group in groups.items()
    ]


def _groups(layout: Layout, vocabulary: Vocabulary, measurands: Mapping[str, str]) -> dict[str, dict[int, Heading]]:
    """The columns of each measurand that has a value and an uncertainty, by its name."""
    named = {n: next(_splits(title, vocabulary), None) for n, title in enumerate(layout.titles)}
    named |= dict(_named_after_columns(layout.titles, vocabulary))
    named |= {n: (name, layout.headings[n]) for n, name in layout.groups.items() if n in layout.headings}
    bare = {n: heading for n, heading in layout.headings.items() if not named[n] and heading.column.kind in _OF_RESULT}
    repeated = Counter(heading.column.name for heading in bare.values())
    with_uncertainty = {key(found[0]) for found in named.values() if found and found[1].column.kind == "uncertainty"}
    groups: dict[str, dict[int, Heading]] = {}
    spellings: dict[str, str] = {}
    current = ""
    for position, title in enumerate(layout.titles):
        name, tail = split_title(title)
        following = bare.get(position + 1)
        heads = key(name) in with_uncertainty or (following and following.column.kind == "uncertainty")
        found = named[position]
        if (
            title
            and heads
            and (key(name) in {*with_uncertainty, *measurands} or not (found or position in layout.headings))
        ):
            value = vocabulary.heading(f"value {tail}".strip())
            found = (name, replace(value, text=title)) if value else found
        if found and found[1].column.kind in _OF_RESULT:
            current = spellings.setdefault(key(found[0]), found[0])
            groups.setdefault(current, {})[position] = found[1]
        elif current and position in bare:
            heading = bare[position]
            lacks = heading.column.kind == "uncertainty" and len(groups[current]) == 1
            if lacks or repeated[heading.column.name] > 1:
                groups[current][position] = heading
    kinds = {
        name: {(h.column.name == "value", h.column.kind) for h in group.values()} for name, group in groups.items()
    }
    return {
        name: _with_unit(group)
        for name, group in groups.items()
        if {(True, "number"), (False, "uncertainty")} <= kinds[name]
    }


def _named_after_columns(titles: Sequence[str], vocabulary: Vocabulary) -> Iterator[tuple[int, tuple[str, Heading]]]:
    """Beside a column "Mg", "u(Mg)" is that of magnesium, and not in megagrams."""
    names = {
        name for name, _ in map(split_title, titles) if name != "k" and (len(name) == 1 or not vocabulary.is_name(name))
    } - {"x", "u"}
    for position, title in enumerate(titles):
        found = re.fullmatch(r"([^()]+?) ?\(([^()]+)\)(.*)", title)
        heading = vocabulary.heading(found[1] + found[3]) if found and found[2] in names else None
        if found and heading and heading.column.kind in _OF_RESULT:
            yield position, (found[2], replace(heading, text=title))


def _with_unit(group: dict[int, Heading]) -> dict[int, Heading]:
    """The unit in a measurand's title holds for the uncertainty beside it too, as in "Pb / (mg/kg), u"."""
    value = next(heading for heading in group.values() if heading.column.name == "value")
    inherits = value.unit and split_title(value.text)[0].casefold().find("value") < 0
    return {
        position: replace(h, unit=value.unit)
        if inherits and h.column.kind == "uncertainty" and not (h.unit or h.relative)
        else h
        for position, h in group.items()
    }


def _splits(title: str, vocabulary: Vocabulary) -> Iterator[tuple[str, Heading]]:
    """A title as a measurand's name and a column's, the shortest name first: "u(Pb)", "Pb value", "U_Cd / µg"."""
    body, tail = split_title(title)
    if vocabulary.is_name(body):
        return
    parts = [(match[2], match[1])] if (match := _IN_BRACKETS.fullmatch(body)) else []
    for gap in _SEPARATOR.finditer(body):
        parts += [(body[: gap.start()], body[gap.end() :]), (body[gap.end() :], body[: gap.start()])]
    for name, label in sorted(parts, key=lambda part: len(part[0])):
        heading = vocabulary.heading(f"{label} {tail}".strip()) if vocabulary.is_name(label) else None
        if name and heading and heading.column.kind in _OF_RESULT and not vocabulary.is_name(name, of_result=True):
            yield name, replace(heading, text=title)
