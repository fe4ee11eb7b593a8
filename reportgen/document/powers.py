"""A footnote's mark that would be read as a power."""

from __future__ import annotations

import re

from reportgen.document.marks import Store
from reportgen.document.nodes import Block
from reportgen.document.walk import find
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import CrossReference, Footnote, Math

_UNIT = (
    r"(?:[afpnµμmcdhkMGTP]?(?:[mgsAKNJWCVFΩSTHLl\u2126]|mol|cd|Hz|Pa|Wb|lm|lx|Bq|Gy|Sv|rad|sr|eV|bar)"
    r"|dB|min|[hd%°]|°C|pp[mb])"
)
_BASE = re.compile(rf"(?:[0-9⁰¹²³⁴-⁹]|(?:[0-9⁰¹²³⁴-⁹)]\s*|[/(·⋅]|\bin\s){_UNIT}(?:\s{_UNIT})*)\)?$")


def warn_of_powers(blocks: tuple[Block, ...], store: Store) -> None:
    for pieces in find(blocks, tuple):
        for index, note in enumerate(pieces[1:]):
            if not isinstance(note, Footnote) or isinstance(pieces[index], CrossReference):
                continue
            before = plain(pieces[: index + 1])[-40:]
            if isinstance(pieces[index], Math) or _BASE.search(before):
                message = f"The footnote's mark after '{' '.join(before.split()[-3:])}' would be read as a power."
                mend = "Put it after a word, or after the comma or full stop."
                store.warn(next(iter(store.places_of(note)), None), message, mend)
