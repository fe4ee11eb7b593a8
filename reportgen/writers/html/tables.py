"""Tables as HTML. A wide one scrolls within itself; an explanation is a popover, which needs no script."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping
from functools import cache, lru_cache, reduce
from html import escape
from itertools import count
from operator import or_
from weakref import WeakKeyDictionary

from reportgen.document.nodes import Document
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Explanation, Table
from reportgen.exhibits.text import Text
from reportgen.writers.fit import fit, header_groups, page, split_number
from reportgen.writers.formulas import Formulas
from reportgen.writers.html.inline import anchor, caption, inline
from reportgen.writers.markup import apart_from_notes

_MANY_COLUMNS = 7
_SHORT_CELL = 24
_SHORT_HEADER = 16
_DIGIT = re.compile(r"\d")
# The drafts and the summary hold the same explanations.
_bodies: WeakKeyDictionary[Explanation, str] = WeakKeyDictionary()


class Tables:
    """Writes the tables of one document, giving each explanation an id of its own."""

    def __init__(self, document: Document, formulas: Formulas) -> None:
        self.document, self.formulas = document, formulas
        self.serial = count(1)

    def write(self, table: Table, filed: bool = True) -> str:
        explained = {
            row: (f"explanation:{next(self.serial)}", why) for row, why in enumerate(table.explanations) if why
        }
        columns = [self._cells(table, index, explained) for index in range(len(table.columns))]
        rows = [
            f"<tr{_row_classes(table, index)}>{''.join(cells)}</tr>\n"
            for index, cells in enumerate(zip(*columns, strict=True))
        ]
        notes = [f'<p class="note">{inline(note, self.formulas)}</p>' for note in table.notes]
        if explained:
            notes.append('<p class="note hint">Select an underlined entry to see how its row arises.</p>')
        wide = len(table.columns) > _MANY_COLUMNS
        scrolling = f' tabindex="0" role="region" aria-label="Table {escape(table.number)}"' * wide
        label = table.name if filed and table.caption else ""
        printed = self._print_size(table) if wide and filed and not table.grid else ""
        written = (
            f'<figure class="table{" wide" * wide}{" grid" * table.grid}"{anchor(label)}>'
            f"{caption('Table', table.number, table.caption, self.formulas)}\n"
            f'<div class="scroll"{scrolling}><table{printed}>\n'
            f"{self._head(table)}<tbody>\n{''.join(rows)}</tbody></table></div>{''.join(notes)}</figure>"
        ) + "".join(self._explanation(*entry) for entry in explained.values())
        if table.folded:
            return f"<details><summary>{inline(table.folded, self.formulas)}</summary>{written}</details>"
        return written

    def _print_size(self, table: Table) -> str:
        """Paper does not scroll, so a printed table takes the type in which all its columns fit."""
        paper = self.document.look.paper
        fitted = fit(table, paper, self.document.landscape)
        widths = {
            index: width for panel in fitted.panels for index, width in zip(panel.columns, panel.widths, strict=True)
        }
        shrink = min(1, page(paper, self.document.landscape).text_width / sum(widths.values()))
        return f' style="--printed:{shrink * fitted.font_size / 10:.2f}"'

    def _head(self, table: Table) -> str:
        if not any(column.header or column.group for column in table.columns):
            return ""
        grouped = any(column.group for column in table.columns)
        upper: list[str] = []
        lower: list[str] = []
        for group, members in header_groups(table, range(len(table.columns))):
            if group:
                text = inline(group, self.formulas)
                upper.append(f'<th scope="colgroup" colspan="{len(members)}" class="group"><span>{text}</span></th>')
            for index in members:
                wraps = len(plain(table.columns[index].header)) > _SHORT_HEADER
                span = ' rowspan="2"' * (grouped and not group)
                text = inline(table.columns[index].header, self.formulas)
                classes = _classes(_is_key(table, index), table.columns[index].align, wraps)
                (lower if group else upper).append(f'<th scope="col"{span}{classes}>{text}</th>')
        rows = ["<tr>" + "".join(row) + "</tr>" for row in (upper, lower) if row]
        return f"<thead>{''.join(rows)}</thead>\n"

    def _cells(self, table: Table, index: int, explained: dict[int, tuple[str, Explanation]]) -> list[str]:
        cells = [row[index] for row in table.rows]
        key = _is_key(table, index)
        starts, end = _start_tags(frozenset(cells), table.columns[index].align, key), "</th>" if key else "</td>"
        distinct = {cell: f"{start}{inline(cell, self.formulas)}{end}" for cell, start in starts.items()}
        written = [distinct[cell] for cell in cells]
        for row in table.strong:
            written[row] = f"{starts[cells[row]]}<b>{inline(cells[row], self.formulas)}</b>{end}"
        for row, (target, _) in explained.items() if index == 0 else ():
            bare, notes = apart_from_notes(cells[row])
            content = inline(bare, self.formulas, links=False) or "…"
            content = f"<b>{content}</b>" if row in table.strong else content
            button = f'<button type="button" popovertarget="{target}">{content}</button>'
            written[row] = starts[cells[row]] + button + inline(notes, self.formulas) + end
        return written

    def _explanation(self, key: str, explanation: Explanation) -> str:
        if (body := _bodies.get(explanation)) is None:
            body = _bodies[explanation] = "".join(
                self.write(part, filed=False) if isinstance(part, Table) else f"<p>{inline(part, self.formulas)}</p>"
                for part in explanation.parts
            )
        return (
            f'\n<aside popover class="explanation" id="{key}" aria-labelledby="{key}:title">'
            f'<header><strong id="{key}:title">{inline(explanation.title, self.formulas)}</strong>'
            f'<button type="button" popovertarget="{key}" popovertargetaction="hide" autofocus>Close</button></header>'
            f"{body}</aside>"
        )


def _is_key(table: Table, index: int) -> bool:
    return index == 0 and table.key_columns > 0


def _row_classes(table: Table, index: int) -> str:
    names = ["rule"] * (index in table.rules) + ["strong"] * (index in table.strong)
    return f' class="{" ".join(names)}"' if names else ""


def _classes(key: bool, align: str, wraps: bool) -> str:
    names = ["key"] * key + ["left"] * (align == "left") + ["wraps"] * wraps
    return f' class="{" ".join(names)}"' if names else ""


@lru_cache(maxsize=1024)
def _start_tags(cells: frozenset[Text], align: str, key: bool) -> Mapping[Text, str]:
    """For each different cell of a column. The drafts and the summary share most of their columns."""
    decimal = align == "decimal"
    shapes = {cell: _shape(split_number(apart_from_notes(cell)[0])) if decimal else None for cell in cells}
    padding = _padding(frozenset(filter(None, shapes.values())))
    long = {cell for cell, shape in shapes.items() if not shape and len(plain(cell)) > _SHORT_CELL}
    start = ('th scope="row"' if key else "td") + _classes(key, align, wraps=bool(long) and not decimal)
    return {
        cell: f"<{start}{padding[shape] if shape else ' data-prose' * (decimal and cell in long)}>"
        for cell, shape in shapes.items()
    }


def _shape(number: tuple[str, str] | None) -> tuple[str, str] | None:
    return (_zeroed(number[0]), _zeroed(number[1])) if number else None


@cache
def _zeroed(digits: str) -> str:
    return _DIGIT.sub("0", digits)


@lru_cache(maxsize=256)
def _padding(shapes: frozenset[tuple[str, str]]) -> Mapping[tuple[str, str], str]:
    """For each shape of number, the unseen characters that make it as wide as the others on both sides of the mark.

    The style sheet adds them, so the cell itself holds only the number, to be found and copied as it is.
    """
    padding = dict.fromkeys(shapes, "")
    if len(shapes) < 2:
        return padding
    for side, name in enumerate(("before", "after")):
        widest = reduce(or_, (Counter(shape[side]) for shape in shapes), Counter[str]())
        for shape in shapes:
            if lacking := "".join(sorted((widest - Counter(shape[side])).elements())):
                padding[shape] += f' data-{name}="{lacking}"'
    return padding
