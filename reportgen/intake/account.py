"""An account of how each table was read, for `--show`. The readers add to it only while one is being kept."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from itertools import groupby

from reportgen.errors import Place


@dataclass(frozen=True, kw_only=True)
class Account:
    """One table. `taken` and `left` are pairs of a part of it and what became of that part."""

    place: Place
    kind: str
    taken: tuple[tuple[str, str], ...] = ()
    left: tuple[tuple[str, str], ...] = ()


_kept: ContextVar[dict[Account, None] | None] = ContextVar("accounts", default=None)


@contextmanager
def keeping_accounts() -> Iterator[dict[Account, None]]:
    """The accounts of all that is read meanwhile, each once, also of files that are then refused."""
    accounts: dict[Account, None] = {}
    token = _kept.set(accounts)
    try:
        yield accounts
    finally:
        _kept.reset(token)


def wanted() -> bool:
    return _kept.get() is not None


def give(account: Account) -> None:
    if (accounts := _kept.get()) is not None:
        accounts[account] = None


def runs(numbers: Iterable[int]) -> list[tuple[int, int]]:
    """
    >>> runs([2, 3, 4, 7])
    [(2, 4), (7, 7)]
    """
    groups = ([number for _, number in run] for _, run in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]))
    return [(group[0], group[-1]) for group in groups]
