"""What the stages ask of the scheme `circulation`."""

from reportgen.checks import conventions
from reportgen.evaluation.scheme import Scheme
from reportgen.intake.records import Column
from reportgen.schemes.circulation.checks import neglected_correlation, runs
from reportgen.schemes.circulation.diagram import diagram
from reportgen.schemes.circulation.exhibits import CirculationReport
from reportgen.schemes.circulation.reduction import reduce
from reportgen.schemes.circulation.simulation import simulate
from reportgen.schemes.shared.timetable import series_of_visits

COLUMNS = (
    Column("lab", "text", required=True),
    Column("standard", "text", required=True),
    Column("loop", "text"),
    Column("date", "date", required=True),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty", required=True),
    Column("u", "uncertainty"),
    Column("pilot_value", "number"),
    Column("u_pilot", "uncertainty"),
)


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    correlates=lambda measurand: measurand.fit_correlation == "included",
    supplied=("value", "u_a", "u_b", "pilot_value", "u_pilot", "u_correction"),
    diagram=diagram,
    report=CirculationReport,
    expected_series=series_of_visits,
    checks={conventions.two_terms: neglected_correlation},
    runs=runs,
    step_advice="A real step belongs under the measurand’s 'drift'.",
    pilot_shown_by="zero",
)
