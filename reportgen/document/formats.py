"""`format`, `%` and `.format()` in a template. Python's own `%` would take a long value through a float."""

from __future__ import annotations

import re
from collections.abc import Mapping
from decimal import ROUND_HALF_UP, Decimal, localcontext
from typing import Any

from reportgen.document.arithmetic import finite, is_exact, number_of
from reportgen.document.marks import Mistake
from reportgen.document.values import as_text
from reportgen.exhibits import numbers
from reportgen.exhibits.plain import plain

_FIELD = re.compile(r"%(?:\((?P<key>[^()]*)\))?(?P<flags>[-+ #0]*)(?P<size>\d*(?:\.\d*)?)(?P<kind>.?)")
_NUMERIC = re.compile(r"(?P<layout>.*?)(?:\.(?P<digits>\d+))?(?P<kind>[deEfFgG%])")
_FLOAT_DIGITS = 14
MISFIT = (
    "The format does not fit its values.",
    "Give one value for each field, and a number for a field such as %.2f.",
)


class Formattable:
    """A field for a number takes the unrounded number, and any other the text as it prints."""

    def __init__(self, value: object) -> None:
        self._value = value

    def __str__(self) -> str:
        if isinstance(self._value, Decimal):
            short = len(finite(self._value).as_tuple().digits) <= _FLOAT_DIGITS
            return str(float(self._value)) if short else f"{self._value:f}"
        return plain(as_text(self._value))

    __repr__ = __str__

    def __format__(self, spec: str) -> str:
        field = _NUMERIC.fullmatch(spec + "g" * bool(re.search(r"\.\d+$", spec)))
        if field is None:
            return format(str(self), spec)
        number, digits = finite(number_of(self._value, "The format")), int(field["digits"] or 6)
        if field["kind"] == "d":
            return format(int(number), spec)
        if field["kind"] in "eEgG" and digits <= _FLOAT_DIGITS:
            return format(float(number), spec)
        if field["kind"] in "fF" and digits <= 100:
            number = numbers.rounded(number, digits)
        with localcontext(rounding=ROUND_HALF_UP):
            return format(number or number.copy_abs(), f"{field['layout']}.{digits}{field['kind']}")


def formattable(value: object) -> object:
    return Formattable(value) if is_exact(value) else value


def percent(template: str, values: tuple[Any, ...] | Mapping[str, Any]) -> str:
    """`template % values`, field by field."""
    unused = [] if isinstance(values, Mapping) else list(values)

    def filled(field: re.Match[str]) -> str:
        if field[0] == "%%":
            return "%"
        value = values[field["key"]] if isinstance(values, Mapping) else unused.pop(0)
        flags, size, kind = field["flags"], field["size"], field["kind"].replace("i", "d")
        if not (is_exact(value) and _NUMERIC.fullmatch(kind)):
            return f"%{flags}{size}{kind}" % (formattable(value),)
        layout = "<" * ("-" in flags) + ("+" if "+" in flags else " " * (" " in flags))
        return format(Formattable(value), layout + "0" * ("0" in flags and "-" not in flags) + size + kind)

    try:
        text = _FIELD.sub(filled, template)
    except (TypeError, ValueError, LookupError):
        raise Mistake(*MISFIT) from None
    if unused:
        raise Mistake(*MISFIT)
    return text
