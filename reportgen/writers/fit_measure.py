"""Estimates of the width of text, in em, for Computer Modern, which is wider than most book faces."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache

from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Footnote, LineBreak, Link, Math, Styled, Text

SPACE = 0.34
_WIDTHS = {
    letter: width
    for letters, width in (
        ("\u2009\u202f", 0.2),
        ("il.,:;!'’‘|[]", 0.28),
        (" \u00a0fj-", SPACE),
        ("Irst()⁰¹²³⁴⁵⁶⁷⁸⁹₀₁₂₃₄₅₆₇₈₉ᵢ", 0.4),
        ("cez", 0.45),
        ("0123456789ago/–*", 0.5),
        ("bdhknpquvxyJS", 0.56),
        ("BCEFLPTZw", 0.72),
        ("−+±×=<>≤≥≈ADGHKNOQRUVXY&", 0.78),
        ("m%", 0.84),
        ("MW—∞…‰", 1.0),
    )
    for letter in letters
}
_NUMBER = re.compile(r"([-−+±]?\d[\d\u202f\u2009]*)((?:\.[\d\u202f\u2009]+)?(?:\([\d.]+\))?)")
_SCRIPT = re.compile(r"[_^](\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+(?:\{[^{}]*\})?|.)")
_OPERATOR = re.compile(r"[-+=<>]|\\(?:times|pm|leq?|geq?|approx|cdot)\b")


@lru_cache(maxsize=16384)
def split_number(cell: Text) -> tuple[str, str] | None:
    """A number's parts before and from its decimal mark; None for any other cell.

    >>> split_number("−12.50"), split_number("7"), split_number("n/a")
    (('−12', '.50'), ('7', ''), None)
    """
    while isinstance(cell, tuple) and len(cell) == 1:
        cell = cell[0]
    match = _NUMBER.fullmatch(cell) if isinstance(cell, str) else None
    return (match[1], match[2]) if match else None


@lru_cache(maxsize=8192)
def string_width(string: str) -> float:
    """The width of plain text on one line."""
    return sum(_WIDTHS.get(letter) or _other(letter) for letter in string)


@lru_cache(maxsize=4096)
def word_widths(text: Text) -> Sequence[Sequence[float]]:
    """For each forced line, the widths of the words between which it may wrap."""
    lines = [[0.0]]
    _gather(text, 1.0, lines)
    return lines


def full_width(text: Text) -> float:
    """The width that the text takes if it does not wrap."""
    return max(sum(words) + SPACE * (len(words) - 1) for words in word_widths(text))


def longest_word(text: Text) -> float:
    """The least width to which the text can wrap."""
    return max(map(max, word_widths(text)))


def count_lines(text: Text, width: float) -> int:
    """How many lines the text takes in a width."""
    count = 0
    for words in word_widths(text):
        used = float("inf")
        for word in words:
            if used + SPACE + word > width + 1e-6:
                count, used = count + 1, word
            else:
                used += SPACE + word
    return count


def _other(letter: str) -> float:
    base = unicodedata.normalize("NFD", letter)[0]
    if base in _WIDTHS:
        return _WIDTHS[base]
    return 1.0 if unicodedata.east_asian_width(letter) == "W" else 0.85 if letter.isupper() else 0.62


def _gather(text: Text, scale: float, lines: list[list[float]]) -> None:
    match text:
        case str():
            first, *rest = (scale * string_width(word) for word in text.split(" "))
            lines[-1][-1] += first
            lines[-1].extend(rest)
        case tuple():
            for part in text:
                _gather(part, scale, lines)
        case Styled(style, content):
            _gather(content, scale * {"italic": 1.03, "bold": 1.16, "code": 1.15}.get(style, 0.8), lines)
        case Link(_, content):
            _gather(content, scale, lines)
        case Footnote(_, number):
            _gather(str(number), 0.8 * scale, lines)
        case LineBreak():
            lines.append([0.0])
        case Math(tex):
            lines[-1][-1] += scale * _formula_width(tex)
        case _:
            _gather(plain(text), scale, lines)


@lru_cache(maxsize=1024)
def _formula_width(tex: str) -> float:
    scripts = sum(0.8 * string_width(plain(Math(script)).replace("-", "−")) + 0.05 for script in _SCRIPT.findall(tex))
    base = _SCRIPT.sub("", tex)
    spacing = 0.9 * len(_OPERATOR.findall(base)) + 0.25 * len(re.findall(r"\\[,; ]|,", base))
    return 1.1 * string_width(plain(Math(base)).replace(" ", "")) + scripts + spacing
