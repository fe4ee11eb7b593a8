"""From the three series of each standard to each laboratory's difference from the pilot."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from statistics import fmean

from reportgen.analysis.error_model import ZERO, Uncertain, error, inverse_variance_mean
from reportgen.analysis.star import TRANSPORT, Journey, compare
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.schemes.star.series import PHASES, Series, Sorted, sort_into_series, without_type_a_and_b
from reportgen.schemes.star.settings import Shift

_OWN, _PILOTS, _TYPE_B, _CONVERSION = "own series", "pilot’s series", "own type B", "conversion"


@dataclass(frozen=True, kw_only=True)
class Standard:
    """One standard with all three series. With a `shift`, its owner's two series are of the other measurand."""

    lab: str
    name: str
    series: Mapping[str, Series]
    journey: Journey
    shift: Uncertain | None = None


@dataclass(frozen=True)
class Incomplete:
    """A standard that cannot be evaluated yet, and the phases it lacks."""

    lab: str
    name: str
    missing: tuple[str, ...]


@dataclass(frozen=True)
class Star:
    standards: tuple[Standard, ...]
    incomplete: tuple[Incomplete, ...]


@dataclass(frozen=True)
class _Conversion:
    """What moves an owner's values to this measurand: a `declared` shift, or the pilot's series of the other one."""

    declared: Shift | None
    there: Series | None


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    own = sort_into_series(comparison.series[measurand.id])
    converted = _converted(comparison, measurand, own)
    pilot, order = comparison.definition.pilot, [lab.id for lab in comparison.definition.participants]
    standards, incomplete, warnings, reported = [], [], [], set[str]()
    for lab, name in sorted(own | converted, key=lambda key: (order.index(key[0]), key[1])):
        series, conversion = converted.get((lab, name)) or (own[lab, name], None)
        reported |= {pilot if phase == "pilot" else lab for phase in series}
        if missing := tuple(phase for phase in PHASES if phase not in series):
            incomplete.append(Incomplete(lab, name, missing))
            message = f"{name} is not evaluated for {measurand.id}: it has no {' or '.join(missing)} series."
            warnings.append(Problem(next(iter(series.values())).rows[0].place, message, "Add it when it comes.", lab))
        else:
            journey, shift = _journey(series, measurand, conversion, travelled=lab != pilot)
            standards.append(Standard(lab=lab, name=name, series=series, journey=journey, shift=shift))
            warnings += _lone_values(standards[-1], measurand)
    by_lab = {lab: [item for item in standards if item.lab == lab] for lab in order}
    owners = {lab for lab, _ in own | converted} | {
        item.owner for item in comparison.definition.standards_of(measurand)
    }
    return Reduction(
        results=tuple(_result(items, measurand) for items in by_lab.values() if items),
        detail=Star(tuple(standards), tuple(incomplete)),
        unfinished=tuple(lab for lab in order if lab in reported and not by_lab[lab]),
        pilot_serves=pilot in reported and pilot not in owners,
        warnings=tuple(warnings),
    )


def _lone_values(standard: Standard, measurand: Measurand) -> Iterator[Problem]:
    """Beside series of readings, a single value is more likely the first of a series than the whole."""
    lone = {phase: series for phase, series in standard.series.items() if series.line is None}
    for phase, series in lone.items() if len(lone) < len(PHASES) else ():
        message = f"The {phase} series of {standard.name} for {measurand.id} is one value, so its drift is ignored."
        yield Problem(series.rows[0].place, message, "Add its other readings, if there are any.", standard.lab)


def _journey(
    series: Mapping[str, Series], measurand: Measurand, conversion: _Conversion | None, *, travelled: bool
) -> tuple[Journey, Uncertain | None]:
    """With the shift that converts it. Under `independent`, type B is part of each series' own error."""
    column = "u"
    if measurand.type_b == "shared":
        column = "u_a"
        rows = [row for item in series.values() for row in item.rows]
        raise_if_any(without_type_a_and_b(rows))
    here, time, shift = series["pilot"], series["pilot"].time, None
    others = [*series.values(), conversion.there if conversion else None]
    if math.isnan(time) and any(item and item.line for item in others):
        raise InputError(Problem(here.rows[0].place.at("date"), "The cell is empty.", "Give the date."))
    initial, returned = (series[phase].at(time, column, _OWN) for phase in ("initial", "return"))
    pilot = here.at(time, column, _PILOTS)
    if conversion and conversion.declared:
        shift = error(_CONVERSION, float(conversion.declared.u)).at(float(conversion.declared.value))
    elif conversion and (there := conversion.there):
        # The pilot's type B cancels between its two lines. Its line here then cancels in the difference.
        noise = "u_a" if all("u_a" in row for row in here.rows + there.rows) else "u"
        line = here.at(time, noise, _PILOTS)
        shift = line - there.at(time, noise, _CONVERSION)
        pilot = line + error(_PILOTS, math.sqrt(max(here.mean(column) ** 2 - here.mean(noise) ** 2, 0.0)))
    return compare(time, initial, pilot, returned, travelled=travelled, shift=shift or ZERO), shift


def _result(standards: list[Standard], measurand: Measurand) -> LabResult:
    """The weighted mean over a laboratory's standards; under `shared`, with its own type B added once."""
    mean, noise = inverse_variance_mean([item.journey.difference for item in standards]), 0.0
    if measurand.type_b == "shared":
        own_rows = [row for item in standards for phase in ("initial", "return") for row in item.series[phase].rows]
        mean, noise = mean + error(_TYPE_B, fmean(row.value("u_b") for row in own_rows)), mean.only(_OWN).u
    rows = (row for item in standards for phase in PHASES for row in item.series[phase].rows)
    return LabResult.of(standards[0].lab, mean, rows, own=(_OWN, _TYPE_B), noise=noise, transfer=TRANSPORT)


def _converted(
    comparison: Comparison, measurand: Measurand, own: Sorted
) -> dict[tuple[str, str], tuple[dict[str, Series], _Conversion]]:
    """The standards of laboratories that measured only the other measurand, with the pilot's series of this one."""
    if measurand.convert is None:
        return {}
    source = comparison.definition.measurand(measurand.convert.source)
    if source.unit != measurand.unit or source.id == measurand.id:
        place = comparison.place(measurand, "convert")
        raise InputError(Problem(place, f"'{source.id}' cannot be converted.", "Name another with the same unit."))
    other = sort_into_series(comparison.series[source.id])
    raise_if_any(_stray_shifts(comparison, measurand, other))
    measured_here = {lab for (lab, _), series in own.items() if set(series) != {"pilot"}}
    found = {}
    for (lab, name), there in other.items():
        owners = {phase: series for phase, series in there.items() if phase != "pilot"}
        if owners and lab not in measured_here and lab in comparison.definition.labs_of(measurand):
            conversion = _Conversion(measurand.convert.shifts.get(name), there.get("pilot"))
            pilots = own.get((lab, name), {}) if conversion.declared or conversion.there else {}
            found[lab, name] = (owners | pilots, conversion)
    return found


def _stray_shifts(comparison: Comparison, measurand: Measurand, other: Sorted) -> Iterator[Problem]:
    known = {name for _, name in other} | {standard.id for standard in comparison.definition.standards}
    for name in measurand.convert.shifts if measurand.convert and other else ():
        if name not in known:
            place = comparison.place(measurand, "convert", "shifts", name)
            yield Problem(place, f"No series has a standard '{name}'.", f"Use one of: {', '.join(sorted(known))}.")
