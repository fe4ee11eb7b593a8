"""What a reader is asked for and what it returns."""

from __future__ import annotations

import datetime
import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Literal

from reportgen.errors import Place, Problem

SIMULATED = "Simulated data"
# Cells that a row gains: the sign before a value that is only a limit, and an uncertainty as it was written.
# No declared column can have a space in its name.
LIMIT, FORMULA = "limit sign", "stated as"


@dataclass(frozen=True)
class Column:
    """A column that a table may have. Numbers are converted to `unit` when the header states another.

    A required column must be there, with no empty cell. An `uncertainty` is a positive number.
    A column that is `like` another has its unit and, as a relative uncertainty, is a fraction of it.
    With `limits`, a cell may be a limit such as <0.5, and its row may lack an uncertainty.
    One that is the `pilots` holds what the pilot found, in another laboratory's row.
    """

    name: str
    kind: Literal["text", "number", "uncertainty", "dof", "date"]
    required: bool = False
    unit: str | None = None
    synonyms: tuple[str, ...] = ()
    like: str = ""
    limits: bool = False
    pilots: bool = False


@dataclass(frozen=True, kw_only=True)
class Settings:
    """What settles an ambiguous file: the keys under `input:` in a definition.

    `parameters` has the L of `Q[a, b·L]`, with its unit, by measurand; under None, for a row that names none.
    """

    dates: Literal["day-first", "month-first"] | None = None
    decimal: Literal["point", "comma"] | None = None
    encoding: str | None = None
    k: float | None = None
    hidden: Literal["use", "skip"] | None = None
    struck: Literal["use", "skip"] | None = None
    raised: Literal["footnote", "power"] | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    ignore: Sequence[str] = ()
    parameters: Mapping[str | None, tuple[Decimal, str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Number:
    """A number and the digits it was reported with, as plain decimal text ("-0.50", "inf", "> 1000").

    `padding` counts the zeros that end the text without having been reported: 58.47 MBq is 58470 kBq, with one.
    """

    value: float
    text: str
    padding: int = field(default=0, compare=False, repr=False)

    @property
    def digits(self) -> Decimal:
        """A finite number exactly, with its last reported digit as its exponent."""
        return Decimal(f"{self.text[: -self.padding] or 0}E{self.padding}" if self.padding else self.text)

    @property
    def exact(self) -> Decimal:
        """The value in decimal: its digits, unless it was computed or a spreadsheet shows fewer than it has."""
        with suppress(ValueError):  # as with "> 1000"
            if float(self.text) == self.value:
                return self.digits
        return Decimal(repr(self.value))

    @property
    def last_digit(self) -> float:
        """One unit of the last reported digit."""
        return 10.0 ** (self.padding - len(self.text.partition(".")[2]))


@dataclass(frozen=True)
class Row:
    """One row, by column name. Empty optional cells are absent; cells of unknown columns are in `extra`.

    It is `interpreted` if a merged cell, the unit of a number format or another name for a column went into it.
    It is `revised` if it says what versions before 0.3.0 passed over: its `use`, or a further column's unit or k.
    """

    place: Place
    cells: Mapping[str, Number | str | datetime.date]
    extra: Mapping[str, str] = field(default_factory=dict)
    interpreted: bool = False
    revised: bool = False

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    @property
    def limit(self) -> str:
        """The sign before a value that is only a limit."""
        return str(self.cells.get(LIMIT, ""))

    def number(self, name: str) -> Number:
        cell = self.cells[name]
        assert isinstance(cell, Number)
        return cell

    def value(self, name: str, default: float | None = None) -> float:
        return default if default is not None and name not in self.cells else self.number(name).value

    def text(self, name: str) -> str:
        cell = self.cells[name]
        assert isinstance(cell, str)
        return cell

    def date(self, name: str = "date") -> datetime.date:
        cell = self.cells[name]
        assert isinstance(cell, datetime.date)
        return cell


@dataclass(frozen=True)
class Rows:
    """A file's rows. It is `simulated` if a line above the header says "Simulated data".

    `unit` is that of the values: the one asked for, or else the one that the file states, if it states one.
    `units` has it for each measurand.
    """

    rows: tuple[Row, ...]
    simulated: bool = False
    warnings: tuple[Problem, ...] = ()
    unit: str | None = None
    units: Mapping[str | None, str | None] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class BudgetLine:
    """One input quantity of a budget as it was reported. It has a `u`, a `half_width` or only a `contribution`.

    `estimate` and `unit` are free text. `sensitivity` times `u`, times `scale`, is in the measurand's unit, as
    `contribution` is. `distribution` is normal, rectangular, triangular or arcsine; or else as written, or "".
    """

    place: Place
    quantity: str
    estimate: str = ""
    unit: str = ""
    u: Number | None = None
    half_width: Number | None = None
    distribution: str = ""
    sensitivity: Number = Number(1.0, "1")
    scale: float = 1.0
    contribution: Number | None = None
    dof: Number = Number(math.inf, "inf")
    type: Literal["A", "B"] | None = None


@dataclass(frozen=True, kw_only=True)
class ReportedBudget:
    """A laboratory's uncertainty budget. `value`, `u` and `dof` are the totals that it states, if it does.

    `doubts` say how its table was read, where it could have been read otherwise.
    """

    place: Place
    lab: str | None
    measurand: str | None
    unit: str
    lines: tuple[BudgetLine, ...]
    value: Number | None = None
    u: Number | None = None
    dof: Number | None = None
    doubts: tuple[str, ...] = ()
    simulated: bool = False
    warnings: tuple[Problem, ...] = ()
