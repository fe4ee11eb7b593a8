"""What a template may print, and the text that it becomes."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from numbers import Integral, Number
from typing import get_args

from jinja2 import StrictUndefined, Undefined
from jinja2.runtime import Macro

from reportgen.document.marks import Mistake
from reportgen.document.nodes import Block, Field
from reportgen.exhibits.quantities import Numeric
from reportgen.exhibits.text import Citation, CrossReference, Footnote, LineBreak, Link, Math, Styled, Text

BLOCK_TYPES = get_args(Block)
MAX_PIECES = 100_000
_NODES = (Styled, Math, Link, CrossReference, Citation, Footnote, LineBreak)


def joined(pieces: Iterable[Text]) -> Text:
    """Pieces as one text: neighbouring strings merged, empty ones dropped, and no tuple around a single piece.

    >>> joined(["a", ("", "b"), Math("x")])
    ('ab', Math(tex='x'))
    """
    merged: list[Text] = []
    for piece in _flattened(tuple(pieces)):
        if isinstance(piece, str) and merged and isinstance(merged[-1], str):
            merged[-1] += piece
        elif piece != "":
            merged.append(piece)  # type: ignore[arg-type]
    return tuple(merged) if len(merged) > 1 else merged[0] if merged else ""


def as_text(value: object) -> Text:
    """A value as text, or a `Mistake` that says why it is none."""
    if type(value) is str:
        return value
    return joined(map(_piece, _flattened(value)))


def as_blocks(value: object) -> tuple[Block, ...] | None:
    """A block or a sequence of blocks as a tuple; None for any other value."""
    if isinstance(value, str):
        return None
    items = _flattened(tuple(value) if isinstance(value, list) else value)
    return tuple(items) if all(isinstance(item, BLOCK_TYPES) for item in items) else None  # type: ignore[arg-type]


def require_defined(value: object) -> None:
    if isinstance(value, StrictUndefined):
        value._fail_with_undefined_error()


def _flattened(value: object) -> list[object]:
    items: list[object] = []
    stack = [value]
    for _ in range(MAX_PIECES):
        if not stack:
            return items
        item = stack.pop()
        if type(item) is tuple or (isinstance(item, Numeric) and isinstance(item, tuple)):
            stack.extend(reversed(item))
        else:
            items.append(item)
    raise Mistake(f"A value has more than {MAX_PIECES} pieces.")


def _piece(value: object) -> Text:
    if isinstance(value, _NODES):
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(int(value)).replace("-", "−")
    require_defined(value)
    if isinstance(value, Undefined):  # What `x if condition` gives without an `else`.
        return ""
    raise unprintable(value)


def unprintable(value: object) -> Mistake:
    """Why a value cannot stand in text."""
    if value is None:
        return Mistake("The value to print is absent (None).", "Print it only inside {% if … is not none %}.")
    if isinstance(value, bool):
        return Mistake("A yes-or-no value cannot be printed.", "Write {{ 'yes' if … else 'no' }}.")
    if isinstance(value, Number):
        return Mistake(
            f"The number {value:.{25 if isinstance(value, Decimal) else 15}g} has no stated rounding.",
            "Give its decimals, as in {{ … | fixed(2) }}.",
        )
    if isinstance(value, list):
        return Mistake("A list cannot be printed as it is.", "Write {{ … | listed }}, or use {% for %}.")
    if isinstance(value, BLOCK_TYPES):
        return Mistake("A table, figure or other block stands inside text.", "Print it by itself.")
    if isinstance(value, Field):
        return Mistake("A field stands outside a form.", "Write {{ form([field(…)]) }}.")
    if isinstance(value, Macro) or callable(value):
        return Mistake("A function or macro is printed without being called.", "Add brackets after its name.")
    return Mistake(f"A value of type {type(value).__name__} cannot be printed.", "Print one of its parts.")
