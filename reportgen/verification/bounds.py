"""How far the rounding of the inputs can move a result, found by running the analysis itself.

Each input is moved by half its last digit, up and down, to learn which way it pushes a result. Then all are moved
together, each the way that takes the result towards the printed number. For a linear result that gives the sum of
the absolute effects. For any other it gives a value that the analysis really returns, for inputs that round to the
printed ones, which a sum of effects need not be.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from reportgen.errors import InputError
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.links.chain import with_links
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.records import MeasurandResults, Results
from reportgen.intake.grid import CellError
from reportgen.verification.inputs import Input, moved, narrowed, rounded_inputs
from reportgen.verification.quantities import Quantities
from reportgen.verification.records import Subject


@dataclass(frozen=True)
class Gap:
    """A result that is not the printed number, which lies above it (`side` +1) or below it (−1)."""

    subject: Subject
    quantity: str
    recomputed: Decimal
    side: int


def reaches(comparison: Comparison, results: MeasurandResults, gaps: Sequence[Gap]) -> list[float]:
    """For each gap of one measurand, how far rounding can take the result to that side."""
    if not gaps:
        return []
    linked = any(gap.subject.link for gap in gaps)
    start = narrowed(comparison, results, linked=linked)
    pushes: list[dict[Input, tuple[float, int]]] = [{} for _ in gaps]
    for item in rounded_inputs(start):
        for direction in (1, -1):
            for push, advance in zip(pushes, _advances(start, {item: direction}, gaps), strict=True):
                if advance > push.get(item, (0.0, 0))[0]:
                    push[item] = advance, direction
    found = []
    for gap, push in zip(gaps, pushes, strict=True):
        together = _advances(start, {item: direction for item, (_, direction) in push.items()}, [gap])
        found.append(max(0.0, *together, *(advance for advance, _ in push.values())))
    return found


def _advances(start: Comparison, directions: Mapping[Input, int], gaps: Sequence[Gap]) -> list[float]:
    """How far each result goes towards its printed number. Inputs that the analysis refuses explain nothing."""
    comparison = moved(start, directions)
    try:
        quantities = Quantities(comparison, _first_measurand(comparison))
        return [gap.side * float(quantities.get(gap.subject, gap.quantity).value - gap.recomputed) for gap in gaps]
    except (InputError, CellError):
        return [0.0] * len(gaps)


@lru_cache(maxsize=16)
def _first_measurand(comparison: Comparison) -> MeasurandResults:
    """An earlier comparison in which nothing was moved is the same object each time, and is evaluated once."""
    measurand = comparison.definition.measurands[0]
    earlier = {
        name: Results(
            comparison=other, measurands={other.definition.measurands[0].id: _first_measurand(other)}, simulated=False
        )
        for name, other in comparison.earlier.items()
    }
    return with_links(comparison, {measurand.id: evaluate_measurand(comparison, measurand)}, earlier)[measurand.id]
