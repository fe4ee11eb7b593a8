"""Which figures and tables float. Each stays where it is written if it fits there, and else goes to the next page.

Typst's own floats always leave their place, even for the top of the page above their heading. So the document is
set, the first gap in each run of pages is closed by floating what caused it, and the document is set again.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count

from reportgen.writers.typst.engine import Spots

_GAP = 70.0
"""In points, the space at the foot of a page that is worth filling."""
_ROUNDS = 12
"""After so many, gaps are left, so that the time stays in proportion to the document's length."""


@dataclass
class Exhibit:
    """A figure or table. `foot` is where its page's text ends, in points from the top.

    It `floats` to the top of a page, or stays in the text, where it `waits` if earlier floats must be set first.
    """

    number: int
    is_table: bool
    may_float: bool
    foot: float
    waits: bool = False
    floats: bool = False


@dataclass
class Section:
    """A top-level heading. It `waits` for earlier floats, unless the text would then end above its page's `middle`."""

    number: int
    middle: float
    waits: bool = True


def settle(runs: Sequence[Sequence[Exhibit | Section]], locate: Callable[[str], Spots]) -> str:
    """The line of Typst that places the exhibits. `locate` sets the document with such a line."""
    marked = [one for run in runs for one in run]
    for done in count():
        flags = ((isinstance(one, Exhibit) and one.floats, one.waits) for one in marked)
        places = "".join(f"(floats: {floats}, waits: {waits}), " for floats, waits in flags).lower()
        line = f"#let exhibit-places = ({places})\n"
        if not any(isinstance(one, Exhibit) and one.may_float for one in marked) and not done:
            break
        spots = locate(line)
        # A user's layout may leave the body out.
        if ("before", 0) not in spots or not sum(_improve(run, spots, done < _ROUNDS) for run in runs):
            break
    return line


def _improve(run: Sequence[Exhibit | Section], spots: Spots, fill: bool) -> bool:
    """Mend the first fault, if there is one. No step is taken twice, so the mending ends."""
    latest: dict[bool, Exhibit] = {}
    for one in run:
        before = spots["before", one.number]
        if isinstance(one, Section):
            reached = spots["reached", one.number]
            if fill and one.waits and before.page > reached.page and reached.y < one.middle:
                one.waits = False
                return True
            continue
        after = spots["after", one.number]
        earlier, latest[one.is_table] = latest.get(one.is_table), one
        if one.floats:
            if spots["landed", one.number].page <= after.page:  # Above the text that leads to it.
                one.floats = one.may_float = False
                return True
        elif earlier and earlier.floats and not one.waits and after.page < spots["landed", earlier.number].page:
            one.floats, one.waits = one.may_float, not one.may_float
            return True
        elif fill and one.may_float and after.page > before.page and one.foot - before.y > _GAP:
            one.floats = True
            return True
    return False
