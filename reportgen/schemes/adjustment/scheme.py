"""What the stages ask of the scheme `adjustment`."""

from reportgen.evaluation.scheme import Scheme
from reportgen.intake.records import Column
from reportgen.schemes.adjustment.exhibits import (
    AdjustmentReport,
    blind_values,
    data_table,
    differences,
    references_table,
)
from reportgen.schemes.adjustment.reduction import reduce, sizes
from reportgen.schemes.adjustment.routes import diagram, expected_series, simulate

COLUMNS = (
    Column("lab", "text", required=True),
    Column("standard", "text", required=True),
    Column("date", "date"),
    Column("value", "number", required=True),
    Column("u_a", "uncertainty"),
    Column("u_b", "uncertainty"),
    Column("u", "uncertainty", required=True),
    Column("dof", "dof"),
    Column("use", "text"),
)

SCHEME = Scheme(
    columns=COLUMNS,
    reduce=reduce,
    simulate=simulate,
    sizes=sizes,
    needs_pilot=False,
    diagram=diagram,
    report=AdjustmentReport,
    data_table=data_table,
    differences=differences,
    blind_values=blind_values,
    references_table=references_table,
    symbol="x",
    transfer_note="In an adjustment, a transfer uncertainty includes that of the differences between the standards.",
    expected_series=expected_series,
    instruction="Each record has one row for each time that you had a standard: the mean of that visit. Type A is what "
    "would differ if you measured it again, and type B what is the same in all your rows.",
)
