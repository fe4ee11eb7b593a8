"""Columns that give a result its part: `use`, and the yes or no that the files of the NIST Decision Tree have."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from reportgen.errors import InputError, Problem, nearest, raise_if_any
from reportgen.intake.records import Column, Row

INCLUSION = (Column("include", "text"), Column("exclude", "text"))

USES = ("equivalence", "reference", "information")
_YES = ("true", "t", "yes", "y", "1", "1.0", "x", "✓", "wahr", "ja", "vrai", "oui")
_NO = ("false", "f", "no", "n", "0", "0.0", "falsch", "nein", "faux", "non")


def left_out(row: Row) -> bool:
    """Whether a row says that it is not to contribute. An empty cell says nothing."""
    for name, leaving in (("include", _NO), ("exclude", _YES)):
        word = row.text(name).casefold() if name in row else None
        if word is not None and (word not in (*_YES, *_NO) or (name, word) == ("include", "x")):
            message = f"'{row.text(name)}' under '{name}' is neither yes nor no."
            raise InputError(Problem(row.place, message, "Write TRUE or FALSE."))
        if word in leaving:
            return True
    return False


def without_inclusion(row: Row) -> Row:
    if "include" not in row and "exclude" not in row:
        return row
    return replace(row, cells={name: cell for name, cell in row.cells.items() if name not in ("include", "exclude")})


def with_uses(rows: Sequence[Row]) -> tuple[list[Row], list[Problem]]:
    """A file's rows with each `use` as one of `USES`. A column of that name with quite other words gets a warning."""
    words = [cell.casefold() if isinstance(cell := row.cells.get("use"), str) else "" for row in rows]
    strays = [row for row, word in zip(rows, words, strict=True) if word and word not in USES]
    if not strays or any(get_close_matches(word, USES, cutoff=0.5) for word in set(words)):
        raise_if_any(
            Problem(
                row.place.at("use"),
                f"'{row.text('use')}' is not a use of a result.",
                f"{nearest(row.text('use'), USES)} Leave it empty for an ordinary result.",
                row.text("lab"),
            )
            for row in strays
        )
        pairs = zip(rows, words, strict=True)
        return [replace(row, cells={**row.cells, "use": w}, revised=True) if w else row for row, w in pairs], []
    message = f"The column 'use' says '{strays[0].text('use')}', and is not used."
    mend = f"Its words are: {', '.join(USES)}. If it means something else, give it another title."
    kept = [replace(row, cells={name: cell for name, cell in row.cells.items() if name != "use"}) for row in rows]
    return kept, [Problem(strays[0].place, message, mend)]
