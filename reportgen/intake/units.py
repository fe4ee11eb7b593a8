"""Conversion between units that differ by a power of ten, in the spellings found in table headers."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from reportgen.intake.grid import CellError

_PREFIXES = dict(
    zip("yzafpnμumcdhkMGTPE", (-24, -21, -18, -15, -12, -9, -6, -6, -3, -2, -1, 2, 3, 6, 9, 12, 15, 18), strict=True)
)
_SYMBOLS = re.findall(r"\S+", "m g s A K mol cd Hz N Pa J W C V F Ω S Wb T H lm lx Bq Gy Sv L rad sr eV dB")
_ALIASES = {"ohm": "Ω", "Ohm": "Ω", "l": "L"}
_RATIOS = {"1": 0, "%": -2, "percent": -2, "‰": -3, "ppm": -6, "ppb": -9, "%rh": -2, "rh%": -2, "%r.h.": -2}
_CELSIUS = {"°c", "oc", "degc", "deg.c", "celsius"}
_POWER = re.compile(
    r"(?P<times>[x×*·⋅] ?)?"
    r"(?:(?:1 ?[x×*·⋅] ?)?10 ?(?:\^|\*\*|(?=-)) ?[({]?([-+]?\d{1,2})[)}]?|1?[eE]([-+]?\d{1,2})) ?[x×*·⋅]? ?"
)
_SUPERSCRIPT = re.compile("[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TERM = re.compile(r"([^\W\d]+)(?:\^?(-?\d))?")


@dataclass(frozen=True)
class _Unit:
    """10**exponent times a product of symbols. A ratio keeps both sides, so that g/g is not F/F."""

    exponent: int
    above: tuple[str, ...] = ()
    below: tuple[str, ...] = ()


@lru_cache(maxsize=512)
def factor(from_unit: str, to_unit: str) -> Decimal | None:
    """What a number in `from_unit` is multiplied by to give it in `to_unit`; None if no factor does that.

    >>> factor("nV", "µV"), factor("uF/F", "10⁻⁶")
    (Decimal('0.001'), Decimal('1'))
    >>> factor("mg/kg", "µF/F") is None
    True
    """
    (from_power, from_rest), (to_power, to_rest) = _without_power(from_unit), _without_power(to_unit)
    if from_rest.replace(" ", "") == to_rest.replace(" ", ""):  # even if the unit is not known here
        return Decimal((0, (1,), from_power - to_power))
    source, target = _parse(from_unit), _parse(to_unit)
    if source is None or target is None:
        return None
    same = (source.above, source.below) == (target.above, target.below)
    ratios = source.above == source.below and target.above == target.below
    if same or (ratios and not (source.above and target.above)):
        return Decimal((0, (1,), source.exponent - target.exponent))
    return None


def conversion(stated: str | None, target: str | None) -> Decimal:
    """The factor from a stated unit to the one that is wanted, or a `CellError`."""
    if not stated or target is None:
        return Decimal(1)
    if (scale := factor(stated, target)) is None:
        wanted = target or "a pure number"
        raise CellError(f"The unit '{stated}' cannot be converted to {wanted}.", f"Give the numbers in {wanted}.")
    return scale


def is_unit(text: str) -> bool:
    """Whether the text is a unit that is known here."""
    return bool(text.strip()) and text.strip()[0] != "/" and _parse(text) is not None


def is_ratio(unit: str) -> bool:
    """Whether a unit is that of a pure number, as % and mg/kg are."""
    return factor(unit, "1") is not None


def unbracketed(text: str) -> str:
    """The text without brackets that enclose all of it.

    >>> unbracketed("(µF/F)")
    'µF/F'
    """
    match = re.fullmatch(r"\(((?:[^()]|\([^()]*\))*)\)|\[([^][]*)\]", text.strip())
    return (match[1] or match[2] or "").strip() if match else text.strip()


def _spelling(unit: str) -> str:
    unit = unicodedata.normalize("NFKC", _SUPERSCRIPT.sub(lambda match: "^" + match[0], unit))
    text = unbracketed(re.sub("[−–‑]", "-", unit))
    return "°" if text in ("deg", "degree", "degrees") else text


def _without_power(unit: str) -> tuple[int, str]:
    """The power of ten that a unit begins with, and the rest of it."""
    text = _spelling(unit)
    power = _POWER.match(text)
    # "x × 10⁶" is written both for millions and for millionths.
    if power is None or (power["times"] and int(power[2] or power[3]) > 0):
        return 0, text
    return int(power[2] or power[3]), unbracketed(text[power.end() :])


@lru_cache(maxsize=512)
def _parse(unit: str) -> _Unit | None:
    power, text = _without_power(unit)
    packed = text.replace(" ", "")
    if packed.casefold() in _CELSIUS:
        return _Unit(power, ("°C",))
    if packed.casefold() in _RATIOS or not packed:
        return _Unit(power + _RATIOS.get(packed.casefold(), 0))
    if parts := re.fullmatch(r"parts?(?:in|per)10\^?(\d{1,2})", packed):
        return _Unit(power - int(parts[1]))
    rest = _product(text)
    return rest and _Unit(power + rest.exponent, rest.above, rest.below)


def _product(text: str) -> _Unit | None:
    numerator, slash, denominator = text.partition("/")
    exponent, bare = 0, bool(slash) and numerator.strip() in ("", "1")
    above: list[str] = []
    below: list[str] = []
    for sign, side in [(1, numerator), (-1, unbracketed(denominator))][bare : 1 + bool(slash)]:
        for word in re.split(r"[ ·⋅*]+", side.strip()):
            term = _TERM.fullmatch(word)
            if not term or not (symbol := _symbol(term[1])):
                return None
            power = sign * int(term[2] or 1)
            exponent += power * symbol[0]
            (above if power > 0 else below).extend([symbol[1]] * abs(power))
    return _Unit(exponent, tuple(sorted(above)), tuple(sorted(below)))


def _symbol(word: str) -> tuple[int, str] | None:
    for exponent, rest in ((0, word), (_PREFIXES.get(word[0]), word[1:])):
        rest = _ALIASES.get(rest, rest)
        if exponent is not None and rest == "bar":
            return exponent + 5, "Pa"
        if exponent is not None and rest in _SYMBOLS:
            return exponent, rest
    return None
