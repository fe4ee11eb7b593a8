"""Results that are compared as they stand, although they are of different travelling standards or loops."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from reportgen.errors import Problem
from reportgen.intake.headers import key
from reportgen.intake.records import Row
from reportgen.intake.synonyms import SYNONYMS

_SHOWN = 6


def mixed_standards(rows: Sequence[Row]) -> Iterator[Problem]:
    """For one measurand of the scheme `results`."""
    standards, loops = (_named(rows, column) for column in ("standard", "loop"))
    kinds = {"travelling standards": standards, "loops": loops}
    mixed = [
        f"{kind} ({', '.join(list(names)[:_SHOWN])}{', …' * (len(names) > _SHOWN)})"
        for kind, names in kinds.items()
        if len(names) > 1
    ]
    if mixed:
        scheme = "star" if len(standards) == len(rows) and len(loops) < 2 else "circulation"
        message = f"The results are of different {' and '.join(mixed)}, but are compared as if they were of one."
        mend = (
            f"To set each against the pilot's readings of the same standard, use 'scheme: {scheme}' in a definition. "
            "If the values are on a common scale already, remove the column."
        )
        second = list((standards if len(standards) > 1 else loops).values())[1]
        yield Problem(second.place, message, mend)


def _named(rows: Sequence[Row], column: str) -> dict[str, Row]:
    """Each name in a column that the scheme does not read, with its first row. Case and spaces do not count."""
    titles, found = {key(title) for title in (column, *SYNONYMS[column])}, dict[str, tuple[str, Row]]()
    for row in rows:
        stated = [row.text(column)] if column in row else [text for t, text in row.extra.items() if key(t) in titles]
        for name in filter(None, stated[:1]):
            found.setdefault("".join(name.casefold().split()), (name, row))
    return dict(found.values())
