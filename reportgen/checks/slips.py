"""Likely slips of unit or sign: a value that is far off, and that one change of prefix or sign would put right."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import median

from reportgen.checks.series import Examined, Series
from reportgen.errors import Problem
from reportgen.evaluation.origins import whole_turn
from reportgen.intake.records import Row

_FACTORS = {10**3: "1000", 10**6: "10⁶", 10**9: "10⁹", 10**12: "10¹²"}
# In standard deviations: how far off a value must be, and how near the change must bring it.
_FAR, _NEAR = 5, 3
# A ratio that no difference in skill explains.
_ENORMOUS = 300
# Turns a median absolute deviation into a standard deviation.
_MAD = 1.4826
_MEND = "The laboratory should check its units and signs."


@dataclass(frozen=True)
class _Expected:
    """What comparable data show: their centre, their scatter and their typical stated uncertainty."""

    value: Decimal
    scatter: float
    u: float


def slips(examined: Examined) -> Iterator[Problem]:
    """A result against the others; a series against the pilot's of the same standard; a reading against its series."""
    pilot = examined.definition.pilot
    for every in examined.series.values():
        if not any(series.standard for series in every):
            yield from _among_results([s for s in every if "value" in s.rows[0] and s.u and not s.rows[0].limit])
            continue
        pilots = {(s.owner, s.standard): s for s in every if s.lab == pilot and s.phase in ("", "pilot")}
        for series in every:
            own = _expected(series.values, series.u)
            if (other := pilots.get((series.owner, series.standard), series)) is not series:
                slip = _slip(own.value, series, _expected(other.values, other.u), "the pilot’s series")
                yield from _problem(series, slip)
            for row, value in zip(series.rows, series.values, strict=True) if len(series.rows) > 3 else ():
                if slip := _slip(value, series, own, "the rest of its series") or _odd_uncertainty(row, series):
                    yield Problem(row.place, f"There may be a slip in this reading: {slip}.", _MEND, series.lab)


def _odd_uncertainty(row: Row, series: Series) -> str:
    """Each part on its own, since a larger one would hide a slip in the other."""
    for key in ("u_a", "u_b", "u"):
        stated = [other.value(key) for other in series.rows if other.value(key, 0.0)]
        ratio = row.value(key) / median(stated) if row.value(key, 0.0) and len(stated) > 3 else 1.0
        if not 1 / _ENORMOUS < ratio < _ENORMOUS:
            return _odd(ratio, "the rest of its series")
    return ""


def _among_results(every: Sequence[Series]) -> Iterator[Problem]:
    """Medians are hardly moved by the slip itself. Two results cannot show which of them is wrong."""
    if every and every[0].measurand.own_references:
        for series in (series for series in every if "u_reference" in series.rows[0]):
            expected = _Expected(
                series.rows[0].number("reference").exact, series.rows[0].value("u_reference"), series.u
            )
            yield from _problem(series, _slip(series.values[0], series, expected, "its reference value"))
    elif len(every) > 2:
        expected = _expected([series.values[0] for series in every], median(series.u for series in every))
        for series in every:
            slip = _slip(series.values[0], series, expected, "the other results")
            yield from _problem(series, slip)


def _problem(series: Series, slip: str) -> Iterator[Problem]:
    if slip:
        yield Problem(series.rows[0].place, f"There may be a slip in {series.name}: {slip}.", _MEND, series.lab)


def _expected(values: Sequence[Decimal], u: float) -> _Expected:
    centre = median(values)
    return _Expected(centre, _MAD * median(abs(float(value - centre)) for value in values), u)


def _slip(value: Decimal, series: Series, expected: _Expected, others: str) -> str:
    """What seems to have happened to a value of the series, or ""."""
    u = series.u
    ratio = u / expected.u if u and expected.u else 1.0
    odd_u = not 1 / _ENORMOUS < ratio < _ENORMOUS
    sigma = math.hypot(max(expected.scatter, expected.u), expected.u if odd_u else u)
    distance = abs(float(value - expected.value))
    if sigma and distance > _FAR * sigma and abs(distance - float(whole_turn(series.measurand) or 0)) > _FAR * sigma:
        size = abs(float(expected.value))
        # About zero, every outlier would be put right by dividing it.
        telling = size > _FAR * sigma
        if telling and abs(value + expected.value) < _NEAR * sigma:
            return f"with the opposite sign it would agree with {others}"
        for factor, words in _FACTORS.items() if telling or distance > _ENORMOUS * sigma else ():
            for change, changed in (("divided", value / factor), ("multiplied", value * factor)):
                if abs(changed - expected.value) < max(_NEAR * sigma, size / 10):
                    return f"{change} by {words} it would agree with {others}"
    return _odd(ratio, others) if odd_u else ""


def _odd(ratio: float, others: str) -> str:
    words = f"{_round(max(ratio, 1 / ratio))} times {'larger' if ratio > 1 else 'smaller'}"
    return f"its uncertainty is some {words} than that of {others}"


def _round(ratio: float) -> str:
    return f"{float(f'{ratio:.0e}'):,.0f}".replace(",", "\u202f" if ratio >= 9500 else "")
