"""What a spreadsheet shows of a stored number: its digits, its scaling, and any text before and after it."""

from __future__ import annotations

import operator
import re
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

from reportgen.intake.grid import Cell, Shown, tidy

_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|[eE][-+](?=[0#])|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?[0-9]+\.?[0-9]*(?:[eE][-+]?[0-9]+)?)\]")
_RELATIONS = {"<=": operator.le, ">=": operator.ge, "<>": operator.ne, "<": operator.lt, ">": operator.gt}
_DIGITS = re.compile(r"([-−]?)([0-9](?:[0-9.,'’ ]*[0-9])?|[.,][0-9]+)(?:[eE]([-+]?[0-9]{1,3}))?")


@dataclass(frozen=True)
class _Section:
    """One part of a number format. `digits` is empty where it shows no number, and "General" where it sets none."""

    before: str
    digits: str
    after: str
    percent: int
    condition: tuple[str, float] | None


def formatted(value: float, code: str) -> Cell:
    """A number under one of Excel's formats.

    >>> cases = [(0.04, "0.000"), (4.26, '0" mg"'), (0.45, "0%"), (1234, '0.0,\\\\ \\\\k\\\\g')]
    >>> [formatted(*case).shown for case in cases]
    ['0.040', '4 mg', '45%', '1.2 kg']
    """
    section = _section_for(value, _sections(code))
    pattern, _, exponent = section.digits.upper().partition("E")
    if not pattern or "/" in pattern or section.digits == "General":
        return _shown(value, section.before, _stored(value), _stored(value), section.after)
    scaled = _stored(value).scaleb(2 * section.percent - 3 * (len(pattern) - len(pattern.rstrip(","))))
    whole, _, fraction = pattern.replace(",", "").partition(".")
    power = scaled.adjusted() - max(len(whole), 1) + 1 if exponent and scaled else 0
    if exponent and len(whole) > 1 and "#" in whole:  # engineering notation
        power = scaled.adjusted() // len(whole) * len(whole)
    digits = scaled.quantize(Decimal(1).scaleb(power - len(fraction)), context=_ROUNDING)
    # Trailing zeros are shown only as far as the format has a 0.
    least = Decimal(1).scaleb(power - len(fraction.rstrip("#?")))
    if digits.normalize(_ROUNDING).as_tuple().exponent != digits.as_tuple().exponent:
        trimmed = digits.quantize(least, context=_ROUNDING)
        digits = trimmed if trimmed == digits else digits.normalize(_ROUNDING)
    width = len(whole) if re.fullmatch("00+", pattern) else 0
    return _shown(value, section.before, scaled, digits, section.after, width)


def in_notation(value: float, code: str) -> str:
    """With the exponent or the plus sign of its format, which `formatted` leaves out; "" if it has neither.

    >>> in_notation(999_960, "##0.0E+0"), in_notation(-0.00123, "0.0E+00"), in_notation(1.5, "+0.00;-0.00")
    ('1.0E+6', '-1.2E-03', '+1.50')
    """
    section = _section_for(value, _sections(code))
    plus = "+" * (value >= 0 and section.before.strip().startswith("+"))
    pattern, _, exponent = section.digits.upper().partition("E")
    if not exponent or section.digits == "General":
        cell = formatted(value, code)
        return plus and plus + (cell.shown if isinstance(cell, Shown) else f"{value:.15g}")
    whole, _, fraction = pattern.replace(",", "").partition(".")
    digits, width = _stored(value).scaleb(2 * section.percent), max(len(whole), 1)
    for _ in range(2):  # Rounding may carry into the next power.
        power = (digits.adjusted() // width * width if "#" in whole else digits.adjusted() - width + 1) if digits else 0
        digits = digits.quantize(Decimal(1).scaleb(power - len(fraction)), context=_ROUNDING)
    first, _, rest = f"{digits.scaleb(-power):.{len(fraction)}f}".partition(".")
    rest = rest.rstrip("0").ljust(len(fraction.rstrip("#?")), "0")
    sign = "-" if power < 0 else "+" * exponent.startswith("+")
    number = f"{first}{'.' * bool(rest)}{rest}E{sign}{abs(power):0{len(exponent) - 1}}"
    after = section.after.removesuffix(")") if section.before.startswith("(") else section.after
    return tidy(plus + section.before.strip("(+−- ") + number + after)


def is_fraction(code: str) -> bool:
    return bool(re.search(r"[?#0]/[?#0-9]", re.sub(r'"[^"]*"', "", code)))


def shows_nothing(value: float, code: str) -> bool:
    """Whether the format leaves the cell of a number other than zero blank, as `;;;` does."""
    section = _section_for(value, _sections(code))
    return bool(value) and not (section.digits or section.before.strip() or section.after.strip())


def as_displayed(value: float, text: str, *, percent: bool = False) -> Cell:
    """A number with the text that a spreadsheet made of it, in any locale. A text that does not fit it is not used.

    >>> as_displayed(4000.0, "4,00 kg").shown
    '4.00 kg'
    """
    text, stored = tidy(text), _stored(value)
    if found := _DIGITS.search(text):
        before, after = text[: found.start(2)] if value > 0 else text[: found.start()], text[found.end() :]
        for mark in ".,":
            whole, _, fraction = found[2].rpartition(mark) if mark in found[2] else (found[2], "", "")
            digits = Decimal(f"{re.sub('[^0-9]', '', whole) or 0}.{re.sub('[^0-9]', '', fraction)}E{found[3] or 0}")
            half = Decimal("0.5000001").scaleb(int(digits.as_tuple().exponent))
            for scaled in (
                stored.scaleb(power) for power in ((2,) if percent else (0, -3, -6, -9)[: 4 if digits else 1])
            ):
                if abs(abs(scaled) - digits) <= half:
                    width = len(found[2]) if re.fullmatch("0[0-9]+", found[2]) else 0
                    return _shown(value, before, scaled, digits.copy_sign(stored), after, width)
    return _shown(value, "", stored.scaleb(2), stored.scaleb(2), "%") if percent else value


def _stored(value: float) -> Decimal:
    """A spreadsheet's number has 15 significant digits."""
    return Decimal(f"{value:.15g}")


def _shown(value: float, before: str, full: Decimal, digits: Decimal, after: str, width: int = 0) -> Cell:
    # Brackets and a minus sign of the format's own only stand for the stored sign.
    if value > 0 and re.fullmatch(r"\s*[−-]\s*", before):  # But before a positive number it is read as it shows.
        full, digits = -full, -digits
    before, after = re.sub(r"^[\s(+−-]*|[\s−-]*$", "", before), tidy("x" + after)[1:]
    after = after.removesuffix(")") if after.count(")") > after.count("(") else after
    if not (before or after or width) and str(full) == str(digits) == str(_stored(value)):
        return value
    texts = (
        f"{number:f}".zfill(width) if abs(number.adjusted()) < 5 or width else str(number) for number in (full, digits)
    )
    return Shown.of(value, *(tidy(before + text + after) for text in texts), scaled=full != _stored(value))


def _section_for(value: float, sections: tuple[_Section, ...]) -> _Section:
    if any(section.condition for section in sections):
        for section in sections[:3]:
            if not section.condition or _RELATIONS.get(section.condition[0], operator.eq)(value, section.condition[1]):
                return section
    index = 1 if value < 0 else 2 * (value == 0)
    chosen = sections[index] if index < len(sections) else sections[0]
    # A dash or a word in place of zero is still zero.
    return chosen if chosen.digits or value else _Section("", "General", "", 0, None)


@lru_cache(maxsize=1024)
def _sections(code: str) -> tuple[_Section, ...]:
    parts: list[list[str]] = [[]]
    for token in _TOKEN.findall(code or "General"):
        parts.append([]) if token == ";" else parts[-1].append(token)
    return tuple(map(_section, parts))


def _section(tokens: list[str]) -> _Section:
    places = [index for index, token in enumerate(tokens) if token.casefold() in ("0", "#", "?", "general", "@")]
    start, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
    start -= bool(places) and tokens[start - 1 : start] == ["."]
    while tokens[end : end + 1] in ([","], ["."]):
        end += 1
    # Text between the digits only sets them in groups.
    digits = "".join(token for token in tokens[start:end] if re.fullmatch(r"[0#?.,/]|[eE][-+]", token))
    condition = next(filter(None, map(_CONDITION.fullmatch, tokens)), None)
    fraction = "/" in digits or (tokens[end : end + 1] == ["/"] and digits.endswith("?"))
    return _Section(
        before="".join(map(_literal, tokens[:start])),
        digits="General" if fraction or (places and not re.search("[0#?]", digits)) else digits,
        after="" if fraction else "".join(map(_literal, tokens[end:])),
        percent=tokens.count("%"),
        condition=(condition[1], float(condition[2])) if condition else None,
    )


def _literal(token: str) -> str:
    if token[0] == "[":
        return token[2:-1].partition("-")[0] if token[1:2] == "$" else ""
    return token[1:-1] if token[0] == '"' else token[1:] if token[0] == "\\" else " " if token[0] in "_*" else token
