"""What the stages ask of the scheme `star`."""

from reportgen.checks import missing, slips
from reportgen.definition.measurand import Measurand
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import Scheme
from reportgen.schemes.star.checks import independent_type_b, runs, steps_in_transport
from reportgen.schemes.star.exhibits import StarReport, diagram
from reportgen.schemes.star.forms import expected_series
from reportgen.schemes.star.reduction import Star, reduce
from reportgen.schemes.star.series import COLUMNS
from reportgen.schemes.star.simulation import simulate


def _other_type_b(measurand: Measurand) -> Measurand:
    return measurand.model_copy(update={"type_b": "shared" if measurand.type_b == "independent" else "independent"})


def _converted_by_pilot(results: MeasurandResults) -> set[str]:
    detail, convert = results.detail, results.measurand.convert
    if not (convert and isinstance(detail, Star)):
        return set()
    return {item.lab for item in detail.standards if item.shift is not None and item.name not in convert.shifts}


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    variant=_other_type_b,
    errata={"star-dof": lambda results: set(results.results), "star-conversion": _converted_by_pilot},
    diagram=diagram,
    report=StarReport,
    expected_series=expected_series,
    own_standards=True,
    checks={missing.too_few_readings: independent_type_b, slips.slips: steps_in_transport},
    runs=runs,
    pilot_shown_by="differences",
    withheld_detail=Star((), ()),
)
