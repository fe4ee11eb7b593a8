"""Units, values with units, and column headers, as the SI Brochure sets them."""

from __future__ import annotations

import re
from decimal import Decimal
from functools import lru_cache

from reportgen.exhibits.numbers import THIN, TIMES_TEN, decimal
from reportgen.exhibits.plain import plain
from reportgen.exhibits.text import Math, Styled, Text

_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺-", "0123456789−+−")
_EXPONENT = re.compile(r"\^[{(]?([-−+]?\d+)[})]?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")


class Numeric:
    """Text that shows a number, and keeps it unrounded for a template's arithmetic. It is None where there is none."""

    unrounded: Decimal | None


class _NumericString(Numeric, str):
    pass


class _NumericPieces(Numeric, tuple[Text, ...]):
    pass


def numeric(text: Text, value: float | Decimal | None) -> Text:
    """The same text, as a `Numeric`."""
    shown = (
        _NumericString(text) if isinstance(text, str) else _NumericPieces(text if isinstance(text, tuple) else (text,))
    )
    shown.unrounded = None if value is None else decimal(value)
    return shown


@lru_cache(maxsize=256)
def unit_text(unit: str) -> Text:
    """A unit with its exponents raised. The unit one prints as nothing.

    >>> unit_text("1e-6") == unit_text("10^-6") == unit_text("10⁻⁶") == ("10", Styled("sup", "−6"))
    True
    """
    unit = re.sub(r"^1[eE]([-+]?)0*(\d+)", r"10^\1\2", unit)
    parts: list[Text] = []
    position = 0
    for match in _EXPONENT.finditer(unit):
        parts += [unit[position : match.start()], Styled("sup", (match[1] or match[2]).translate(_LOWERED))]
        position = match.end()
    return "" if unit in ("", "1") else tuple(part for part in (*parts, unit[position:]) if part)


def raised(number: str) -> Text:
    """A formatted number, with any power of ten set as a unit's exponent is."""
    return unit_text(number) if TIMES_TEN in number else number


def amount(number: str, unit: str) -> Text:
    """A formatted number with its unit."""
    if not unit_text(unit):
        return raised(number)
    return (raised(number + (f"{THIN}×{THIN}" if unit[0].isdigit() else THIN)), unit_text(unit))


def header(quantity: Text, unit: str) -> Text:
    """Quantity/unit, with brackets round a compound unit."""
    if not unit_text(unit):
        return quantity
    slash = " / " if isinstance(quantity, str) and " " in quantity else "/"
    compound = re.search(r"[/ ·*]", unit)
    return (quantity, f"{slash}(", unit_text(unit), ")") if compound else (quantity, slash, unit_text(unit))


def with_power(heading: Text, power: int) -> Text:
    """A `header`, or a bare quantity, for numbers that are given in a power of ten of its unit."""
    factor = unit_text(f"10^{power}")
    match heading:
        case (quantity, "/" | " / " | "/(" | " / (" as slash, unit, *_):
            times = f"{THIN}×{THIN}" if plain(unit)[0].isdigit() else THIN
            return (quantity, f"{slash}".removesuffix("(") + "(", factor, times, unit, ")")
    return (heading, "/", factor)


def symbol_header(tex: str, unit: str) -> Text:
    return header(Math(tex), unit)
