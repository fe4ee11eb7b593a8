"""A column that says which results enter the reference value, as the files of the NIST Decision Tree have."""

from __future__ import annotations

from dataclasses import replace

from reportgen.errors import InputError, Problem
from reportgen.intake.records import Column, Row

INCLUSION = (Column("include", "text"), Column("exclude", "text"))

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
