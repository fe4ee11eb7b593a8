"""What both PDF engines do to text before they escape it."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from functools import lru_cache

from reportgen.exhibits.text import Footnote, LineBreak, Link, Styled, Text
from reportgen.writers.fit_measure import string_width

BREAK = "\u200b"
"""Marks where an overlong word may be broken."""

_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f\u200c-\u200f\u202a-\u202e\u2060-\u2069\ud800-\udfff\ufeff]")
_SPACES = re.compile(r"[ \t\n\r\v\f\u2028\u2029]+")
_LONG = re.compile(r"[^ ]{17,}")
_PIECE = re.compile(r".{1,7}?[/_.,=&?-]+|.{1,8}")
_OPENS_AFTER = " \n\t\u00a0([{–—/‘“"


def clean(string: str) -> str:
    """Accents composed, white space as single spaces, and no control characters."""
    return _SPACES.sub(" ", _CONTROLS.sub("", unicodedata.normalize("NFC", string)))


@lru_cache(maxsize=8192)
def breakable(string: str) -> str:
    """Clean text in which a word too long for any column, such as an address or a checksum, can be broken."""
    return _LONG.sub(lambda w: BREAK.join(_PIECE.findall(w[0])) if string_width(w[0]) > 17 else w[0], clean(string))


def verbatim_lines(text: str, width: int = 84) -> list[str]:
    """Lines of typewriter text, folded so that none passes the margin."""
    lines = _CONTROLS.sub("", unicodedata.normalize("NFC", text)).expandtabs(4).splitlines()
    return [part for line in lines for part in textwrap.wrap(line, width, break_on_hyphens=False) or [""]]


def curled(text: Text) -> Text:
    """Straight quotation marks and apostrophes as typographic ones, except in typewriter type.

    >>> curled(('the pilot\\'s "', Styled("italic", "own"), '"'))
    ('the pilot’s “', Styled(style='italic', content='own'), '”')
    """
    if isinstance(text, str) and "'" not in text and '"' not in text:
        return text
    before = " "

    def visit(part: Text) -> Text:
        nonlocal before
        if isinstance(part, str):
            if "'" not in part and '"' not in part:
                before = part[-1:] or before
                return part
            letters = []
            for letter in part:
                pair = {"'": "’‘", '"': "”“"}.get(letter)
                before = pair[before in _OPENS_AFTER] if pair else letter
                letters.append(before)
            return "".join(letters)
        if isinstance(part, tuple):
            return tuple(map(visit, part))
        if isinstance(part, Styled) and part.style != "code":
            return Styled(part.style, visit(part.content))
        if isinstance(part, Link):
            return Link(part.url, visit(part.content))
        if isinstance(part, Footnote):
            return Footnote(curled(part.content), part.number)
        before = " " if isinstance(part, LineBreak) else "x"
        return part

    return visit(text)
