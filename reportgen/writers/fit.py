"""How a table fits on paper: orientation, type size and panels. Lengths are millimetres, type sizes points."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import filterfalse, groupby
from operator import itemgetter

from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Styled, Text
from reportgen.writers.fit_measure import count_lines, full_width, longest_word, split_number, string_width

__all__ = ["POINT", "Fit", "Page", "TablePanel", "emboldened", "fit", "header_groups", "page", "split_number"]

POINT = 25.4 / 72
GRID_ROW = 8.0
"""The least height of a row to be filled in by hand."""

_PAPERS = {"a4": (210.0, 297.0), "letter": (215.9, 279.4)}
_SIZES = (9.5, 9.0, 8.5, 8.0, 7.5)
# In em: the padding on each side of a cell, tight and roomy; a wrapped column's easy width; the longest whole word.
_TIGHT, _ROOMY, _READABLE, _LONGEST_WORD = 0.4, 0.75, 13.0, 18.0
_SLACK = 1.03
_HANDWRITING = 22.0
"""The mean width of column below which a table to be filled in by hand is turned."""


@dataclass(frozen=True)
class Page:
    """A sheet as it is read, and its margins. The running head and foot lie inside `top` and `bottom`."""

    width: float
    height: float
    side: float
    top: float = 25.0
    bottom: float = 24.0

    @property
    def text_width(self) -> float:
        return self.width - 2 * self.side

    @property
    def text_height(self) -> float:
        return self.height - self.top - self.bottom


@dataclass(frozen=True)
class TablePanel:
    """Columns set side by side, by their index in the table. `widths` include the padding; `height` is an estimate.

    A panel in which a cell `wraps` needs more space between its rows.
    """

    columns: tuple[int, ...]
    widths: tuple[float, ...]
    height: float
    wraps: bool = False


@dataclass(frozen=True)
class Fit:
    """`padding` is the space on each side of a cell. For each column of the table, `digits` holds the width in em
    of its numbers before and from the decimal mark."""

    landscape: bool
    font_size: float
    padding: float
    panels: tuple[TablePanel, ...]
    digits: tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class _Need:
    """A column's width in em: the least possible, what reads well, and with nothing wrapped."""

    least: float
    easy: float
    full: float


def page(paper: str, landscape: bool = False) -> Page:
    """
    >>> page("a4").text_width, page("a4", landscape=True).text_width
    (160.0, 257.0)
    """
    short, long = _PAPERS[paper]
    return Page(long, short, 20.0) if landscape else Page(short, long, 25.0)


def header_groups(table: Table, columns: Sequence[int]) -> list[tuple[Text, list[int]]]:
    """The runs of these columns that share a group header. A column in no group is a run of its own."""
    runs: list[tuple[Text, list[int]]] = []
    for group, run in groupby(columns, lambda index: table.columns[index].group):
        members = list(run)
        runs += [(group, members)] if group else [("", [index]) for index in members]
    return runs


def emboldened(table: Table) -> Table:
    """The table with each cell of its `strong` rows in bold type."""

    def bold(cell: Text) -> Text:
        return cell if not cell or (isinstance(cell, Styled) and cell.style == "bold") else Styled("bold", cell)

    strong = set(table.strong)
    rows = (tuple(map(bold, row)) if n in strong else row for n, row in enumerate(table.rows))
    return replace(table, rows=tuple(rows), strong=()) if strong else table


def fit(table: Table, paper: str, landscape: bool = False) -> Fit:
    """The largest type in which the table fits upright, or else turned, or else in the fewest panels.

    `landscape` says that the page is turned already.
    """
    rows = emboldened(table).rows
    cells = Table(name="", columns=table.columns, rows=rows, key_columns=table.key_columns, grid=table.grid)
    return _fit(cells, paper, landscape)


@lru_cache(maxsize=512)
def _fit(table: Table, paper: str, landscape: bool) -> Fit:
    cells = [frozenset(map(itemgetter(index), table.rows)) for index in range(len(table.columns))]
    columns = zip(table.columns, cells, strict=True)
    digits = tuple(_digits(distinct if column.align == "decimal" else ()) for column, distinct in columns)
    needs = _needs(table, cells, digits)
    turned, size, parts = _arrange(table, needs, paper, landscape)
    em = size * POINT
    room = page(paper, turned).text_width / em
    spare = min((room - sum(needs[index].full for index in part)) / (2 * max(len(part), 1)) for part in parts)
    padding = _TIGHT if table.grid else max(_TIGHT, min(_ROOMY, spare))
    panels = []
    for part in parts:
        inner = _share([needs[index] for index in part], room - 2 * padding * len(part), table.grid)
        widths = tuple(int((width + 2 * padding) * em * 100) / 100 for width in inner)
        panels.append(TablePanel(part, widths, *_height(table, cells, dict(zip(part, inner, strict=True)), em)))
    return Fit(turned, size, int(padding * em * 100) / 100, tuple(panels), digits)


def _digits(cells: Iterable[Text]) -> tuple[float, float]:
    before = after = 0.0
    for cell in cells:
        emphasised = isinstance(cell, Styled) and cell.style in ("bold", "italic")
        if parts := split_number(cell.content if emphasised and isinstance(cell, Styled) else cell):
            scale = 1.16 if emphasised else 1.0
            before, after = max(before, scale * string_width(parts[0])), max(after, scale * string_width(parts[1]))
    return round(before, 3), round(after, 3)


def _needs(table: Table, distinct: Sequence[Collection[Text]], digits: Sequence[tuple[float, float]]) -> list[_Need]:
    needs = []
    for index, column in enumerate(table.columns):
        cells = list(filterfalse(split_number, distinct[index])) if any(digits[index]) else distinct[index]
        word = min(_LONGEST_WORD, max(map(longest_word, (column.header, *cells))))
        least = max(word, sum(digits[index]), 3.0 if table.grid else 1.0)
        body, header = max(map(full_width, cells), default=0.0), full_width(column.header)
        easy = max(least, min(body, _READABLE), min(header / (4 if table.grid else 2.5), _READABLE))
        full = max(easy, body, header if header < _READABLE else 0.6 * header)
        needs.append(_Need(least * _SLACK, easy * _SLACK, full * _SLACK))
    for group, members in header_groups(table, range(len(needs))):
        word, whole = (_SLACK * min(measure(group), 2 * _LONGEST_WORD) for measure in (longest_word, full_width))
        gaps = 2 * _TIGHT * (len(members) - 1)
        short, easy, wanted = (
            max(0.0, width - gaps - sum(getattr(needs[index], name) for index in members)) / len(members)
            for width, name in ((word, "least"), (max(word, whole / 2), "easy"), (whole, "full"))
        )
        for index in members:
            need = needs[index]
            needs[index] = _Need(need.least + short, need.easy + easy, need.full + wanted)
    return needs


def _arrange(
    table: Table, needs: list[_Need], paper: str, landscape: bool
) -> tuple[bool, float, list[tuple[int, ...]]]:
    least, easy = ([getattr(need, name) + 2 * _TIGHT for need in needs] for name in ("least", "easy"))
    largest = 2 if len(table.rows) > 100 else 0  # Pages of readings are set smaller.
    for turned in (True,) if landscape else (False, True):
        width = page(paper, turned).text_width
        if table.grid and not turned and width < _HANDWRITING * len(needs):
            continue
        for widths, size in [*((easy, size) for size in _SIZES[largest:-1]), (least, _SIZES[-2]), (least, _SIZES[-1])]:
            if sum(widths) * size * POINT <= width:
                return turned, size, [tuple(range(len(needs)))]
    splits = [(size, _split(table, easy, width / (size * POINT))) for size in _SIZES[1:-1]]
    return True, *min(splits, key=lambda split: len(split[1]))


def _split(table: Table, widths: list[float], room: float) -> list[tuple[int, ...]]:
    """The fewest panels, as even as they can be. Only a group wider than a page is divided."""
    keys = range(min(table.key_columns, len(widths) - 1))
    room -= sum(widths[index] for index in keys)
    units: list[list[int]] = []
    for _, members in header_groups(table, range(len(keys), len(widths))):
        units += [members] if sum(widths[index] for index in members) <= room else [[index] for index in members]

    def pack(limit: float) -> list[tuple[int, ...]]:
        parts: list[tuple[int, ...]] = []
        used = float("inf")
        for unit in units:
            width = sum(widths[index] for index in unit)
            if used + width > limit:
                parts.append(tuple(keys))
                used = 0.0
            parts[-1] += tuple(unit)
            used += width
        return parts

    best = pack(room)
    for percent in range(98, 48, -2):
        if len(narrower := pack(room * percent / 100)) > len(best):
            break
        best = narrower
    return best


def _share(needs: list[_Need], room: float, fill: bool) -> list[float]:
    """Give every column its least width, then its easy one, then its full one, as far as the room goes."""
    widths = [0.0] * len(needs)
    steps = [[getattr(need, name) for need in needs] for name in ("least", "easy")]
    if fill:
        steps.append([max(need.easy, room / len(needs), min(need.full, 1.5 * _READABLE)) for need in needs])
    else:
        # Short entries stay whole before long prose gets more room.
        steps.append([need.full if need.full < 1.2 * _READABLE else need.easy for need in needs])
        steps.append([need.full for need in needs])
    for targets in steps:
        wants = [max(0.0, target - width) for target, width in zip(targets, widths, strict=True)]
        if sum(wants):
            part = min(1.0, max(0.0, room - sum(widths)) / sum(wants))
            widths = [width + part * want for width, want in zip(widths, wants, strict=True)]
    return widths


def _height(
    table: Table, distinct: Sequence[Collection[Text]], widths: dict[int, float], em: float
) -> tuple[float, bool]:
    """A panel's height, and whether any cell of its body wraps."""

    def lines(cell: Text, index: int) -> int:
        return 1 if split_number(cell) else count_lines(cell, widths[index])

    body = [1] * len(table.rows)
    for index in widths:
        counts = {cell: lines(cell, index) for cell in filterfalse(split_number, distinct[index])}
        if max(counts.values(), default=1) > 1:
            body = [max(count, counts.get(row[index], 1)) for count, row in zip(body, table.rows, strict=True)]
    wraps = max(body, default=1) > 1
    grouped = any(table.columns[index].group for index in widths)
    head_lines = max((lines(table.columns[index].header, index) for index in widths), default=1)
    head = (1.15 * head_lines + 1.8 + 1.8 * grouped) * em
    rows = ((1.15 * count + (0.6 if wraps else 0.27)) * em for count in body)
    return head + sum(max(row, GRID_ROW if table.grid else 0.0) for row in rows), wraps
