"""Tables of typed cells: pipe tables written in a template, and those taken from a file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Literal

from reportgen.document.inline import Inline
from reportgen.document.labels import read_attributes, split_attributes
from reportgen.document.marks import NOTHING, Line, Store
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Text

CAPTION = "Table:"
_RULE = re.compile(r" *:?-+:? *")
_NUMBER = re.compile(r"[-−+]?[0-9][0-9.\u202f]*")
_NUMERIC = re.compile(
    r"[-−+]?[0-9]+(?:[., \u202f][0-9]{3})*(?:[.,][0-9]*)?(?:[ \u202f][0-9]+)*(?:[eE][-+]?[0-9]+)?(?: ?%)?"
)


def is_rule(line: Line) -> bool:
    """Whether this is the line between a table's header and its rows."""
    return "|" in line.text and all(_RULE.fullmatch(cell) for cell in _cells(line))


def pipe_table(caption: Line | None, lines: Sequence[Line], inline: Inline, store: Store) -> Table:
    """`lines` are the header, the rule and the rows."""
    width = len(_cells(lines[0]))
    for line in lines[1:]:
        if (found := len(_cells(line))) != width:
            mend = r"Add or remove a |; write \| for a bar within a cell."
            store.report(line.place, f"The table's header has {width} cells, but this line has {found}.", mend)
    header, *rows = (
        [inline.text(cell, line.place) for cell in (_cells(line) + [""] * width)[:width]]
        for line in (lines[0], *lines[2:])
    )
    rules = (_cells(lines[1]) + ["-"] * width)[:width]
    aligns = [_alignment(rule.strip(), [row[index] for row in rows]) for index, rule in enumerate(rules)]
    caption = caption or Line("", lines[0].place)
    words, braces = split_attributes(caption.text.removeprefix(CAPTION))
    attributes = read_attributes(braces, store, caption.place, ("grid",), names_file=True)
    return Table(
        name=attributes.label,
        caption=inline.text(words, caption.place),
        columns=tuple(map(Column, header, aligns)),
        rows=tuple(tuple(map(_with_true_minus, row)) for row in rows),
        grid=attributes.kind == "grid",
    )


def typed_table(
    header: Sequence[Text], rows: Sequence[Sequence[Text]], groups: Sequence[Text] = (), notes: tuple[Text, ...] = ()
) -> Table:
    """A column that is mostly numbers lines up on the decimal mark."""
    columns = []
    for index, title in enumerate(header):
        filled = [row[index] for row in rows if row[index] not in ("", "-", "–", "—")]
        numeric = 2 * sum(isinstance(cell, str) and bool(_NUMERIC.fullmatch(cell)) for cell in filled) >= max(
            len(filled), 1
        )
        columns.append(Column(title, "decimal" if numeric else "left", groups[index] if groups else ""))
    cells = tuple(
        tuple(cell.replace("-", "−") if isinstance(cell, str) and _NUMERIC.fullmatch(cell) else cell for cell in row)
        for row in rows
    )
    return Table(name="", columns=tuple(columns), rows=cells, notes=notes)


def _cells(line: Line) -> list[str]:
    return line.text.strip(" ").removeprefix("|").removesuffix("|").replace(NOTHING, "").split("|")


def _is_number(cell: Text) -> bool:
    return isinstance(cell, str) and bool(_NUMBER.fullmatch(cell))


def _with_true_minus(cell: Text) -> Text:
    return cell.replace("-", "−") if isinstance(cell, str) and _is_number(cell) else cell


def _alignment(rule: str, cells: list[Text]) -> Literal["left", "center", "decimal"]:
    if rule.startswith(":"):
        return "center" if rule.endswith(":") else "left"
    filled = [cell for cell in cells if cell]
    return "decimal" if rule.endswith(":") or (filled and all(map(_is_number, filled))) else "left"
