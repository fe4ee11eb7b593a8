"""Dataclasses that are quick to define and to make, for the records that never leave the package.

`@dataclass(frozen=True)` compiles six methods for each class, which for all of ours takes a twentieth of a rebuild.
Here only `__init__` is compiled, and it is mypy that refuses an assignment to a field.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from functools import partial
from operator import attrgetter
from typing import Any, TypeVar, dataclass_transform, overload

Class = TypeVar("Class", bound=type)


@overload
def record(cls: Class, /) -> Class: ...
@overload
def record(*, kw_only: bool = False, eq: bool = True) -> Callable[[Class], Class]: ...
@dataclass_transform(frozen_default=True, field_specifiers=(field,))
def record(cls: Any = None, /, *, kw_only: bool = False, eq: bool = True) -> Any:
    """It prints, compares and hashes as a frozen dataclass does."""
    if cls is None:
        return partial(record, kw_only=kw_only, eq=eq)
    cls.__doc__ = cls.__doc__ or cls.__name__  # or else one is made from the signature, slowly
    cls = dataclass(cls, repr=False, eq=False, kw_only=kw_only)
    shown = ", ".join(f"{item.name}={{0.{item.name}!r}}" for item in fields(cls) if item.repr)
    printed = f"{cls.__qualname__}({shown})".format
    cls.__repr__ = lambda self: printed(self)
    if eq:
        values = attrgetter("__class__", *(item.name for item in fields(cls) if item.compare))
        cls.__eq__ = lambda self, other: values(self) == values(other) if type(other) is type(self) else NotImplemented
        cls.__hash__ = lambda self: hash(values(self))
    return cls
