"""From the three series of each standard to each laboratory's difference from the pilot."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from statistics import fmean

from reportgen.analysis.records import Term
from reportgen.analysis.star import Journey, Value, compare, weighted_mean
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.record import record
from reportgen.schemes.records import Comparison, LabResult, Reduction
from reportgen.schemes.star.series import PHASES, Series, Sorted, sort_into_series, without_type_a_and_b


@record(kw_only=True)
class Standard:
    """One standard with all three series. With a `shift`, its owner's two series are of the other measurand."""

    lab: str
    name: str
    series: Mapping[str, Series]
    journey: Journey
    shift: Value | None = None


@record
class Incomplete:
    """A standard that cannot be evaluated yet, and the phases it lacks."""

    lab: str
    name: str
    missing: tuple[str, ...]


@record
class Star:
    standards: tuple[Standard, ...]
    incomplete: tuple[Incomplete, ...]


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    own = sort_into_series(comparison.series[measurand.id])
    converted = _converted(comparison, measurand, own)
    order = [lab.id for lab in comparison.definition.participants]
    standards, incomplete, warnings = [], [], []
    for lab, name in sorted(own | converted, key=lambda key: (order.index(key[0]), key[1])):
        series, shift = converted.get((lab, name)) or (own[lab, name], None)
        if missing := tuple(phase for phase in PHASES if phase not in series):
            incomplete.append(Incomplete(lab, name, missing))
            message = f"{name} is not evaluated for {measurand.id}: it has no {' or '.join(missing)} series."
            warnings.append(Problem(next(iter(series.values())).rows[0].place, message, "Add it when it comes.", lab))
        else:
            journey = _journey(series, measurand, travelled=lab != comparison.definition.pilot, shift=shift)
            standards.append(Standard(lab=lab, name=name, series=series, journey=journey, shift=shift))
    by_lab = {lab: [item for item in standards if item.lab == lab] for lab in order}
    return Reduction(
        results=tuple(_result(items, measurand) for items in by_lab.values() if items),
        detail=Star(tuple(standards), tuple(incomplete)),
        warnings=tuple(warnings),
    )


def _journey(series: Mapping[str, Series], measurand: Measurand, *, travelled: bool, shift: Value | None) -> Journey:
    column = "u"
    if measurand.type_b == "shared":
        column = "u_a"
        rows = [row for item in series.values() for row in item.rows]
        raise_if_any(without_type_a_and_b(rows, "'type_b: shared' needs both."))
    time = series["pilot"].line.mean_time
    initial, pilot, returned = (series[phase].at(time, column) for phase in PHASES)
    return compare(time, initial, pilot, returned, travelled=travelled, shift=shift or Value(0.0, 0.0))


def _result(standards: list[Standard], measurand: Measurand) -> LabResult:
    """The weighted mean over a laboratory's standards; under `shared`, with its own type B added once."""
    mean = weighted_mean([item.journey.difference for item in standards])
    weighted = [((mean.u / item.journey.difference.u) ** 4, item) for item in standards]
    transport = sum(square * item.journey.u_transport**2 for square, item in weighted)
    pilot = sum(square * item.journey.pilot.u**2 for square, item in weighted)
    shift = sum(square * item.shift.u**2 for square, item in weighted if item.shift)
    own_rows = [row for item in standards for phase in ("initial", "return") for row in item.series[phase].rows]
    type_b = fmean(row.value("u_b") for row in own_rows) if measurand.type_b == "shared" else 0.0
    terms = {
        "own series": mean.u**2 - transport - pilot - shift,
        "pilot’s series": pilot,
        "transport": transport,
        "conversion": shift,
        "own type B": type_b**2,
    }
    return LabResult(
        lab=standards[0].lab,
        value=mean.value,
        u=math.hypot(mean.u, type_b),
        rows=tuple(row for item in standards for phase in PHASES for row in item.series[phase].rows),
        terms=tuple(Term(name, variance) for name, variance in terms.items() if variance),
        transfer=math.sqrt(transport),
    )


def _converted(
    comparison: Comparison, measurand: Measurand, own: Sorted
) -> dict[tuple[str, str], tuple[dict[str, Series], Value | None]]:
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
    found: dict[tuple[str, str], tuple[dict[str, Series], Value | None]] = {}
    for (lab, name), there in other.items():
        owners = {phase: series for phase, series in there.items() if phase != "pilot"}
        if owners and lab not in measured_here and lab in comparison.definition.labs_of(measurand):
            pilots = own.get((lab, name), {})
            shift = _shift(measurand, name, pilots.get("pilot"), there.get("pilot"))
            found[lab, name] = (owners | pilots if shift else owners, shift)
    return found


def _shift(measurand: Measurand, standard: str, here: Series | None, there: Series | None) -> Value | None:
    """The declared shift, or the difference of the pilot's two lines, in which its type B cancels."""
    if measurand.convert and (declared := measurand.convert.shifts.get(standard)):
        return Value(float(declared.value), float(declared.u))
    if here is None or there is None:
        return None
    column = "u_a" if all("u_a" in row for row in here.rows + there.rows) else "u"
    to, start = (series.at(here.line.mean_time, column) for series in (here, there))
    return Value(to.value - start.value, math.hypot(to.u, start.u))


def _stray_shifts(comparison: Comparison, measurand: Measurand, other: Sorted) -> Iterator[Problem]:
    known = {name for _, name in other} | {standard.id for standard in comparison.definition.standards}
    for name in measurand.convert.shifts if measurand.convert and other else ():
        if name not in known:
            place = comparison.place(measurand, "convert", "shifts", name)
            yield Problem(place, f"No series has a standard '{name}'.", f"Use one of: {', '.join(sorted(known))}.")
