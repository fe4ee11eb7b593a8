"""Where two versions of one measurand's part of results.json differ by more than the noise of arithmetic."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from typing import Any

from reportgen.evaluation.export import Json

# What arithmetic on another machine may change, as a share of the smallest uncertainty. It allows for iteration.
NOISE = 1e-7

# The keys that format 1 of results.json has gained, which an earlier release may lack.
_GAINED = ("value_exact", "pilot_value_exact", "cutoff")
_PURE_NUMBERS = (
    "En",
    "chi2",
    "p",
    "birge",
    "dof",
    "weight",
    "largest_correlation",
    "r",
    "r_D",
    "D_rel",
    "U_rel",
    "birge_limit",
)


@dataclass(frozen=True)
class Difference:
    """The keys that lead to it, with None for what is not there. `u` is the measurand's smallest uncertainty."""

    path: tuple[str, ...]
    old: Any
    new: Any
    u: float

    def within(self, share: float) -> bool:
        """Whether both are numbers, no further apart than this share of `u` and the last bits of a float."""
        if self.path[-1].endswith("_exact"):
            try:
                return float(abs(Decimal(self.old) - Decimal(self.new))) <= share * self.u
            except (InvalidOperation, TypeError, ValueError):
                return False
        if not (isinstance(self.old, float) and isinstance(self.new, float)):
            return False
        relative = 1e-15 if self.path[-1] in ("value", "pilot_value") else share
        size = 1.0 if is_pure_number(self.path) else self.u
        return math.isclose(self.old, self.new, rel_tol=relative, abs_tol=share * size)

    def lies_in(self, part: str) -> bool:
        """A part is written as a path, with `*` for any key and `|` between alternatives.

        >>> Difference(("participants", "A", "En"), 0.8, 1.5, 0.1).lies_in("participants/*/U_D|En")
        True
        """
        steps = part.split("/")
        pairs = zip(steps, self.path, strict=False)
        return len(steps) <= len(self.path) and all(step == "*" or key in step.split("|") for step, key in pairs)


def is_pure_number(path: tuple[str, ...]) -> bool:
    """Whether what stands there does not have the measurand's unit."""
    return path[-1] in _PURE_NUMBERS or path[-2:-1] == ("weights",)


def differences(old: Json, new: Json) -> tuple[Difference, ...]:
    """Anything more or less is a difference, but for a key that the format has gained."""
    u = min((lab["u"] for lab in new["participants"].values() if lab["u"]), default=1.0)
    return tuple(item for item in _unequal(old, new, (), u) if not item.within(NOISE))


def distinct(groups: Iterable[Iterable[Difference]]) -> tuple[Difference, ...]:
    return tuple({item.path: item for group in groups for item in group}.values())


def _unequal(old: Any, new: Any, path: tuple[str, ...], u: float) -> Iterator[Difference]:
    if path[-1:] == ("notes",):
        return
    if isinstance(old, dict) and isinstance(new, dict):
        named = path[-1:] in (("participants",), ("links",))
        for name in (name for name in {**old, **new} if named or name in old or name not in _GAINED):
            yield from _unequal(old.get(name), new.get(name), (*path, name), u)
    elif (
        isinstance(old, list) and isinstance(new, list) and len(old) == len(new) and path[0] in ("scheme", "reference")
    ):
        for number, (before, after) in enumerate(zip(old, new, strict=True), 1):
            yield from _unequal(before, after, (*path, str(number)), u)
    elif old != new:
        yield Difference(path, old, new, u)
