"""The scheme `bilateral`: the pilot and one participant measure the same standards."""

from reportgen.intake.records import Column
from reportgen.schemes.bilateral.reduction import reduce
from reportgen.schemes.bilateral.simulation import simulate
from reportgen.schemes.records import Scheme

COLUMNS = (
    Column("lab", "text", required=True),
    Column("standard", "text", required=True),
    Column("date", "date", required=True),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("u", "uncertainty"),
    Column("u_correction", "uncertainty"),
)

SCHEME = Scheme(columns=COLUMNS, reduce=reduce, simulate=simulate)
