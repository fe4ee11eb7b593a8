"""What the stages ask of the scheme `star`."""

from collections.abc import Iterator

from reportgen.checks import missing, slips
from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Period
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.relative import mean_sizes
from reportgen.evaluation.scheme import Scheme
from reportgen.exhibits.forms.series import Series
from reportgen.schemes.star.checks import independent_type_b, runs, steps_in_transport
from reportgen.schemes.star.exhibits import StarReport, diagram, differences
from reportgen.schemes.star.reduction import Star, reduce
from reportgen.schemes.star.series import COLUMNS
from reportgen.schemes.star.simulation import simulate


def _other_type_b(measurand: Measurand) -> Measurand:
    return measurand.model_copy(update={"type_b": "shared" if measurand.type_b == "independent" else "independent"})


def _sizes(comparison: Comparison, measurand: Measurand) -> list[float]:
    return mean_sizes(
        comparison.series[measurand.id],
        lambda row: (row.text("lab"), row.text("standard")),
        lambda row: row.value("value") if row.text("phase").casefold() == "pilot" else None,
    )


def _converted_by_pilot(results: MeasurandResults) -> set[str]:
    detail, convert = results.detail, results.measurand.convert
    if not (convert and isinstance(detail, Star)):
        return set()
    return {item.lab for item in detail.standards if item.shift is not None and item.name not in convert.shifts}


def _expected_series(definition: Definition, measurand: Measurand, lab: str) -> Iterator[Series]:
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


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    sizes=_sizes,
    variant=_other_type_b,
    errata={"star-dof": lambda results: set(results.results), "star-conversion": _converted_by_pilot},
    diagram=diagram,
    report=StarReport,
    differences=differences,
    transfer_note="In a star, a transfer uncertainty includes those of the pilot’s series and of any conversion.",
    expected_series=_expected_series,
    own_standards=True,
    checks={missing.too_few_readings: independent_type_b, slips.slips: steps_in_transport},
    runs=runs,
    pilot_shown_by="differences",
    withheld_detail=Star((), ()),
)
