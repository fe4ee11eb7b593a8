"""What is too long for a report: single readings, and the data and pairs of a large comparison."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reportgen.building.contents import chosen
from reportgen.building.contents.records import CONFIDENTIAL, Attachment, Edition, Item, Job
from reportgen.building.records import File
from reportgen.checksums import digest
from reportgen.intake.records import SIMULATED
from reportgen.writers.table_sheets import tables_workbook

WORKBOOK = "supplement.xlsx"


def supplement(job: Job) -> Iterator[Item]:
    if not job.has_results:
        return
    report = job.report
    if document := _document(job):
        yield document
    data = [
        (f"Data {m.id}", m.whole_data_table) for m in report.measurands.values() if report.data_apart and m.subject.rows
    ]
    pairs = [(f"Pairs {n}", table) for n, table in enumerate(report.pairs_apart, 1)]
    if sheets := (*data, *pairs):
        content = (job.definition.code, (*_marks(job), *[SIMULATED] * report.simulated), sheets)
        label = " and ".join(["data"] * bool(data) + ["pairs"] * bool(pairs))
        workbook = File(digest(content), partial(tables_workbook, *content), slow=True)
        yield Attachment(WORKBOOK, f"Supplement: {label}", workbook)


def with_supplement(job: Job, edition: Edition) -> Edition:
    """The edition of a report, able to point to what its supplement holds."""
    report = job.report
    links = [link for m in report.detailed for link in m.links if link.pairs_apart]
    labels = [table.name for table in report.pairs_apart] + [f"pairs-{link.slug}" for link in links]
    labels += ["appendix-pairs"] * any(m.pairs_apart for m in report.detailed)
    return replace(edition, supplement=_document(job), elsewhere=dict.fromkeys(labels, ("the workbook", WORKBOOK)))


def _document(job: Job) -> Edition | None:
    if not job.report.data_apart:
        return None
    return Edition(
        name="supplement", kind="Supplement to the report", shows=(job.results,), marks=_marks(job), prefix="S"
    )


def _marks(job: Job) -> tuple[str, ...]:
    """It is confidential unless it is built with a report that is not."""
    return () if {"draft-b", "final"} & {*chosen(job)} else (CONFIDENTIAL,)
