"""The Jinja environment of one document: what a template may do, and how much of it."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sized
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import wraps
from pathlib import PurePath
from traceback import walk_stack
from typing import Any

from jinja2 import StrictUndefined, TemplateNotFound, pass_context
from jinja2.environment import TemplateModule
from jinja2.filters import make_attrgetter
from jinja2.runtime import Context, LoopContext, Macro
from jinja2.sandbox import ImmutableSandboxedEnvironment
from jinja2.utils import Namespace, missing

from reportgen.document import arithmetic, filters, formats
from reportgen.document.compiling import LineMarks, LongNumbers, running_place
from reportgen.document.library import BUNDLED
from reportgen.document.marks import NOTHING, Mistake, Prose, Store, in_turn, source_of, without_last_break
from reportgen.document.values import as_blocks, as_text, require_defined, unprintable
from reportgen.errors import Place, nearest
from reportgen.exhibits.powers import factored
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Text

MAX_STEPS = 1_000_000
MAX_OUTPUT = 20_000_000
MAX_LENGTH = 1_000_000
MAX_BITS = 10_000
MAX_WIDTH = 1000

# Jinja's other filters write HTML, print any object, or draw at random.
_DATA_FILTERS = (
    "attr count d default first groupby items last length list map reject rejectattr reverse select selectattr unique"
)
_STRING_FILTERS = "capitalize lower replace string title truncate upper wordcount"
_FILE_METHODS = frozenset({"tofile", "dump", "parse_file"})
_PADDING_METHODS = frozenset({"center", "ljust", "rjust", "zfill", "expandtabs", "translate", "to_bytes"})
_WIDE_FORMAT = re.compile(r"%[^a-zA-Z%]*(\d{4}|\*)|\{[^{}]*:[^{}]*(\d{4}|\{)")


class _Unknown(StrictUndefined):
    """An undefined part of a value, whose error names the nearest right one."""

    __slots__ = ()

    @property
    def _undefined_message(self) -> str:
        owner, name = self._undefined_obj, self._undefined_name
        if self._undefined_hint or owner is missing or not isinstance(name, str):
            return super()._undefined_message
        if owner is None:
            return f"'{name}' is asked of a value that is absent (None)."
        parts = map(str, owner) if isinstance(owner, Mapping) else dir(owner)
        return f"The value has no part '{name}'. {nearest(name, (p for p in parts if not p.startswith('_')))}"


@dataclass(frozen=True)
class _Printing:
    """The function of a `{% call %}`, whose result Jinja would print unseen."""

    function: object
    place: Place


class Sandbox(ImmutableSandboxedEnvironment):
    """Prints values as placeholders into `store`. `read` gives the meaning of `Prose` that is used as a value."""

    intercepted_binops = frozenset(arithmetic.OPERATORS)
    intercepted_unops = frozenset({"+", "-"})

    def __init__(self, store: Store, read: Callable[[Prose], object]) -> None:
        super().__init__(
            comment_start_string="<!--",
            comment_end_string="-->",
            trim_blocks=True,
            lstrip_blocks=True,
            keep_trailing_newline=True,
            undefined=_Unknown,
            optimized=False,
            auto_reload=False,
            extensions=[LineMarks, LongNumbers, "jinja2.ext.loopcontrols"],
        )
        self._store, self._read = store, read
        self._steps = self._output = 0
        self._outer_turns: list[int] = []
        del self.globals["lipsum"]
        self.tests.update(arithmetic.TESTS)
        jinja: dict[str, Any] = self.filters
        self.filters = {
            **{name: jinja[name] for name in _DATA_FILTERS.split()},
            **{name: self._on_strings(jinja[name]) for name in _STRING_FILTERS.split()},
            **{name: self._on_values(function) for name, function in filters.FILTERS.items()},
            **{name: _in_groups(jinja[name]) for name in ("batch", "slice")},
            **arithmetic.FILTERS,
            "format": lambda text, *args, **kwargs: self._format(text, kwargs or args),
            "_compare": arithmetic.compare,
            "trim": lambda value, *args: self._reshape(value, lambda text: text.strip(*args)),
            "indent": self._indent,
            "join": self._join,
            "_counted": self._counted,
            # Asking for the context keeps Jinja from working these out while it compiles.
            "_print": pass_context(lambda _, value, file, line: self._print(value, Place(file, line))),
            "_printing": pass_context(lambda _, function, file, line: _Printing(function, Place(file, line))),
            "_prose": pass_context(lambda _, source: in_turn(source, store.turn)),
            "_enter": pass_context(lambda *_: self._outer_turns.append(store.turn)),
            "_turn": pass_context(lambda _, variables: self._turn(variables)),
            "_leave": pass_context(lambda *_: setattr(store, "turn", self._outer_turns.pop())),
        }

    def getattr(self, obj: Any, attribute: str) -> Any:
        """A user's copy of a template may be older than a macro, and then has the bundled one."""
        if isinstance(obj, TemplateModule) and not hasattr(obj, attribute):
            own = re.fullmatch(r"templates/(?:documents/)?(.*)", vars(obj)["__name__"] or "")
            with suppress(TemplateNotFound):
                bundled = own and self.get_template(BUNDLED + own[1]).module
                obj = bundled if hasattr(bundled, attribute) else obj
        return super().getattr(obj, attribute)

    def _turn(self, variables: Mapping[str, object]) -> None:
        outer = self._store.turns[self._outer_turns[-1]] if self._outer_turns else ()
        self._store.turn = len(self._store.turns)
        self._store.turns.append((*outer, variables))

    def concat(self, parts: Iterable[str]) -> Prose:  # type: ignore[override]
        """Jinja's hook for gathering the output of a macro, block or template."""
        gathered = []
        for part in parts:
            self._spend(output=len(part))
            gathered.append(part)
        return Prose("".join(gathered))

    def is_safe_attribute(self, obj: Any, attr: str, value: Any) -> bool:
        if isinstance(obj, PurePath):
            return attr in ("name", "stem", "suffix")
        if attr in _FILE_METHODS or (attr in _PADDING_METHODS and isinstance(obj, str | bytes | int)):
            return False
        return super().is_safe_attribute(obj, attr, value)

    def wrap_str_format(self, value: Any) -> Callable[..., str] | None:
        method = super().wrap_str_format(value)
        if method is None:
            return None

        def checked(*args: Any, **kwargs: Any) -> str:
            _check_format(value.__self__, *args, *kwargs.values())
            try:
                named = {name: formats.formattable(item) for name, item in kwargs.items()}
                return method(*map(formats.formattable, args), **named)
            except (TypeError, ValueError, LookupError):
                raise Mistake(*formats.MISFIT) from None

        return checked

    def call(__self, __context: Context, __obj: Any, *args: Any, **kwargs: Any) -> Any:
        if isinstance(__obj, _Printing):
            return __self._print(__self.call(__context, __obj.function, *args, **kwargs), __obj.place)
        __self._spend(steps=5)
        if not (isinstance(__obj, Macro | LoopContext) or __obj is Namespace or __obj is dict):
            args = tuple(map(__self._value, args))
            kwargs = {key: value if key.startswith("_") else __self._value(value) for key, value in kwargs.items()}
        return _bounded(super().call(__context, __obj, *args, **kwargs))

    def call_binop(self, context: Context, operator: str, left: Any, right: Any) -> Any:
        if operator == "+" and (isinstance(left, Prose) or isinstance(right, Prose)):
            return self._join((left, right))
        if operator == "%" and isinstance(left, str) and not arithmetic.is_exact(left):
            return self._format(left, right if type(right) is tuple else (right,))
        if _too_large(operator, left, right):
            raise Mistake(f"The result of {operator} is too large.")
        return _bounded(arithmetic.calculate(operator, left, right))

    def call_unop(self, context: Context, operator: str, arg: Any) -> Any:
        return arithmetic.signed(operator, arg)

    def _format(self, text: Any, values: tuple[Any, ...] | dict[str, Any]) -> Any:
        text = self._value(text)
        if not isinstance(text, str) or arithmetic.is_exact(text):
            raise Mistake("The filter 'format' follows the format, not the value.", "Write '%.2f' | format(…).")
        values = (
            {name: self._value(item) for name, item in values.items()}
            if isinstance(values, dict)
            else self._value(values)
        )
        _check_format(text, *(values.values() if isinstance(values, dict) else values))
        return _bounded(formats.percent(text, values))

    def _spend(self, steps: int = 0, output: int = 0) -> None:
        self._steps += steps
        self._output += output
        if self._steps > MAX_STEPS:
            raise Mistake("The template takes too many steps.", "Look for a loop or a macro that does not end.")
        if self._output > MAX_OUTPUT:
            raise Mistake(f"The template prints more than {MAX_OUTPUT} characters.", "Look for a runaway loop.")

    def _counted(self, items: Iterable[object]) -> Sized:
        sized = items if isinstance(items, Sized) else list(items)
        self._spend(steps=len(sized))
        return sized

    def _print(self, value: object, place: Place) -> str:
        if isinstance(value, Prose):
            self._spend(output=len(source_of(value)))
            return without_last_break(value) or NOTHING
        if (blocks := as_blocks(value)) is not None:
            self._spend(steps=len(blocks))
            blocks = tuple(factored(block) if isinstance(block, Table) else block for block in blocks)
            return self._store.blocks(blocks, place) if blocks else NOTHING
        text = as_text(value)
        self._spend(steps=2, output=len(text) if isinstance(text, Sized) else 1)
        return self._store.text(text, place) if text else NOTHING

    def _value(self, value: Any) -> Any:
        """An argument for Python code, which knows nothing of `Prose`."""
        require_defined(value)
        if type(value) in (list, tuple):
            self._spend(steps=len(value) // 10 + 1)
            return type(value)(map(self._value, value))
        return self._read(value) if isinstance(value, Prose) else value

    def _on_values(self, function: Callable[..., object]) -> Callable[..., object]:
        def apply(value: Any, *args: object, **kwargs: object) -> object:
            value = list(value) if hasattr(type(value), "__next__") else value
            return _bounded(function(self._value(value), *map(self._value, args), **kwargs))

        return apply

    def _on_strings(self, function: Callable[..., object]) -> Callable[..., object]:
        passed = int(hasattr(function, "jinja_pass_arg"))

        @wraps(function)
        def apply(*args: Any, **kwargs: Any) -> object:
            given = [self._value(value) for value in args[passed:]]
            if isinstance(given[0], float | Decimal):
                raise unprintable(given[0])
            _check_strings(*given, *kwargs.values())
            return _bounded(function(*args[:passed], *given, **kwargs))

        return apply

    def _join(self, items: Iterable[Any], d: object = "", attribute: str | None = None) -> Prose | Text:
        """`join` and `~`: text stays text, and prose stays prose around the values."""
        if attribute is not None:
            items = map(make_attrgetter(self, attribute), items)
        parts = [part for item in items for part in (d, item)][1:]
        if sum(len(part) for part in parts if isinstance(part, str)) > MAX_LENGTH:
            raise Mistake("The joined text is too long.")
        if not any(isinstance(part, Prose) for part in parts):
            return as_text(tuple(parts))
        place = running_place(walk_stack(None)) or Place("")
        return self.concat(self._print(part, place) for part in parts)

    def _reshape(self, value: object, change: Callable[[str], str]) -> Prose | Text:
        if isinstance(value, Prose):
            return self.concat([change(source_of(value))])
        text = as_text(value)
        return change(text) if isinstance(text, str) else text

    def _indent(self, value: object, width: int = 4, first: bool = False) -> Prose | Text:
        space = " " * min(width, 40)
        return self._reshape(value, lambda text: space * bool(first) + re.sub(r"\n(?=.)", "\n" + space, text))


def _check_format(text: str, *values: object) -> None:
    if _WIDE_FORMAT.search(text):
        raise Mistake("The format asks for too wide a field.")
    _check_strings(text, *(value for value in values if not arithmetic.is_exact(value)))


def _check_strings(first: object, *others: object) -> None:
    """Keep "None", "nan" and Python's picture of an object out of the strings that a template makes."""
    for value in (first, *others):
        require_defined(value)
        if isinstance(value, float) and not math.isfinite(value):
            raise Mistake("The number to print is not finite.")
        if not isinstance(value, str | int | float):
            raise Mistake("Only plain text and numbers can be formatted, replaced or changed in case.")
    if isinstance(first, str) and len(first) * max((len(v) for v in others if isinstance(v, str)), default=0) > 10**8:
        raise Mistake("The text is too long.")


def _in_groups(function: Callable[..., object]) -> Callable[..., object]:
    def apply(items: object, size: int, fill_with: object = None) -> object:
        if not 0 < size <= MAX_WIDTH:
            raise Mistake(f"The size of a group must be from 1 to {MAX_WIDTH}.")
        return function(items, size, fill_with)

    return apply


def _too_large(operator: str, left: object, right: object) -> bool:
    if isinstance(left, int) and isinstance(right, int):
        if operator == "**":
            return abs(left) > 1 and left.bit_length() * right > MAX_BITS
        return operator == "*" and left.bit_length() + right.bit_length() > MAX_BITS
    return operator == "*" and any(
        isinstance(items, Sized) and isinstance(times, int) and len(items) * times > MAX_LENGTH
        for items, times in ((left, right), (right, left))
    )


def _bounded(value: Any) -> Any:
    if isinstance(value, str | bytes | list | tuple) and len(value) > MAX_LENGTH:
        raise Mistake(f"A text or list has grown longer than {MAX_LENGTH}.")
    return value
