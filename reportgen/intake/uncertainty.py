"""A row's standard uncertainty, however it was stated: u, U with k, `0.50(15)`, or u_a with u_b."""

from __future__ import annotations

import datetime
import math
from decimal import Decimal

from reportgen.errors import Place, Problem
from reportgen.intake.fields import Field, Table
from reportgen.intake.grid import CellError, HeaderError
from reportgen.intake.numbers import derived, number
from reportgen.intake.records import Number, Settings
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED
from reportgen.intake.text import setting

Cells = dict[str, Number | str | datetime.date]

UNCERTAINTIES = ("u", EXPANDED, UNSPECIFIED, "u_a", "u_b")
CONCISE = "value(u)"
"""The cell for the uncertainty that a value has in brackets."""
_RIVALS = (EXPANDED, UNSPECIFIED, CONCISE, "k", "u_a")


def coverage_factor(k: Number) -> Number:
    """The number, if it can be a coverage factor."""
    if not 1 <= k.value <= 100:
        raise CellError(f"{k.text} is not a coverage factor.", "Give a number from 1 upwards, such as 2.")
    return k


class UncertaintyReader:
    """Settles the uncertainty of each row of one table, and adds what is wrong to the table's findings."""

    def __init__(self, table: Table, settings: Settings, required: bool, may_lack: bool = False) -> None:
        """A row `may_lack` every uncertainty, but not just one of its two types."""
        self._may_lack = may_lack
        self._table, self._settings, self._required = table, settings, required
        self._fields, self._warnings = table.fields, table.findings.warnings

    def settle(self, place: Place, cells: Cells) -> None:
        """Put the standard uncertainty into the cell "u", from wherever the row has it."""
        if "u" in cells and cells.keys().isdisjoint(_RIVALS) and not self._fields["u"].heading.k:
            return
        candidates: list[tuple[str, Number, Field]] = []
        for name, given in [(name, cells.get(name)) for name in ("u", EXPANDED, UNSPECIFIED, CONCISE)]:
            if isinstance(given, Number):
                source = self._fields["value" if name == CONCISE else name]
                try:
                    if u := self._standard(name, source, given, cells, alone=not candidates):
                        candidates.append((name, u, source))
                except CellError as error:
                    self._table.report(error, source, place, cells.get("lab"))
                    return
        parts = [part for name in ("u_a", "u_b") if isinstance(part := cells.get(name), Number)]
        combined = derived(math.hypot(*(part.value for part in parts)), *parts) if len(parts) == 2 else None
        if candidates:
            u = cells["u"] = candidates[0][1]
            if combined and len(u.text) > 12 and math.isclose(u.value, combined.value, rel_tol=1e-13):
                cells["u"] = combined  # The form's own formula: the same whether or not its result was stored.
            self._compare(place, cells, u, candidates[1:])
        elif combined:
            cells["u"] = combined
        elif bool(parts) if self._may_lack else self._required:
            self._report_no_uncertainty(place, cells)

    def _standard(self, name: str, source: Field, given: Number, cells: Cells, alone: bool) -> Number | None:
        k = cells.get("k") if name in (EXPANDED, UNSPECIFIED) else None
        if source.heading.k:
            in_header = coverage_factor(number(Decimal(source.heading.k.replace(",", "."))))
            if isinstance(k, Number) and k.value != in_header.value:
                raise CellError(f"The header says k = {in_header.text}, but the row says {k.text}.", "Keep one.")
            k = in_header
        elif k is None and name in (EXPANDED, UNSPECIFIED) and alone and self._settings.k:
            k = coverage_factor(Number(self._settings.k, f"{self._settings.k:.15g}"))
        if not isinstance(k, Number) and name == EXPANDED and alone:
            mend = f"Give k in a column or in the header, as 'U (k=2)', or set {setting('k', '2')}."
            error = CellError if "k" in self._fields else HeaderError
            raise error("The expanded uncertainty has no coverage factor.", f"{mend} Head a standard one 'u'.")
        if alone:
            self._warn_if_assumed(name, source, k, cells)
        if not isinstance(k, Number):
            return given if alone or name == CONCISE else None
        if name == EXPANDED or (EXPANDED not in cells and k.value != 1):
            cells[EXPANDED], cells["k"] = given, k
        return derived(float(given.exact / k.exact), given)

    def _warn_if_assumed(self, name: str, source: Field, k: object, cells: Cells) -> None:
        beside = cells.get("k")
        unused_k = (
            name == "u" and k is None and EXPANDED not in cells and isinstance(beside, Number) and beside.value != 1
        )
        if unused_k or (name == UNSPECIFIED and not source.heading.k):
            kind = "an expanded uncertainty, and divided by k" if k else "a standard uncertainty"
            message = f"The column is read as {kind}{', although k is given' if unused_k else ''}."
            self._warnings.append(Problem(source.place, message, "Head a standard one 'u', an expanded one 'U'."))

    def _compare(self, place: Place, cells: Cells, u: Number, others: list[tuple[str, Number, Field]]) -> None:
        for name, other, source in others:
            given = cells[name]
            assert isinstance(given, Number)
            rounding = _half_digit(u) + _half_digit(given) * other.value / given.value
            if abs(u.value - other.value) > rounding + 0.005 * u.value:
                message = f"This gives a standard uncertainty of {other.text}, but the row also gives {u.text}."
                lab = str(cells["lab"]) if "lab" in cells else None
                self._warnings.append(Problem(source.at(place), message, f"{u.text} is used.", lab))

    def _report_no_uncertainty(self, place: Place, cells: Cells) -> None:
        names = ("u_a", "u_b", "u") if "u_a" in cells or "u_b" in cells else UNCERTAINTIES
        empty = next((self._fields[name] for name in names if name in self._fields and name not in cells), None)
        error = CellError("The cell is empty." if empty else "The row has no uncertainty.", "Give the uncertainty.")
        self._table.report(error, empty or self._fields.get("value"), place, cells.get("lab"))


def _half_digit(reported: Number) -> float:
    return 0.5 * 10.0 ** -len(reported.text.partition(".")[2])
