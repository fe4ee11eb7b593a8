"""The scheme `circulation`: standards travel from laboratory to laboratory, and return to the pilot at intervals."""

from reportgen.intake.records import Column
from reportgen.schemes.records import Reduction, Scheme

COLUMNS = (
    Column("lab", "text", required=True),
    Column("standard", "text", required=True),
    Column("loop", "text"),
    Column("date", "date", required=True),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty", required=True),
    Column("pilot_value", "number"),
    Column("u_pilot", "uncertainty"),
)

SCHEME = Scheme(columns=COLUMNS, reduce=lambda *_: Reduction(results=()), simulate=lambda *_: {})
