"""A sheet of the calculation workbook: blocks of numbers, and texts. Rows and columns count from zero."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from reportgen.analysis.records import Array
from reportgen.checksums import checksum, digest

# An `input` may be changed, a `live` cell is a formula, a `fixed` one comes from the analysis, a `plain` one counts.
Kind = Literal["input", "live", "fixed", "plain"]
Style = Literal["title", "mark", "warning", "text", "paragraph", "heading", "header", "corner", "symbol", "name"]

# Text in quotes, or a word that is neither a function nor part of an address.
_WORD = re.compile(r'"[^"]*"|(?<![\w${])[A-Za-z_]+(?![\w${(])')


def letter(column: int) -> str:
    """
    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


@dataclass(frozen=True, kw_only=True, eq=False)
class Block:
    """Cells with one `formula`, of which those that are `shown` are written. An `array` formula fills them together.

    A `held` formula rests on a fixed cell. `allowed` are the least and the greatest number that may be typed in,
    which must be whole if these are.
    """

    row: int
    column: int
    values: Array = field(repr=False)
    kind: Kind
    pattern: str
    formula: str = ""
    array: bool = False
    held: bool = False
    strong: bool = False
    shown: NDArray[np.bool_] | None = field(default=None, repr=False)
    allowed: tuple[float, float] | None = None

    def area(self, shift: int = 0) -> str:
        """Its address, or that of a block `shift` columns further right."""
        (height, width), left = self.values.shape, self.column + shift
        first, last = f"${letter(left)}${self.row + 1}", f"${letter(left + width - 1)}${self.row + height}"
        return first if first == last else f"{first}:{last}"


@dataclass(frozen=True)
class Label:
    """Text, which may be the value of a `formula`. In a `header` or a `symbol`, _ begins a subscript, and a `unit`
    goes on a second line. A `link` names a sheet."""

    row: int
    column: int
    text: str
    style: Style | Kind = "text"
    unit: str = ""
    formula: str = ""
    link: str = ""


@dataclass(kw_only=True, eq=False)
class Sheet:
    """`names` are what its formulas may call an area, of this sheet or another. While the formula `stale` is true,
    fixed and held cells are struck out, and while `invalid` is, all formulas.
    Columns from `hidden` on are not shown."""

    name: str
    blocks: list[Block] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    names: dict[str, str] = field(default_factory=dict)
    widths: dict[int, float] = field(default_factory=dict)
    frozen: tuple[int, int] = (0, 0)
    stale: str = ""
    invalid: str = ""
    hidden: int | None = None

    def with_used_names(self) -> Sheet:
        texts = (item.formula for items in (self.blocks, self.labels) for item in items)
        used = {word for text in texts for word in _WORD.findall(text)}
        return replace(self, names={name: area for name, area in self.names.items() if name in used})

    @property
    def key(self) -> str:
        arrays = (array for block in self.blocks for array in (block.values, block.shown) if array is not None)
        return digest(self, [checksum(array.tobytes()) for array in arrays])
