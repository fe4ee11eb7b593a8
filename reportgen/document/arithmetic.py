"""A template's operators, tests and filters on numbers. A number that prints rounded takes part unrounded.

Such numbers are worked in decimal, so long values keep every digit. A template's own numbers stay as Python has them.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, localcontext
from numbers import Integral, Real
from typing import Any

from jinja2 import Environment, pass_environment
from jinja2.filters import do_int, do_round, ignore_case, make_attrgetter, make_multi_attrgetter

from reportgen.document.marks import Mistake
from reportgen.document.values import as_text, require_defined
from reportgen.exhibits import numbers
from reportgen.exhibits.plain import plain
from reportgen.exhibits.quantities import Numeric, numeric
from reportgen.exhibits.text import Text

MAX_DECIMALS = 100
# A float holds a number of up to so many digits well enough to take differences.
_SHORT = 10
_CONTEXT = Context(prec=100, Emax=250)
_ABSENT: Any = object()

OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "//": operator.floordiv,
    "%": operator.mod,
    "**": operator.pow,
}
# By their names in Jinja's syntax tree, with their names as tests.
RELATIONS: dict[str, tuple[Callable[[Any, Any], bool], tuple[str, ...]]] = {
    "eq": (operator.eq, ("==", "eq", "equalto")),
    "ne": (operator.ne, ("!=", "ne")),
    "lt": (operator.lt, ("<", "lt", "lessthan")),
    "lteq": (operator.le, ("<=", "le")),
    "gt": (operator.gt, (">", "gt", "greaterthan")),
    "gteq": (operator.ge, (">=", "ge")),
    "in": (lambda item, container: _is_member(item, container), ("in",)),
    "notin": (lambda item, container: not _is_member(item, container), ("not in",)),
}


def is_exact(value: object) -> bool:
    return isinstance(value, Numeric | Decimal)


def number_of(value: object, user: str) -> Decimal:
    """`user` is what needs the number, for the message."""
    require_defined(value)
    match value:
        case Numeric(unrounded=None):
            mend = "The reference laboratory has no En, and some methods have no tau. Leave it out with {% if %}."
            raise Mistake(f"{user} needs a number, but this one is absent.", mend)
        case Numeric(unrounded=Decimal() as number) | (Decimal() as number):
            return number
        case Integral():
            return Decimal(int(value))
        case Real():
            return Decimal(repr(float(value)))
    raise Mistake(f"{user} needs a number, not {_described(value)}.")


def calculate(sign: str, left: Any, right: Any) -> Any:
    """Adding text to a number that prints joins the two."""
    user = f"The operator {sign}"
    if sign == "+" and any(isinstance(side, Numeric) for side in (left, right)) and any(map(_is_text, (left, right))):
        return as_text((left, right))
    try:
        if not (is_exact(left) or is_exact(right) or _loses_digits(left, right)):
            return OPERATORS[sign](left, right)
        a, b = number_of(left, user), number_of(right, user)
        if not b and sign in ("/", "//", "%"):
            raise ZeroDivisionError
        with localcontext(_CONTEXT):
            if sign in ("//", "%"):  # Decimals round towards zero here, and other numbers downwards.
                quotient = (a / b).to_integral_value(ROUND_FLOOR)
                return quotient if sign == "//" else a - b * quotient
            return OPERATORS[sign](a, b)
    except ZeroDivisionError:
        raise Mistake("The expression divides by zero.") from None
    except ArithmeticError:
        raise Mistake(f"The result of {sign} is too large, or is not a real number.") from None
    except TypeError:
        mend = "Join texts with ~." if sign == "+" else ""
        raise Mistake(f"{user} cannot take {_described(left)} and {_described(right)}.", mend) from None


def _loses_digits(left: object, right: object) -> bool:
    """Whether a long whole number meets one with decimals, which Python would make a float of."""
    return any(type(a) is int and abs(a) >= 10**_SHORT and type(b) is float for a, b in ((left, right), (right, left)))


def _is_member(item: Any, container: Any) -> bool:
    if isinstance(container, list | tuple) and not is_exact(container):
        return any(compare(item, "eq", other) for other in container)
    return item in container


def signed(sign: str, value: Any) -> Any:
    number = _operand(value, f"The sign {sign}")
    return number if sign == "+" else number.copy_negate() if isinstance(number, Decimal) else -number


def compare(left: Any, relation: str, right: Any) -> bool:
    """A number equals a text if it prints as that text."""
    holds, names = RELATIONS[relation]
    if relation not in ("in", "notin") and (is_exact(left) or is_exact(right)):
        if relation not in ("eq", "ne"):
            left, right = (_read(side, f"The comparison {names[0]}") for side in (left, right))
        elif is_number(left) and is_number(right):
            left, right = number_of(left, ""), number_of(right, "")
    try:
        return holds(left, right)
    except TypeError:
        raise Mistake(f"The comparison {names[0]} cannot take {_described(left)} and {_described(right)}.") from None


def is_number(value: object) -> bool:
    return value.unrounded is not None if isinstance(value, Numeric) else isinstance(value, Real | Decimal)


def to_float(value: object, default: object = _ABSENT) -> object:
    """Only a stated default stands in for what is no number."""
    try:
        number = _read(value, "The filter 'float'")
    except Mistake:
        if default is _ABSENT:
            raise
        return default
    short = not is_exact(value) and len(number.as_tuple().digits) <= _SHORT
    return float(number) if short or isinstance(value, float) else number


def to_int(value: Any, default: object = _ABSENT, base: int = 10) -> object:
    if type(value) is str and base != 10 and (whole := do_int(value, _ABSENT, base)) is not _ABSENT:
        return whole
    try:
        return int(finite(_read(value, "The filter 'int'")))
    except Mistake:
        if default is _ABSENT:
            raise
        return default


def absolute(value: object) -> object:
    number = _operand(value, "The filter 'abs'")
    return number.copy_abs() if isinstance(number, Decimal) else abs(number)


def fixed(value: object, decimals: int) -> Text:
    """
    >>> fixed(-0.125, 2), fixed(-0.001, 2)
    ('−0.13', '0.00')
    """
    if value is None or isinstance(value, bool):
        return as_text(value)  # which says why it cannot be printed
    if not isinstance(decimals, int) or not 0 <= decimals <= MAX_DECIMALS:
        raise Mistake(f"The filter 'fixed' takes from 0 to {MAX_DECIMALS} decimals.")
    number = finite(number_of(value, "The filter 'fixed'"))
    return _shown(numbers.rounded(value if isinstance(value, float) else number, decimals))


def to_round(value: Any, precision: int = 0, method: Any = "common") -> object:
    """A result is rounded as the documents round, and can then be printed."""
    number = finite(number_of(value, "The filter 'round'"))
    if not isinstance(precision, int) or abs(precision) > MAX_DECIMALS or method not in ("common", "ceil", "floor"):
        raise Mistake(f"The filter 'round' takes up to {MAX_DECIMALS} decimals, and 'common', 'ceil' or 'floor'.")
    if not is_exact(value):
        return do_round(value, precision, method)
    if method != "common":
        steps = numbers.rounded(number, precision + 7).scaleb(precision, _CONTEXT)
        number = steps.to_integral_value(ROUND_CEILING if method == "ceil" else ROUND_FLOOR).scaleb(
            -precision, _CONTEXT
        )
    return _shown(numbers.rounded(number, precision))


@pass_environment
def total(environment: Environment, items: Iterable[Any], attribute: Any = None, start: Any = 0) -> Any:
    for item in map(make_attrgetter(environment, attribute), _several(items)):
        start = calculate("+", start, item if isinstance(start, list | tuple) else _operand(item, "The filter 'sum'"))
    return start


@pass_environment
def in_order(
    environment: Environment,
    items: Iterable[Any],
    reverse: bool = False,
    case_sensitive: bool = False,
    attribute: Any = None,
) -> list[Any]:
    parts = make_multi_attrgetter(environment, attribute)
    return _sorted(items, lambda item: _rank(parts(item), case_sensitive), reverse)


def items_in_order(
    items: Mapping[Any, Any], case_sensitive: bool = False, by: str = "key", reverse: bool = False
) -> Any:
    if by not in ("key", "value") or not isinstance(items, Mapping):
        raise Mistake("The filter 'dictsort' sorts a mapping, by 'key' or by 'value'.")
    return _sorted(items.items(), lambda item: _rank(item[by == "value"], case_sensitive), reverse)


def _extreme(*, largest: bool) -> Callable[..., object]:
    @pass_environment
    def extreme(
        environment: Environment, items: Iterable[Any], case_sensitive: bool = False, attribute: Any = None
    ) -> Any:
        part = make_attrgetter(environment, attribute)
        found = _sorted(items, lambda item: _rank(part(item), case_sensitive), largest)
        return found[0] if found else environment.undefined("The list is empty, so it has no least or greatest item.")

    return extreme


def _sorted(items: Iterable[Any], key: Callable[[Any], Any], reverse: bool) -> list[Any]:
    try:
        return sorted(_several(items), key=key, reverse=reverse)
    except TypeError:
        mend = "Give a list of numbers or of texts, or name one part of each item with attribute='…'."
        raise Mistake("These values cannot be put in order.", mend) from None


def _several(items: Iterable[Any]) -> Iterable[Any]:
    if is_exact(items):
        raise Mistake("The filter needs a list, not a single number.")
    return items


def _rank(value: Any, case_sensitive: bool) -> Any:
    if isinstance(value, Numeric):
        return number_of(value, "Putting in order")
    if isinstance(value, list | tuple):
        return [_rank(part, case_sensitive) for part in value]
    return value if case_sensitive else ignore_case(value)


def _operand(value: object, user: str) -> Any:
    return value if isinstance(value, Real) else number_of(value, user)


def _read(value: object, user: str) -> Decimal:
    """A number, or a text that is nothing but one."""
    number = numbers.parsed(value) if type(value) is str else None
    return number_of(value, user) if number is None else number


def finite(number: Decimal) -> Decimal:
    if not math.isfinite(number):
        raise Mistake("The number is not finite.")
    if number.adjusted() > _CONTEXT.Emax:
        raise Mistake("The number is too large.")
    return number


def _shown(number: Decimal) -> Text:
    return numeric(numbers.typeset(f"{number:f}"), number)


def _is_text(value: object) -> bool:
    return isinstance(value, str | tuple) and not isinstance(value, Numeric)


def _described(value: object) -> str:
    if isinstance(value, Real | Decimal | Numeric):
        return "a number"
    if isinstance(value, str):
        return f"the text '{plain(value)[:40]}'"
    return (
        "an absent value (None)" if value is None else "a list" if isinstance(value, list) else "a value of this kind"
    )


FILTERS: dict[str, Callable[..., object]] = {
    "abs": absolute,
    "dictsort": items_in_order,
    "float": to_float,
    "int": to_int,
    "max": _extreme(largest=True),
    "min": _extreme(largest=False),
    "round": to_round,
    "sort": in_order,
    "sum": total,
}
TESTS: dict[str, Callable[..., bool]] = {"number": is_number} | {
    name: lambda left, right, relation=relation: compare(left, relation, right)
    for relation, (_, names) in RELATIONS.items()
    for name in names
}
