"""Which figures and tables float. Each stays where it is written if it fits there, and else goes to the next page.

Typst's own floats always leave their place, even for the top of the page above their heading. So the document is
set, the first gap in each run of pages is closed by floating what caused it, and the document is set again.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Literal

from reportgen.writers.typst.engine import Spots

_GAP = 70.0
"""In points, the space at the foot of a page that is worth filling."""
_ROUNDS = 12
"""After so many, gaps are left, so that the time stays in proportion to the document's length."""


@dataclass
class Exhibit:
    """A figure or table. `foot` is where its page's text ends, in points from the top. A `long` one can break.

    It floats to a `side` of a page, or stays in the text, where it `waits` if earlier floats must be set first.
    """

    number: int
    is_table: bool
    long: bool
    may_float: bool
    foot: float
    side: Literal["top", "bottom", "none"] = "none"
    waits: bool = False


def settle(runs: Sequence[Sequence[Exhibit]], locate: Callable[[str], Spots]) -> str:
    """The line of Typst that places the exhibits. `locate` sets the document with such a line."""
    exhibits = [exhibit for run in runs for exhibit in run]
    for done in count():
        places = "".join(f"(side: {e.side}, waits: {str(e.waits).lower()}), " for e in exhibits)
        line = f"#let exhibit-places = ({places})\n"
        if not any(exhibit.may_float or exhibit.waits for exhibit in exhibits) and not done:
            break
        spots = locate(line)
        # A user's layout may leave the body out.
        if ("after", 0) not in spots or not sum(_improve(run, spots, done < _ROUNDS) for run in runs):
            break
    return line


def _improve(run: Sequence[Exhibit], spots: Spots, fill: bool) -> bool:
    """Mend the first fault, if there is one. No step is ever undone, so the mending ends."""
    spans = [(spots["before", e.number].page, spots["after", e.number].page) for e in run if e.long]
    latest: dict[bool, Exhibit] = {}
    for exhibit in run:
        before, after = spots["before", exhibit.number], spots["after", exhibit.number]
        earlier, latest[exhibit.is_table] = latest.get(exhibit.is_table), exhibit
        if exhibit.side != "none":
            landed = spots["landed", exhibit.number].page
            if exhibit.side == "top" and landed <= after.page:  # Above the text that leads to it.
                exhibit.side, exhibit.may_float = "none", False
                return True
            if exhibit.side == "top" and any(first < landed <= last for first, last in spans):
                exhibit.side = "bottom"  # A long table continues at the top.
                return True
            continue
        if earlier and earlier.side != "none":
            page, landed = before.page if exhibit.long else after.page, spots["landed", earlier.number].page
            if (page < landed and not exhibit.waits) or (page == landed and earlier.side == "bottom"):
                if exhibit.may_float:
                    exhibit.side = earlier.side
                elif page < landed:
                    exhibit.waits = True
                else:
                    earlier.side, earlier.may_float = "none", False
                return True
        if fill and exhibit.may_float and after.page > before.page and exhibit.foot - before.y > _GAP:
            exhibit.side = "top"
            return True
    return False
