"""Labels: as written in `{.annex #label}`, and as made up for what has none."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass
from itertools import count

from reportgen.document.marks import NOTHING, Store
from reportgen.errors import Place, nearest
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Text

ATTRIBUTES = r"\{[ ]*[#.][^{}\n]*\}"
_TRAILING = re.compile(f"({ATTRIBUTES})[ {NOTHING}]*$")
_LABEL = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.:+-]{0,119}")


@dataclass(frozen=True)
class Attributes:
    label: str = ""
    kind: str = ""


def split_attributes(source: str) -> tuple[str, str]:
    """
    >>> split_attributes("Results {#results}")
    ('Results ', '{#results}')
    """
    found = _TRAILING.search(source)
    return (source[: found.start()], found[1]) if found else (source, "")


def read_attributes(
    source: str, store: Store, place: Place, kinds: tuple[str, ...] = (), names_file: bool = False
) -> Attributes:
    """`kinds` are the words allowed after a full stop. A label that `names_file` cannot hold a colon."""
    label = kind = ""
    for word in source[1:-1].replace(NOTHING, "").split():
        text = plain(tuple(store.expand(word)))
        if text.startswith("#") and not label:
            label = text[1:]
            if not _LABEL.fullmatch(label) or (names_file and ":" in label):
                store.report(place, f"'{label}' cannot be a label.", "Use the letters A to Z, digits and hyphens.")
        elif text.startswith(".") and text[1:] in kinds and not kind:
            kind = text[1:]
        else:
            known = ["#label", *(f".{name}" for name in kinds)]
            mend = "Give one label and one kind at most." if text in known or text[:1] == "#" else nearest(text, known)
            store.report(place, f"'{text}' has no meaning between these braces.", mend)
    return Attributes(label, kind)


def unique_slug(text: Text, fallback: str, taken: Container[str]) -> str:
    """
    >>> unique_slug("Résumé of results", "section", {"resume-of-results"})
    'resume-of-results-2'
    """
    letters = "".join(c for c in unicodedata.normalize("NFKD", plain(text)) if not unicodedata.combining(c))
    slug = re.sub(r"[^a-z0-9]+", "-", letters.lower())[:60].strip("-") or fallback
    return next(name for n in count(1) if (name := slug if n == 1 else f"{slug}-{n}") not in taken)
