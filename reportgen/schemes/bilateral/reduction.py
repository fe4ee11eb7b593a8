"""From two laboratories' values of each standard to the participant's difference from the pilot."""

from __future__ import annotations

import datetime
import math
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from reportgen.analysis.bilateral import combine
from reportgen.analysis.error_model import error
from reportgen.analysis.fits import fit_line
from reportgen.analysis.records import AnalysisError, Array, Given
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError, Problem, collecting, raise_if_any
from reportgen.evaluation.budgets import recompute
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.reduction import LabResult, Reduction
from reportgen.intake.records import Row
from reportgen.schemes.bilateral.records import Bilateral, Equipment, Side, Standard
from reportgen.schemes.shared import corrections
from reportgen.schemes.shared.corrections import Readings


def reduce(comparison: Comparison, measurand: Measurand) -> Reduction:
    raise_if_any([*_unsuitable(comparison, measurand), *corrections.problems(comparison, measurand)])
    definition, rows = comparison.definition, comparison.series[measurand.id]
    pilot = definition.pilot
    (participant,) = (lab.id for lab in definition.participants if lab.id != pilot)
    declared = corrections.with_references(definition, measurand)
    standards, incomplete, problems, warnings = [], [], list[Problem](), []
    for name in corrections.standard_names(comparison, measurand):
        both = [[r for r in rows if (r.text("lab"), r.text("standard")) == (lab, name)] for lab in (participant, pilot)]
        if all(both):
            with collecting(problems):
                own, pilots = (corrections.corrected(part, declared) for part in both)
                standards.append(_standard(name, own, pilots, float(measurand.flicker_floor or 0)))
        elif any(both):
            incomplete.append(name)
            absent = pilot if both[0] else participant
            message = f"{name} is not evaluated for {measurand.id}: {absent} has no value for it."
            warnings.append(Problem((both[0] or both[1])[0].place, message, "Add it when it comes.", absent))
    equipment = {}
    for lab in (participant, pilot) if standards else ():
        with collecting(problems):
            equipment[lab] = _equipment(comparison, measurand, lab)
    raise_if_any(problems)
    if not standards:
        return Reduction(
            results=(),
            given=Given(lab=pilot),
            unfinished=tuple(dict.fromkeys(row.text("lab") for row in rows)),
            warnings=tuple(warnings),
        )
    detail = Bilateral(
        participant=participant,
        pilot=pilot,
        standards=tuple(standards),
        incomplete=tuple(incomplete),
        equipment=equipment,
        difference=combine(
            [item.compared for item in standards], equipment[participant].error - equipment[pilot].error
        ),
        date=datetime.date.fromordinal(math.floor(fmean(item.time for item in standards) + 0.5)),
    )
    warnings += _doubts(comparison, measurand, standards)
    return Reduction(results=_results(detail), given=Given(lab=pilot), detail=detail, warnings=tuple(warnings))


def _standard(name: str, own: Readings, pilots: Readings, floor: float) -> Standard:
    time = float(own.times.mean())
    effects = _weights(own, time) @ own.effects - _weights(pilots, time) @ pilots.effects
    stated = [_mean_of(side.rows, "u_correction") for side in (own, pilots)]
    return Standard(
        name=name,
        time=time,
        participant=_side(own, time, floor),
        pilot=_side(pilots, time, floor),
        correction=error("corrections", math.hypot(*effects, *stated)),
    )


def _side(readings: Readings, time: float, floor: float) -> Side:
    """One row is a supplied value; more are fitted with a line."""
    first, line = readings.rows[0], None
    lab, name = first.text("lab"), first.text("standard")
    if len(readings.rows) == 1:
        measured = error("type A", first.value("u_a", 0.0)).at(float(readings.values[0]))
    else:
        try:
            line = fit_line(readings.times.tolist(), readings.values.tolist())
        except AnalysisError as refusal:
            mend = f"{refusal} Or give one row, with the value on the reference date and its u_a."
            raise InputError(Problem(first.place, f"{lab} has too few readings of {name}.", mend, lab)) from None
        measured = line.predict(time, "type A")
    if max(measured.u, floor) <= 1e-14 * abs(measured.value):
        mend = "Give one row with its u_a, or declare the measurand's 'flicker_floor'."
        raise InputError(Problem(first.place, f"{lab}'s value of {name} has no type A uncertainty.", mend, lab))
    return Side(
        readings=readings,
        line=line,
        measured=measured if measured.u > floor else error("type A", floor).at(measured.value),
    )


def _weights(readings: Readings, time: float) -> Array:
    """How much each reading counts in the line's value at a date."""
    centred = readings.times - readings.times.mean()
    spread = float(centred @ centred) or math.inf
    return np.asarray(1 / len(centred) + centred * (time - readings.times.mean()) / spread)


def _mean_of(rows: Sequence[Row], column: str) -> float:
    return fmean([row.value(column) for row in rows if column in row] or [0.0])


def _equipment(comparison: Comparison, measurand: Measurand, lab: str) -> Equipment:
    budgets = [item for item in comparison.budgets.get(measurand.id, ()) if item.lab == lab]
    if len(budgets) > 1:
        message = f"{lab} has two budgets for {measurand.id} (the first in {budgets[0].place})."
        raise InputError(Problem(budgets[1].place, message, "Keep one.", lab))
    if budgets and (budget := recompute(budgets[0])).u:
        return Equipment(error("equipment", budget.u, budget.dof), from_budget=True)
    rows = [row for row in comparison.series[measurand.id] if row.text("lab") == lab]
    if not (u := _mean_of(rows, "u_b")):
        message = f"{lab} gives no uncertainty of its equipment for {measurand.id}."
        raise InputError(Problem(rows[0].place, message, "Add its budget, or fill in the column u_b.", lab))
    return Equipment(error("equipment", u), from_budget=False)


def _results(detail: Bilateral) -> tuple[LabResult, LabResult]:
    """The pilot's result is zero with its equipment's uncertainty; the participant's bears the rest."""
    own, pilots = detail.equipment[detail.participant].error, detail.equipment[detail.pilot].error
    own_rows = [row for item in detail.standards for row in item.participant.readings.rows]
    pilots_rows = [row for item in detail.standards for row in item.pilot.readings.rows]
    difference = own + detail.difference.mean.anew("transfer")
    return (
        LabResult.of(detail.pilot, pilots, pilots_rows, own=["equipment"], date=detail.date),
        LabResult.of(detail.participant, difference, own_rows, own=["equipment"], date=detail.date),
    )


def _unsuitable(comparison: Comparison, measurand: Measurand) -> Iterator[Problem]:
    """What a definition cannot ask of this scheme."""
    if (count := len(comparison.definition.participants)) != 2:
        message = f"A bilateral comparison has two participants, the pilot and one other; this has {count}."
        yield Problem(comparison.source.place("participants"), message, "List two, or use 'scheme: circulation'.")
    reference = measurand.reference
    if reference.method not in ("weighted-mean", "given") or reference.value is not None or reference.exclude:
        message = "In a bilateral comparison the pilot is the reference, so there is nothing to choose or exclude."
        yield Problem(
            comparison.place(measurand, "reference"), message, "Remove 'reference', or the option that asks for it."
        )
    for key in ("relative", "use"):
        if getattr(measurand, key):
            message = f"'{key}' has no meaning in a bilateral comparison, whose one result is a difference."
            yield Problem(comparison.place(measurand, key), message, "Remove it, or use 'scheme: adjustment'.")
    for index, item in enumerate(measurand.coefficients):
        if item.standard is None and len(corrections.standard_names(comparison, measurand)) > 1:
            message = "A bilateral comparison takes the corrections of its standards as uncorrelated."
            mend = "Give each standard its own coefficient, with 'standard'."
            yield Problem(comparison.place(measurand, "coefficients", index), message, mend)


def _doubts(comparison: Comparison, measurand: Measurand, standards: Sequence[Standard]) -> Iterator[Problem]:
    for item in standards:
        row = item.pilot.readings.rows[0]
        if item.pilot.line is None and abs(row.date().toordinal() - item.time) > 1:
            message = f"The pilot's one value of {item.name} is not for the participant's mean date; drift is ignored."
            yield Problem(row.place, message, "Give its value on that date, or its readings.", row.text("lab"))
    for budget in comparison.budgets.get(measurand.id, ()):
        for line in budget.lines:
            if line.type == "A":
                message = f"'{line.quantity}' counts as equipment uncertainty, besides each standard's own type A."
                yield Problem(line.place, message, "Leave it out if it is the noise of the standards.", budget.lab)
