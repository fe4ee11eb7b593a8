"""The workbook in which participants can check the calculation, and try an exclusion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial

from reportgen.building.contents.records import CONFIDENTIAL, Attachment, Job
from reportgen.building.records import File
from reportgen.checksums import digest
from reportgen.exhibits.calculation.sheet import Sheet
from reportgen.exhibits.calculation.workbook import calculation_sheets
from reportgen.intake.records import SIMULATED
from reportgen.writers.workbook.names import sheet_names


def calculation(job: Job) -> Iterator[Attachment]:
    if not any(item.evaluation for item in job.results.measurands.values()):
        return
    marks = " · ".join((CONFIDENTIAL, *[SIMULATED] * job.results.simulated))
    sheets = calculation_sheets(job.results, marks, sheet_names, anonymous=job.request.anonymous)
    make = partial(_written, job.definition.code, marks, sheets)
    file = File(digest([sheet.key for sheet in sheets]), make, slow=True)
    yield Attachment("calculation.xlsx", "The calculation, as formulas (confidential)", file)


def _written(title: str, marks: str, sheets: Sequence[Sheet]) -> bytes:
    from reportgen.writers.calculation import calculation_workbook

    return calculation_workbook(title, marks, sheets)
