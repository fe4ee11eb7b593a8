"""File names for laboratories, whose ids may hold any character."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable

from reportgen.definition.base import RESERVED

_LONGEST = 40


def file_names(ids: Iterable[str]) -> dict[str, str]:
    """For each id, a name of ASCII letters, digits and hyphens that no other has, even where case does not count.

    An id that would lose letters, or be mistaken for another, gets a tag made from the id alone.

    >>> file_names(["PTB", "MIRS/SIQ", "TÜBİTAK UME"])
    {'PTB': 'PTB', 'MIRS/SIQ': 'MIRS-SIQ', 'TÜBİTAK UME': 'TUBITAK-UME'}
    >>> [name[:-6] for name in file_names(["ВНИИМ", "A/B", "A.B"]).values()]
    ['VNIIM-', 'A-B-', 'A-B-']
    """
    stems = {name: _stem(name) for name in ids}
    uses = Counter(stem.casefold() for stem in stems.values())
    names = {}
    for name, stem in stems.items():
        faithful = _unaccented(name).isascii() and 0 < len(stem) < _LONGEST and not RESERVED.fullmatch(stem)
        tag = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
        names[name] = stem if faithful and uses[stem.casefold()] == 1 else f"{stem or 'lab'}-{tag}"
    return names


def _stem(name: str) -> str:
    letters = (letter if letter.isascii() else _initial(letter) for letter in _unaccented(name))
    return "-".join(re.findall("[A-Za-z0-9]+", "".join(letters)))[:_LONGEST].strip("-")


def _unaccented(name: str) -> str:
    return "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))


def _initial(letter: str) -> str:
    """A Latin likeness of a Cyrillic or Greek letter, from its Unicode name: VE gives V, EN gives N."""
    match = re.fullmatch(r"(CYRILLIC|GREEK) (CAPITAL|SMALL) LETTER ([A-Z]+)", unicodedata.name(letter, ""))
    if not match:
        return " "
    sound = match[3][-1] if match[1] == "CYRILLIC" and match[3][0] in "EI" else match[3][0]
    return sound if match[2] == "CAPITAL" else sound.lower()
