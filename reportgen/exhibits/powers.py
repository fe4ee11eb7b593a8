"""A power of ten that the numbers of a column share, moved into its header."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal

from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import raised, with_power
from reportgen.exhibits.table import Explanation, Table
from reportgen.exhibits.text import Text
from reportgen.intake.numbers import EXACT

# The most powers of ten between the numbers of one column, and between columns that take the same factor.
_WITHIN, _BETWEEN = 4, 2


def factored(table: Table) -> Table:
    """For a table on its way out. In a column of numbers of unlike size, each keeps its own power."""
    if not any(_has_power(cell) for row in table.rows for cell in row):
        return table
    cells = list(zip(*table.rows, strict=True))
    own = [_power(column) for column in cells]
    columns = list(table.columns)
    for index, power in enumerate(own):
        if power is None:
            cells[index] = tuple(raised(str(cell)) if _has_power(cell) else cell for cell in cells[index])
        else:
            power = min(other for other in own if other is not None and power - _BETWEEN <= other <= power)
            columns[index] = replace(columns[index], header=with_power(columns[index].header, power))
            cells[index] = tuple(_divided(cell, power) for cell in cells[index])
    rows = tuple(zip(*cells, strict=True))
    return replace(table, columns=tuple(columns), rows=rows, explanations=tuple(map(_explained, table.explanations)))


def _has_power(cell: Text) -> bool:
    return type(cell) is str and numbers.TIMES_TEN in cell and numbers.parsed(cell) is not None


def _power(cells: Sequence[Text]) -> int | None:
    texts = [cell for cell in cells if cell not in ("", numbers.NONE)]
    found = [number for text in texts if isinstance(text, str) and (number := numbers.parsed(text)) is not None]
    written_out = [str(text) for text in texts if numbers.TIMES_TEN not in str(text)]
    # Nothing tells how many of the zeros that end a whole number are significant.
    unclear = any(text != "0" and text.endswith("0") and "." not in text for text in written_out)
    if len(found) < len(texts) or len(written_out) == len(texts) or unclear:
        return None
    sizes = [number.adjusted() for number in found if str(number) != "0"]
    return max(sizes) if max(sizes) - min(sizes) <= _WITHIN else None


def _divided(cell: Text, power: int) -> Text:
    number = numbers.parsed(str(cell))
    if number is None or cell == "0":
        return cell
    return numbers.typeset(f"{EXACT.multiply(number, Decimal(1).scaleb(-power)):f}")


def _explained(explanation: Explanation | None) -> Explanation | None:
    if explanation is None:
        return None
    return replace(explanation, parts=tuple(factored(p) if isinstance(p, Table) else p for p in explanation.parts))
