"""What a draft holds when a participant sends it back: its notes, and what tells which draft it is."""

from __future__ import annotations

import re
from dataclasses import dataclass

from reportgen.intake.grid import tidy

_LONGEST = 300
# What stands between the contents and the next heading, such as the notice of confidentiality.
FRONT = "Front matter"


@dataclass(frozen=True)
class Note:
    """A comment or a change, in words. `passage` is the draft's own text at that place."""

    author: str
    section: str
    passage: str
    comment: str


@dataclass(frozen=True)
class Returned:
    """`heads` are the file's title and running heads. `passed_over` says what it holds that is no note."""

    notes: tuple[Note, ...]
    heads: tuple[str, ...]
    fingerprint: str
    passed_over: str = ""


def fingerprint_in(text: str) -> str:
    found = re.search(r"Fingerprint of the inputs:\s*([0-9a-f]{10})", text)
    return found[1] if found else ""


def shortened(text: str, longest: int = _LONGEST) -> str:
    """
    >>> shortened("one two three four five six", 20)
    'one two … five six'
    """
    text, half = tidy(text), longest // 2
    if len(text) <= longest:
        return text
    return f"{text[:half].rsplit(' ', 1)[0]} … {text[-half:].split(' ', 1)[-1]}"


def in_context(before: str, text: str, after: str, words: int = 5) -> str:
    """A text with a few words on either side.

    >>> in_context("a b c d", "e", "f g h", 2)
    '… c def g …'
    """
    lead = " ".join(re.split(r"\s+", before)[-words:])
    rest = " ".join(re.split(r"\s+", after)[:words])
    cut = (tidy(lead) != tidy(before), tidy(rest) != tidy(after))
    return shortened("… " * cut[0] + lead + text + rest + " …" * cut[1])


def change(old: str, new: str, before: str = "") -> str:
    """A change as an instruction. `before` is the text that an insertion follows."""
    if old and new:
        return f"Replace {_named(shortened(old) or old)} with {_named(new)}."
    if old:
        return f"Delete {_named(shortened(old) or old)}."
    last = " ".join(before.split()[-3:])
    return f"Insert {_named(new)}{f' after “{last}”' * bool(last)}."


def within(top: str, title: str) -> str:
    """A lower heading, after that of the first level unless its number tells where it is.

    >>> within("Appendix G. Method", "2 Results"), within("4 Method", "4.1 Mean")
    ('Appendix G, 2 Results', '4.1 Mean')
    """
    if appendix := re.match(r"(?:Appendix|Annex) \w+", top):
        return f"{appendix[0]}, {title}"
    return title if not top or re.match(r"[A-Z]?\d+\.\d", title) else f"{top}, {title}"


def in_table(table: str, row: str, column: str = "") -> str:
    parts = (table, row and f"row “{shortened(row, 40)}”", column and f"column “{shortened(column, 60)}”")
    return ", ".join(filter(None, parts))


def reply(text: str, to: str) -> str:
    return f"In reply to “{shortened(to, 80)}”: {text}"


def _named(text: str) -> str:
    return f"“{tidy(text)}”" if tidy(text) else "a paragraph break" if "\n" in text else "a space"
