"""What the stages ask of the scheme `circulation`."""

from reportgen.checks import conventions
from reportgen.definition.measurand import Measurand
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.relative import mean_sizes
from reportgen.evaluation.scheme import Scheme
from reportgen.intake.records import Column, Row
from reportgen.schemes.circulation.checks import neglected_correlation, runs
from reportgen.schemes.circulation.diagram import diagram
from reportgen.schemes.circulation.exhibits import CirculationReport, differences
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
    Column("pilot_value", "number", like="value", pilots=True),
    Column("u_pilot", "uncertainty", like="value", pilots=True),
)


def _sizes(comparison: Comparison, measurand: Measurand) -> list[float]:
    def pilots(row: Row) -> float | None:
        if "pilot_value" in row:
            return row.value("pilot_value")
        return row.value("value") if row.text("lab") == comparison.definition.pilot else None

    return mean_sizes(comparison.series[measurand.id], lambda row: row.text("standard"), pilots)


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    sizes=_sizes,
    correlates=lambda measurand: measurand.fit_correlation == "included",
    supplied=("value", "u_a", "u_b", "pilot_value", "u_pilot", "u_correction"),
    diagram=diagram,
    report=CirculationReport,
    differences=differences,
    transfer_note="In a circulation, a transfer uncertainty includes those of the drift model and the corrections.",
    expected_series=series_of_visits,
    checks={conventions.two_terms: neglected_correlation},
    runs=runs,
    step_advice="A real step belongs under the measurand’s 'drift'.",
    pilot_shown_by="zero",
)
