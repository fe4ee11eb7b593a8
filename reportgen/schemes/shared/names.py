"""Names of standards that differ only in case or spaces, which would split one standard's readings between two."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from reportgen.errors import Problem
from reportgen.intake.records import Row


def spelt_twice(rows: Iterable[Row], *, by_owner: bool = False) -> Iterator[Problem]:
    """Each other spelling once. With `by_owner`, different laboratories' standards may have the same name."""
    spellings: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        lab, name = row.text("lab"), row.text("standard")
        seen = spellings.setdefault((lab * by_owner, "".join(name.casefold().split())), [name])
        if name not in seen:
            seen.append(name)
            message = f"The standard '{name}' is also written '{seen[0]}'."
            yield Problem(row.place.at("standard"), message, "Write its name in one way.", lab)
