"""The series that each laboratory of a star has to report."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Period
from reportgen.exhibits.forms.series import Series


def expected_series(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    periods: dict[str, Period] = {item.phase: item for item in definition.schedule}
    labs = definition.labs_of(measurand)
    own = [lab] if lab in labs else []
    for phase, owners in (("initial", own), ("pilot", labs if lab == definition.pilot else ()), ("return", own)):
        period = next((item for item in definition.schedule if (item.phase, item.lab) == (phase, lab)), None)
        for owner in owners:
            for number, standard in enumerate(_owned(definition, measurand, owner), 1):
                tag = f"{owner if phase == 'pilot' else phase} {standard or f'#{number}'}"
                yield Series(lab=owner, tag=tag, standard=standard, phase=phase, period=period or periods.get(phase))


def _owned(definition: Definition, measurand: Measurand, lab: str) -> list[str]:
    """Its declared standards, or else a blank for each that it may send. A converted measurand shares its target's."""
    targets = [item for item in definition.measurands if item.convert and item.convert.source == measurand.id]
    for item in (measurand, *targets):
        if declared := [standard.id for standard in definition.standards_of(item) if standard.owner == lab]:
            return declared
    count = next((item.standards_each for item in (measurand, *targets) if item.standards_each), None)
    return [""] * (min(count.max or count.min, max(count.min, 10)) if count else 2)
