"""The parts of a formula, and the characters that its commands stand for."""

from __future__ import annotations

import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias


@dataclass(frozen=True)
class Sign:
    """A character, a number, or a command without arguments. `face` is named as in \\mathrm, \\mathit and so on."""

    tex: str
    face: str = ""
    bold: bool = False


@dataclass(frozen=True)
class Words:
    text: str
    face: str
    bold: bool


@dataclass(frozen=True)
class Space:
    ems: float


@dataclass(frozen=True)
class Command:
    """A group in braces is a command without a name."""

    name: str
    arguments: tuple[Row, ...]


@dataclass(frozen=True)
class Scripts:
    """`limits` says whether they stand above and below; None leaves it to the base."""

    base: Part
    below: Row
    above: Row
    limits: bool | None


@dataclass(frozen=True)
class Fenced:
    """Rows between brackets that grow, of which there is one more than rows. An unseen bracket is empty."""

    brackets: tuple[str, ...]
    rows: tuple[Row, ...]


@dataclass(frozen=True)
class Grid:
    """`columns` has l, c or r for each column; `rules` counts the columns to the left of each vertical rule."""

    name: str
    rows: tuple[tuple[Row, ...], ...]
    columns: str
    rules: tuple[int, ...]


Part: TypeAlias = Sign | Words | Space | Command | Scripts | Fenced | Grid
Row: TypeAlias = tuple[Part, ...]

LIMITS = frozenset("\\" + name for name in ("det", "gcd", "inf", "lim", "liminf", "limsup", "max", "min", "Pr", "sup"))
_FUNCTIONS = "arccos arcsin arctan arg cos cosh cot coth csc deg dim exp ker lg ln log sec sin sinh tan tanh"
FUNCTIONS = LIMITS | {"\\" + name for name in _FUNCTIONS.split()}
SIZES = {"big": 120, "Big": 180, "bigg": 240, "Bigg": 300}
"""The heights of enlarged brackets, in per cent."""

# Where latex2mathml has no character, or another than LaTeX prints.
_CHARACTERS = {"-": "−", "*": "∗", r"\ast": "∗", r"\cdot": "⋅", r"\sim": "∼", r"\bullet": "∙", r"\setminus": "∖"}
_CHARACTERS |= {r"\square": "□", r"\liminf": "lim\u2009inf", r"\limsup": "lim\u2009sup", r"\|": "‖"}


@cache
def character(tex: str) -> str:
    r"""What a sign prints.

    >>> [character(tex) for tex in (r"\alpha", r"\%", "-", r"\sin")]
    ['α', '%', '−', 'sin']
    """
    from latex2mathml.symbols_parser import convert_symbol

    code = convert_symbol(tex) if tex[1:].isalpha() and tex not in FUNCTIONS else None
    return _CHARACTERS.get(tex) or (chr(int(code, 16)) if code else tex.removeprefix("\\"))


def struck(sign: Sign) -> str:
    """The sign with a stroke through it, as one character if there is one."""
    return unicodedata.normalize("NFC", character(sign.tex) + "\u0338")
