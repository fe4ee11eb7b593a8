"""One measurand's results, with what every exhibit of them needs: names, headers and rounding."""

from __future__ import annotations

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.origins import restored
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import amount, numeric, symbol_header
from reportgen.exhibits.table import Column
from reportgen.exhibits.text import Text
from reportgen.intake.records import Row


@dataclass(frozen=True, eq=False)
class Subject:
    """`slug` ends the names of its exhibits, `title` opens their captions, and `x` is the symbol of a result."""

    definition: Definition
    results: MeasurandResults
    rows: tuple[Row, ...]
    slug: str
    title: str
    x: str

    @property
    def measurand(self) -> Measurand:
        return self.results.measurand

    def column(self, tex: str, **options: Any) -> Column:
        """A column of numbers in the measurand's unit."""
        return Column(symbol_header(tex, self.measurand.unit), **options)

    def amount(self, number: str, unrounded: float | Decimal | None = None) -> Text:
        """With the `unrounded` number, a template can also calculate with it."""
        text = amount(number, self.measurand.unit)
        return text if unrounded is None else numeric(text, unrounded)

    def origin(self, standard: str = "") -> Decimal:
        """What a standard's values are counted from; or else the results and the reference value."""
        return self.results.origins.get(standard, Decimal(0))

    def full(self, remainder: float, standard: str = "") -> Decimal:
        """A value as it is to be printed. Differences and uncertainties need no such step."""
        return restored(self.origin(standard), remainder)

    def pair(self, value: float | Decimal, u: float) -> tuple[str, str]:
        return numbers.pair(value, u, self.measurand.decimals)

    def degree(self, degree: DegreeOfEquivalence) -> tuple[str, str]:
        return numbers.deviation(degree.D, degree.U, self.measurand.decimals)

    def fine_pair(self, value: float | Decimal, u: float) -> tuple[str, str]:
        """For what is known better than single results: never fewer than two digits of uncertainty."""
        fixed = self.measurand.decimals
        return numbers.pair(value, u, None if fixed is None else max(fixed, numbers.places(u)))

    def result(self, lab: str) -> tuple[str, str]:
        """A laboratory's value and uncertainty: as reported, where nothing was done to them."""
        result = self.results.results[lab]
        value, u = self.pair(self.full(result.value), result.u)
        if len(result.rows) == 1 and "value" in (row := result.rows[0]) and row.value("value") == result.value:
            value = numbers.reported(row.number("value"))
            if "u" in row and row.value("u") == result.u and "U" not in row and "u_a" not in row:
                u = numbers.reported(row.number("u"))
        return value, u
