"""A printed number, and the verdict on it."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from enum import Enum

from reportgen.errors import Place
from reportgen.evaluation.origins import restored


def half_digit(number: Decimal) -> Decimal:
    """Half a unit of the last digit that was written.

    >>> half_digit(Decimal("0.40")), half_digit(Decimal("62"))
    (Decimal('0.005'), Decimal('0.5'))
    """
    return Decimal(5).scaleb(int(number.as_tuple().exponent) - 1)


@dataclass(frozen=True, kw_only=True)
class Subject:
    """What a number belongs to. With a `link`, it is relative to that comparison's reference value."""

    measurand: str
    link: str = ""
    lab: str = ""
    other: str = ""
    standard: str = ""

    def __str__(self) -> str:
        labs = f"{self.lab} against {self.other}" if self.other else self.lab
        return ", ".join(filter(None, (self.measurand, labs, self.standard, self.link and f"linked to {self.link}")))


@dataclass(frozen=True, kw_only=True)
class Printed:
    """A number with the digits it was printed with. `misprint` is the reason for holding it to be one."""

    place: Place
    subject: Subject
    quantity: str
    number: Decimal
    unit: str = ""
    source: str = ""
    misprint: str = ""


@dataclass(frozen=True)
class Recomputed:
    """It is `given` if it merely repeats an input, and so is no evidence of anything but the typing.

    `origin` is the part of the value that took no part in binary arithmetic.
    """

    value: Decimal
    given: bool = False
    origin: Decimal = Decimal(0)


def recomputed(remainder: float, *, given: bool = False, origin: Decimal = Decimal(0)) -> Recomputed:
    return Recomputed(restored(origin, remainder) if origin else Decimal(remainder), given, origin)


class Verdict(Enum):
    EQUAL = "equal"
    ROUNDING = "rounding"
    MISPRINT = "misprint"
    GIVEN = "given"
    STALE = "stale"
    DIFFERENT = "different"

    @property
    def fails(self) -> bool:
        return self in (Verdict.STALE, Verdict.DIFFERENT)


@dataclass(frozen=True, kw_only=True)
class Finding:
    """`exact` is the recomputed number. It and `bound` are in the printed unit. An equal one needs no `bound`."""

    printed: Printed
    verdict: Verdict
    exact: Decimal
    bound: float | None = None

    @property
    def recomputed(self) -> float:
        return float(self.exact)
