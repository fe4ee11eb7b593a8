"""From a comparison's folder to a verdict on each number in its published/."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from pathlib import Path

from reportgen.errors import Problem, raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.load import load
from reportgen.evaluation.records import Results
from reportgen.intake.grid import CellError
from reportgen.intake.numbers import EXACT
from reportgen.intake.units import conversion
from reportgen.verification.bounds import Gap, reaches
from reportgen.verification.quantities import Quantities, is_pure
from reportgen.verification.records import Finding, Printed, Recomputed, Verdict, half_digit
from reportgen.verification.tables import read_published


@dataclass(frozen=True)
class Verification:
    """The findings, in the order of the files."""

    findings: tuple[Finding, ...] = ()
    simulated: bool = False

    def count(self, verdict: Verdict) -> int:
        return sum(finding.verdict is verdict for finding in self.findings)

    @property
    def fails(self) -> bool:
        return any(finding.verdict.fails for finding in self.findings)


@dataclass(frozen=True, eq=False)
class _Match:
    """A printed number beside its result. `scale` takes the printed unit to that of the result."""

    printed: Printed
    result: Recomputed
    scale: Decimal

    @property
    def half(self) -> float:
        return float(half_digit(self.printed.number) * self.scale)

    @property
    def excess(self) -> float:
        return float(EXACT.multiply(self.printed.number, self.scale) - self.result.value)

    def within(self, bound: float) -> bool:
        """A tie may have been rounded either way, so the last bits of a float must not decide it."""
        computed = float(self.printed.number * self.scale - self.result.origin)
        noise = 1e-9 * self.half + 4 * math.ulp(computed)
        return abs(self.excess) <= bound + noise


def verify(folder: Path) -> Verification:
    """Recompute each published number. What cannot be read or has no counterpart is an `InputError`."""
    comparison = load(folder)
    numbers = read_published(folder, comparison.definition)
    if not numbers:
        return Verification()
    results = analyse(comparison)
    matches = _matches(results, numbers)
    unequal = [match for match in matches if not match.within(match.half)]
    bounds: dict[_Match, float] = {}
    for name, measurand in results.measurands.items():
        own = [match for match in unequal if match.printed.subject.measurand == name and _can_move(match)]
        gaps = [Gap(m.printed.subject, m.printed.quantity, m.result.value, 1 if m.excess > 0 else -1) for m in own]
        bounds |= {m: m.half + reach for m, reach in zip(own, reaches(comparison, measurand, gaps), strict=True)}
    return Verification(tuple(_finding(match, bounds.get(match, match.half)) for match in matches), results.simulated)


def _can_move(match: _Match) -> bool:
    """A number that was copied into the inputs cannot be excused by its own rounding."""
    return math.isfinite(match.result.value) and not match.result.given


def _matches(results: Results, numbers: Sequence[Printed]) -> list[_Match]:
    quantities = {name: Quantities(results.comparison, item) for name, item in results.measurands.items()}
    matches: list[_Match] = []
    problems: dict[tuple[str, str], Problem] = {}
    for printed in numbers:
        name = printed.subject.measurand
        try:
            result = quantities[name].get(printed.subject, printed.quantity)
            unit = "" if is_pure(printed.quantity) else results.measurands[name].measurand.unit
            matches.append(_Match(printed, result, conversion(printed.unit, unit)))
        except CellError as error:
            row = replace(printed.place, column=None) if printed.place.column == "printed" else printed.place
            problems.setdefault((printed.place.file, error.message), error.problem(row))
    raise_if_any(problems.values())
    return matches


def _finding(match: _Match, bound: float) -> Finding:
    equal, declared = match.within(match.half), bool(match.printed.misprint)
    if not match.within(bound):
        verdict = Verdict.MISPRINT if declared else Verdict.DIFFERENT
    elif declared:
        verdict = Verdict.STALE
    elif equal:
        verdict = Verdict.GIVEN if match.result.given else Verdict.EQUAL
    else:
        verdict = Verdict.ROUNDING
    return Finding(
        printed=match.printed,
        verdict=verdict,
        exact=EXACT.divide(match.result.value, match.scale),
        bound=None if equal else bound / float(match.scale),
    )
