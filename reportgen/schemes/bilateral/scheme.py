"""What the stages ask of the scheme `bilateral`."""

from collections.abc import Iterator

from reportgen.checks.series import Run
from reportgen.evaluation.records import MeasurandResults
from reportgen.evaluation.scheme import Scheme
from reportgen.intake.records import Column
from reportgen.schemes.bilateral.exhibits import diagram, report
from reportgen.schemes.bilateral.records import Bilateral
from reportgen.schemes.bilateral.reduction import reduce
from reportgen.schemes.bilateral.simulation import simulate
from reportgen.schemes.shared.timetable import series_of_visits

COLUMNS = (
    Column("lab", "text", required=True),
    Column("standard", "text", required=True),
    Column("date", "date", required=True),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("u", "uncertainty"),
    Column("u_correction", "uncertainty", like="value"),
)


def _runs(results: MeasurandResults, pilot: str) -> Iterator[Run]:
    if isinstance(detail := results.detail, Bilateral):
        for item in detail.standards:
            for lab, side in ((detail.participant, item.participant), (pilot, item.pilot)):
                yield Run(lab, side.readings.rows, side.readings.values)


SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    uses_budgets=True,
    supplied=("value", "u_a", "pilot_value", "pilot_u_a", "u_correction", "u_equipment"),
    diagram=diagram,
    report=report,
    expected_series=series_of_visits,
    budget_instruction="The budget is that of your equipment. Leave out the noise of the standards: "
    "the readings give it.",
    runs=_runs,
    pilot_shown_by="role",
)
