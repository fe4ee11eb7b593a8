"""The one rounding rule: two digits of uncertainty, the value to the same place, halves away from zero.

A number that would be mostly zeros gets a power of ten of its own, so its text is true wherever it is put.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from reportgen.intake.records import Number

THIN = "\u202f"
NONE = "–"
TIMES_TEN = f"{THIN}×{THIN}10"

_WIDE = Context(prec=400, rounding=ROUND_HALF_UP)
# A number has a power of ten if its first digit is beyond this place, and, if it is large, so many zeros would pad it.
_ORDINARY, _PADDING = 9, 5
# Uncertainties are alike if the largest is at most so many times the smallest.
_ALIKE = 5
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LOWERED = {raised: plain for plain, raised in _RAISED.items()}
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?")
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


def common_places(uncertainties: Iterable[float]) -> int | None:
    """The place of the smallest one's second digit, where they are alike, so that a column has one number of decimals.

    >>> common_places([0.078, 0.113]), common_places([0.078, 0.62])
    (3, None)
    """
    sizes = [u for u in uncertainties if 0 < u < math.inf]
    return places(min(sizes)) if sizes and max(sizes) <= _ALIKE * min(sizes) else None


def rounded(value: float | Decimal, decimals: int) -> Decimal:
    """Binary noise is removed first, so that a mean of exactly −0.0475 gives −0.048."""
    cleaned = decimal(value).quantize(Decimal(1).scaleb(-decimals - 7), context=_WIDE)
    return cleaned.quantize(Decimal(1).scaleb(-decimals), context=_WIDE)


def decimal(value: float | Decimal) -> Decimal:
    """The digits of a number that mean something."""
    return value if isinstance(value, Decimal) else Decimal(f"{value:.15g}")


def fixed(value: float | Decimal | None, decimals: int) -> str:
    """
    >>> fixed(-0.0475, 3), fixed(-0.001, 2), fixed(1234.0, -1), fixed(None, 2)
    ('−0.048', '0.00', '1230', '–')
    >>> fixed(6.626e-34, 38).split(), fixed(3e14, -14).split()
    (['6.6260', '×', '10⁻³⁴'], ['0.3', '×', '10¹⁵'])
    """
    if value is None or not math.isfinite(value):
        return NONE
    number = rounded(value, decimals)
    return _written(number, max(number.adjusted(), 1 - decimals), -decimals)


def _written(number: Decimal, first: int, last: int) -> str:
    """`first` and `last` are the powers of ten of the first and the last digit to show."""
    if first < -_ORDINARY or (first > _ORDINARY and last >= _PADDING):
        return typeset(f"{number.scaleb(-first, _WIDE):f}") + TIMES_TEN + str(first).translate(_RAISED)
    return typeset(f"{number:f}")


def parsed(text: str) -> Decimal | None:
    """The number that a text shows, as it is printed here or as it is typed.

    >>> parsed(fixed(-6.626e-34, 38)), parsed("1e3"), parsed(NONE)
    (Decimal('-6.6260E-34'), Decimal('1E+3'), None)
    """
    digits, times, power = text.strip().partition(TIMES_TEN)
    text = digits.replace("−", "-").replace(THIN, "") + "E" * bool(times) + power.translate(_LOWERED)
    return Decimal(text) if _NUMBER.fullmatch(text) else None


def pair(value: float | Decimal, u: float, fixed_places: int | None = None) -> tuple[str, str]:
    """A value and its uncertainty. One that is exact keeps its own digits."""
    if u == 0 and fixed_places is None:
        return reported(decimal(value)), "0"
    decimals = places(u, fixed_places)
    return fixed(value, decimals), fixed(u, decimals)


def deviation(D: float, U: float, fixed_places: int | None = None) -> tuple[str, str]:
    """A degree of equivalence, with further digits if it exceeds its uncertainty and would not be seen to.

    >>> deviation(0.3139, 0.3137), deviation(0.3137, 0.3139)
    (('0.3139', '0.3137'), ('0.31', '0.31'))
    """
    return pair(D, U, verdict_places(D, U, places(U, fixed_places)) if U else fixed_places)


def verdict_places(D: float, U: float, decimals: int, times: int = 1) -> int:
    """These decimals, or as many more as it takes to show whether |D| exceeds so many `times` U."""
    exceeds = abs(D) > times * U
    telling = (n for n in range(decimals, decimals + 8) if (abs(rounded(D, n)) > times * rounded(U, n)) == exceeds)
    return next(telling, decimals)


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
    return _reported(str(number if isinstance(number, Decimal) else number.digits if number.padding else number.text))


@lru_cache(maxsize=4096)
def _reported(text: str) -> str:
    if not _NUMBER.fullmatch(text):
        return "∞" if text == "inf" else text.replace(" ", THIN)
    number = Decimal(text)
    if text.endswith("0" * 12) and "." not in text:  # Nobody means so many zeros as digits.
        number = number.normalize(_WIDE)
    return _written(number, number.adjusted(), int(number.as_tuple().exponent))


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
