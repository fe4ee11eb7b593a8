"""The scheme `circulation`: standards travel from laboratory to laboratory, and return to the pilot at intervals."""

from reportgen.intake.records import Column
from reportgen.schemes.circulation.reduction import reduce
from reportgen.schemes.circulation.simulation import simulate
from reportgen.schemes.records import Scheme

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

SCHEME = Scheme(columns=COLUMNS, reduce=reduce, simulate=simulate)
