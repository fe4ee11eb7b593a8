"""Which series a laboratory has to report, as far as the definition tells."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Period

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


def expected_series(definition: Definition, measurand: Measurand, lab: str) -> list[Series]:
    """Those that `lab` measures, in the order of measurement."""
    return list(_SERIES.get(definition.scheme, _visits)(definition, measurand, lab))


def _single(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    if lab in definition.labs_of(measurand):
        yield Series(lab=lab)


def _visits(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
    """One series for each standard, each time that the timetable brings it."""
    if lab != definition.pilot and lab not in definition.labs_of(measurand):
        return
    visits = [item for item in definition.schedule if item.lab == lab and item.phase in MEASURING]
    for number, period in enumerate(visits or [None], 1):
        for standard in [item.id for item in definition.standards_of(measurand)] or [""]:
            tag = f"{standard} visit {number}" if len(visits) > 1 else standard
            yield Series(lab=lab, tag=tag, standard=standard, period=period)


def _star(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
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


_SERIES: dict[str, Callable[[Definition, Measurand, str], Iterator[Series]]] = {"results": _single, "star": _star}
