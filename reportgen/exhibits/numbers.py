"""The one rounding rule: two digits of uncertainty, the value to the same place, halves away from zero."""

from __future__ import annotations

import datetime
import math
import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from reportgen.intake.records import Number

THIN = "\u202f"
NONE = "–"

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
_MONTHS = "January February March April May June July August September October November December"


def places(u: float, fixed_places: int | None = None) -> int:
    """The decimal place of an uncertainty's second digit, unless the definition fixes one.

    >>> places(0.0618), places(0.0996), places(118.0)
    (3, 2, -1)
    """
    if fixed_places is not None:
        return fixed_places
    if not u > 0:
        return 0
    first = math.floor(math.log10(u))
    return -first if rounded(u, 1 - first).adjusted() > first else 1 - first


def rounded(value: float, decimals: int) -> Decimal:
    """Binary noise is removed first, so that a mean of exactly −0.0475 gives −0.048."""
    cleaned = Decimal(f"{value:.15g}").quantize(Decimal(1).scaleb(-decimals - 7), context=_WIDE)
    return cleaned.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)


def fixed(value: float | None, decimals: int) -> str:
    """
    >>> fixed(-0.0475, 3), fixed(-0.001, 2), fixed(1234.0, -1), fixed(None, 2)
    ('−0.048', '0.00', '1230', '–')
    """
    if value is None or not math.isfinite(value):
        return NONE
    return typeset(f"{rounded(value, decimals):f}")


def pair(value: float, u: float, fixed_places: int | None = None) -> tuple[str, str]:
    """A value and its uncertainty. One that is exact keeps its own digits."""
    if u == 0 and fixed_places is None:
        return typeset(f"{Decimal(f'{value:.15g}'):f}"), "0"
    decimals = places(u, fixed_places)
    return fixed(value, decimals), fixed(u, decimals)


def digits(u: float, fixed_places: int | None = None) -> str:
    """An uncertainty on its own."""
    return fixed(u, places(u, fixed_places))


def typeset(text: str) -> str:
    """Decimal text with a true minus sign, none on a zero, and long runs of digits in threes."""
    match = re.fullmatch(r"([-+]?)(\d+)(?:\.(\d*))?", text)
    if match is None:
        return text
    sign, whole, fraction = match[1], match[2], match[3] or ""
    minus = "−" if sign == "-" and int(whole + fraction) else ""
    if len(whole) > 4:
        whole = f"{int(whole):,}".replace(",", THIN)
    if len(fraction) > 5:
        fraction = THIN.join(re.findall(".{1,3}", fraction))
    return minus + whole + ("." + fraction if fraction else "")


def reported(number: Number | Decimal) -> str:
    """A number with the digits it was given with."""
    return as_reported(f"{number:f}" if isinstance(number, Decimal) else number.text)


@lru_cache(maxsize=4096)
def as_reported(text: str) -> str:
    return "∞" if text == "inf" else typeset(text).replace(" ", THIN)


def dof(value: float) -> str:
    """Degrees of freedom: whole, unless they are few."""
    if value >= 1e6:
        return "∞"
    return fixed(value, 1).removesuffix(".0") if value < 10 else fixed(value, 0)


def statistic(value: float) -> str:
    """A χ² or the like, to two digits at least."""
    return fixed(value, 2 if value < 1 else 1 if value < 100 else 0)


def probability(p: float) -> str:
    """A p-value with its relation, never rounded across the 5 % or 10 % level.

    >>> probability(0.4912), probability(0.04996), probability(1e-9)
    ('= 0.49', '= 0.04996', '< 0.001')
    """
    if p < 0.001:
        return "< 0.001"
    decimals = 2 if p >= 0.1 else 3
    while decimals < 8 and any((p < level) != (float(rounded(p, decimals)) < level) for level in (0.05, 0.1)):
        decimals += 1
    return f"= {fixed(p, decimals)}"


def normalised_error(en: float | None) -> str:
    """E_n to two decimals, or as many as it takes to show that it exceeds 1."""
    decimals = 2
    while en and abs(en) > 1 and abs(rounded(en, decimals)) == 1 and decimals < 6:
        decimals += 1
    return fixed(en, decimals)


def percent(fraction: float) -> str:
    return f"{100 * fraction:.6g}{THIN}%"


def day(date: datetime.date) -> str:
    """A date in words, whatever the locale."""
    return f"{date.day}\u00a0{_MONTHS.split()[date.month - 1]} {date.year}"
