"""Codes that follow from a secret and a laboratory's id alone, so that they outlast changes to the comparison."""

from __future__ import annotations

import csv
import hmac
import io
import re
from collections.abc import Iterable, Mapping
from itertools import count

from reportgen.building.key_file import OPENING
from reportgen.definition.locate import DEFINITION
from reportgen.errors import InputError, Problem
from reportgen.evaluation.comparison import Comparison
from reportgen.intake.text import read_text

# No code spells a word or reads as a number, and none holds a sign that looks like another.
_LETTERS, _DIGITS = "BCDFGHJKLMNPQRSTVWXZ", "23456789"
_PATTERN = (_LETTERS, _DIGITS, _LETTERS, _DIGITS, _DIGITS)
_SHORTEST = 12


def secret_of(comparison: Comparison) -> str:
    """The declared secret; or else the definition's text above `participants`, comments included."""
    definition = comparison.definition
    if secret := definition.anonymous_secret:
        if len(secret) < _SHORTEST:
            place, message = comparison.source.place("anonymous_secret"), "The secret is short enough to be guessed."
            raise InputError(
                Problem(place, message, f"Use at least {_SHORTEST} characters, such as five random words.")
            )
        return secret
    lines = read_text(comparison.folder / DEFINITION, DEFINITION).splitlines()
    return "\n".join(lines[: (comparison.source.place("participants").line or 1) - 1])


def codes(secret: str, purpose: str, names: Iterable[str]) -> dict[str, str]:
    """The code of each name, in the order of the codes. Of two names that draw one code, the later draws again."""
    taken: dict[str, str] = {}
    for name in dict.fromkeys(names):
        draws = (_code(secret, f"{purpose}\n{name}\n{attempt}") for attempt in count())
        taken[next(code for code in draws if code not in taken)] = name
    return {taken[code]: code for code in sorted(taken)}


def _code(secret: str, message: str) -> str:
    digest = hmac.digest(secret.encode(), message.encode(), "sha256")
    return "".join(signs[byte % len(signs)] for signs, byte in zip(_PATTERN, digest, strict=False))


def key_table(comparison: Comparison, labs: Mapping[str, str]) -> bytes:
    """Code, laboratory and institute, as CSV in which no cell is a formula."""
    names = {lab.id: lab.name for lab in comparison.definition.participants}
    file = io.StringIO()
    rows = [("code", "lab", "name"), *((code, lab, names[lab]) for lab, code in labs.items())]
    csv.writer(file).writerows([re.sub(r"^(?=[-=+@])", "'", cell) for cell in row] for row in rows)
    return f"{OPENING}\r\n{file.getvalue()}".encode()
