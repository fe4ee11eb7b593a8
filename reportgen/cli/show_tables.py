"""`--show`: how each table was read."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from reportgen.cli.messages import printable
from reportgen.intake.account import Account, keeping_accounts


@contextmanager
def showing(wanted: bool, stream: TextIO) -> Iterator[None]:
    """Afterwards, print the account of every table that was read meanwhile, also if one was refused."""
    if not wanted:
        yield
        return
    with keeping_accounts() as accounts:
        try:
            yield
        finally:
            for account in sorted(accounts, key=lambda account: account.place.file):
                print(*map(printable, _lines(account)), "", sep="\n", file=stream)


def _lines(account: Account) -> Iterator[str]:
    yield f"{account.place}: {account.kind}"
    width = min(max((len(part) for part, _ in (*account.taken, *account.left)), default=0), 40)
    for word, pairs in (("taken", account.taken), ("left", account.left)):
        for index, (part, fate) in enumerate(pairs):
            yield f"  {word * (not index):5}  {part:{width}}  {fate}"
