"""Which series a laboratory has to report, as far as the definition tells."""

from __future__ import annotations

from dataclasses import dataclass

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Period
from reportgen.evaluation.scheme import scheme_of

# The phases of a timetable in which readings are taken.
MEASURING = ("initial", "pilot", "return", "measurement")


@dataclass(frozen=True, kw_only=True)
class Series:
    """`lab` is the laboratory that its rows name: in a star, the owner. `tag` tells it from the measurand's others."""

    lab: str
    tag: str = ""
    standard: str = ""
    phase: str = ""
    period: Period | None = None
    # For a record that names the standard in each row: those that are due, in order.
    standards: tuple[str, ...] | None = None


def expected_series(definition: Definition, measurand: Measurand, lab: str) -> list[Series]:
    """Those that `lab` measures, in the order of measurement."""
    return list(scheme_of(definition).expected_series(definition, measurand, lab))
