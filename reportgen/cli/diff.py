"""`reportgen diff`"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from reportgen.cli.arguments import Target
from reportgen.cli.messages import printable, say
from reportgen.definition.locate import locate

if TYPE_CHECKING:
    from reportgen.exhibits.changes import Part
    from reportgen.exhibits.table import Table

_WIDEST = 48


def command(
    target: Target,
    old: Annotated[str, typer.Argument(metavar="[LABEL]", help="The earlier release; by default the latest.")] = "",
    new: Annotated[str, typer.Argument(metavar="[LABEL]", help="The later one; by default the present files.")] = "",
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write the page to DIR/<id>-diff/.")] = Path("build"),
) -> None:
    """Show what changed since a release, or between two."""
    from reportgen.history.store import named, releases_of
    from reportgen.releasing.diff import difference, write_page

    folder = locate(target)
    releases = releases_of(folder)
    if not releases and not old:
        print(printable(f"{target} has no release yet, so there is nothing to compare with."))
        return
    before = named(releases, old) if old else releases[-1]
    found = difference(folder, before, named(releases, new) if new else None, releases[-1])
    lines = [f"{found.code}: changes {found.span}", *found.marks]
    lines += lines_of(found.parts)
    print(printable("\n".join(lines if found.parts else [*lines, "", "Nothing has changed."])))
    say(f"Open {write_page(folder, found, out)}")


def lines_of(parts: Sequence[Part]) -> list[str]:
    return [line for part in parts for line in ("", part.title, *_lines(part.table))]


def _lines(table: Table) -> list[str]:
    """Columns of plain text. A long cell runs on in its column; nothing is cut off."""
    from itertools import zip_longest
    from textwrap import wrap

    from reportgen.exhibits.plain import plain

    notes = [f"  {plain(note)}" for note in table.notes]
    if not table.rows:
        return notes or ["  Changed by less than the last digit printed."]
    groups = [plain(column.group) for column in table.columns]
    above = [group if group != before else "" for before, group in zip(["", *groups], groups, strict=False)]
    texts = [above, [plain(column.header) for column in table.columns], *(list(map(plain, row)) for row in table.rows)]
    rows = [line for row in texts for line in zip_longest(*(wrap(cell, _WIDEST) for cell in row), fillvalue="")]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = [str.ljust if column.align == "left" else str.rjust for column in table.columns]
    padded = (
        "  ".join(side(cell, width) for side, cell, width in zip(sides, row, widths, strict=True)) for row in rows
    )
    return [f"  {line}".rstrip() for line in padded] + notes
