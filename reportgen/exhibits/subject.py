"""One measurand's results, with what every exhibit of them needs: names, headers and rounding."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from typing import Any

from reportgen.analysis.records import DegreeOfEquivalence
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.evaluation.origins import restored
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.relative import SIZE, in_fractions
from reportgen.exhibits import numbers
from reportgen.exhibits.quantities import amount, numeric, symbol_header
from reportgen.exhibits.table import Column
from reportgen.exhibits.terms import Terms, terms_of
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
    fractions: bool = False

    @property
    def measurand(self) -> Measurand:
        return self.results.measurand

    @property
    def terms(self) -> Terms:
        return terms_of(self.definition)

    @cached_property
    def as_reported(self) -> Subject:
        """With the unit of the data, which is another where the results are fractions."""
        if not in_fractions(self.definition, self.measurand):
            return self
        return replace(
            self,
            results=replace(
                self.results,
                measurand=self.definition.measurand(self.measurand.id).model_copy(update={"decimals": None}),
            ),
        )

    @cached_property
    def as_fractions(self) -> Subject:
        """With the degrees of equivalence in the relative unit, if the measurand has one. Nothing else is in it."""
        results, relative = self.results, self.results.relative
        if not relative or in_fractions(self.definition, self.measurand):
            return self
        degrees, unjudged = (
            {lab: relative[lab] for lab in own} for own in (results.evaluated.degrees, results.evaluated.unjudged)
        )
        evaluation = replace(results.evaluated, degrees=degrees, unjudged=unjudged)
        measurand = self.measurand.model_copy(update={"unit": self.measurand.relative_unit, "decimals": None})
        return replace(
            self, results=replace(results, measurand=measurand, evaluation=evaluation, relative={}), fractions=True
        )

    @property
    def reference_symbol(self) -> str:
        return self.x + (r"_{\mathrm{R},i}" if self.results.errors and self.results.errors.own else r"_\mathrm{R}")

    @property
    def _negative(self) -> bool:
        """Whether some reference value is."""
        own = self.results.modelled.own.values()
        return any(self.full(item.value) < 0 for item in own or [self.results.evaluated.reference])

    def of_reference(self, tex: str) -> str:
        """The symbol of a deviation or its uncertainty, divided by the reference value if it is shown so."""
        if not self.fractions:
            return tex
        unsigned = self.measurand.complex or (tex.startswith("U") and self._negative)
        return f"({tex}/|{self.reference_symbol}|)" if unsigned else f"({tex}/{self.reference_symbol})"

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
        return numbers.deviation(degree.D, degree.U, self.places(degree.U))

    def places(self, u: float) -> int | None:
        """The fixed decimals, unless they make it zero; or else those of its column, if that is of one size."""
        fixed = self.measurand.decimals
        return self._columns.get(u) if fixed is None or (u and not numbers.rounded(u, fixed)) else fixed

    @cached_property
    def _columns(self) -> dict[float, int | None]:
        found: dict[float, int | None] = {}
        for side in filter(None, (self.results.variant, self.results)):
            tables = [
                {lab: d for lab, d in link.degrees.items() if lab not in link.standing} for link in side.links.values()
            ]
            tables += [dict(side.evaluated.degrees)] if side.evaluation else []
            for column in ([r.u for r in side.every.values()], *([d.U for d in own.values()] for own in tables)):
                found |= dict.fromkeys(filter(None, column), numbers.common_places(column))
        return found

    def fine_pair(self, value: float | Decimal, u: float) -> tuple[str, str]:
        """For what is known better than single results: never fewer than two digits of uncertainty."""
        fixed = self.measurand.decimals
        return numbers.pair(value, u, None if fixed is None else max(fixed, numbers.places(u)))

    def result(self, lab: str) -> tuple[str, str]:
        """A laboratory's value and uncertainty: as reported, where nothing was done to them."""
        result = self.results.every[lab]
        value, u = numbers.pair(self.full(result.value), result.u, self.places(result.u))
        row = result.rows[0] if len(result.rows) == 1 and SIZE not in result.rows[0] else None
        if row and "value" in row and row.value("value") == result.value:
            value = numbers.reported(row.number("value"))
            if "u" in row and row.value("u") == result.u and "U" not in row and "u_a" not in row:
                u = numbers.reported(row.number("u"))
        return f"{result.limit}{numbers.THIN}" * bool(result.limit) + value, u if result.u else numbers.NONE


def in_order(subjects: Sequence[Subject]) -> list[str]:
    """The names of all their results that are due a degree of equivalence, in the order of the participants."""
    places = {lab.id: place for place, lab in enumerate(subjects[0].definition.participants)}
    found = {lab: result.known_as[-1] for subject in subjects for lab, result in subject.results.results.items()}
    return sorted(found, key=lambda lab: places[found[lab]])
