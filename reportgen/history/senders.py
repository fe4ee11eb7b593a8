"""Which laboratory a returned note is from. Where the signs are missing or disagree, nothing is guessed."""

from __future__ import annotations

import re
from pathlib import Path

from reportgen.definition.model import Definition
from reportgen.errors import InputError, Place, Problem

_OF_ANY_FILE = r"draft[\W_]*[ab]\d*|comments?|notes?|from"


def sender(definition: Definition, file: str, author: str) -> str:
    """The participant that the file's name or the note's author names."""
    own = (r"[\W_]*".join(map(re.escape, _words(name))) for name in (definition.id, definition.code))
    stem = re.sub(
        _whole("|".join([*sorted(own, key=len, reverse=True), _OF_ANY_FILE])), " ", Path(file).stem, flags=re.I
    )
    by_file, by_author = _named(definition, stem, re.IGNORECASE), _named(definition, author, re.NOFLAG)
    if len(found := by_file & by_author if by_file and by_author else by_file | by_author) == 1:
        return found.pop()
    mend = "State it with --lab, or put its id alone in the file's name."
    if by_file or by_author:
        signs = (("The file's name", by_file), (f"The author '{author}'", by_author))
        message = " ".join(f"{sign} points to {' and '.join(sorted(labs))}." for sign, labs in signs if labs)
        mend = (
            "If all notes are from one laboratory, state it with --lab. If not, leave the ids out of the file's name."
        )
    elif author:
        message = f"Neither the file's name nor the author '{author}' tells which laboratory a note is from."
        mend += " If several wrote in the file, add each author to the 'aliases' of their participant."
    else:
        message = "A note has no author, and the file's name does not tell which laboratory it is from."
    raise InputError(Problem(Place(file), message, mend))


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)


def _whole(pattern: str) -> str:
    return rf"(?<![^\W_])(?:{pattern})(?![^\W_])"


def _named(definition: Definition, text: str, flags: re.RegexFlag) -> set[str]:
    """A name within a longer one, as NML is in CSIR-NML, does not count.

    One of two letters or fewer may be an initial or a word, so it counts only alone or in brackets.
    """
    spans = []
    for lab in definition.participants:
        for words in filter(None, map(_words, (lab.id, *lab.aliases))):
            name = r"[\W_]*".join(map(re.escape, words))
            pattern = _whole(name) if len("".join(words)) > 2 else rf"^[\W_]*{name}[\W_]*$|\({name}\)"
            spans += [(*match.span(), lab.id) for match in re.finditer(pattern, text, flags)]
    return {lab for a, b, lab in spans if not any(c <= a and b <= d and d - c > b - a for c, d, _ in spans)}
