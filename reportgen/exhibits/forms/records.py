"""A workbook to fill in. Every string is literal text, whatever it starts with."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Field:
    """A column, or a labelled cell above the table, which may come filled in with `value`.

    `name` is the column that the reader takes it for. Numbers beyond `limits` are queried, but not refused.
    A cell that is not a number is only queried too, with the words `otherwise`, if there are any.
    """

    name: str
    heading: str
    kind: Literal["text", "number", "uncertainty", "dof", "date"] = "text"
    hint: str = ""
    value: str = ""
    choices: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    otherwise: str = ""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """`labels` stand above a table of `lines` empty rows, whose first column may start with `listed`.

    In a budget, the labels `total_u` and `total_dof` and the column `contribution` are calculated. In a record, the
    column `u` is, where it has `u_a` and `u_b` too.
    """

    name: str
    kind: Literal["record", "budget"]
    title: str
    notes: tuple[str, ...]
    labels: tuple[Field, ...]
    columns: tuple[Field, ...]
    lines: int
    listed: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Workbook:
    """It opens on a sheet of `instructions`. `code` is printed on every page."""

    code: str
    title: str
    addressee: str
    instructions: tuple[str, ...]
    sheets: tuple[Sheet, ...]
    paper: str = "a4"
