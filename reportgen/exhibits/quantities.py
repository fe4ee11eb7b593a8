"""Units, values with units, and column headers, as the SI Brochure sets them."""

from __future__ import annotations

import re
from functools import lru_cache

from reportgen.exhibits.numbers import THIN
from reportgen.exhibits.text import Math, Styled, Text

_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺-", "0123456789−+−")
_EXPONENT = re.compile(r"\^[{(]?([-−+]?\d+)[})]?|([⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)")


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


def amount(number: str, unit: str) -> Text:
    """A formatted number with its unit."""
    if not unit_text(unit):
        return number
    return (number + (f"{THIN}×{THIN}" if unit[0].isdigit() else THIN), unit_text(unit))


def header(quantity: Text, unit: str) -> Text:
    """Quantity/unit, with brackets round a compound unit."""
    if not unit_text(unit):
        return quantity
    slash = " / " if isinstance(quantity, str) and " " in quantity else "/"
    compound = re.search(r"[/ ·*]", unit)
    return (quantity, f"{slash}(", unit_text(unit), ")") if compound else (quantity, slash, unit_text(unit))


def symbol_header(tex: str, unit: str) -> Text:
    return header(Math(tex), unit)
