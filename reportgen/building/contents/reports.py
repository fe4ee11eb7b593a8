"""The protocol, and the reports that show results."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache

from reportgen.building.contents.records import CONFIDENTIAL, Edition, Job
from reportgen.building.contents.review import with_revisions
from reportgen.building.contents.supplement import with_supplement
from reportgen.building.editions import Addressed
from reportgen.exhibits.choice import Choices
from reportgen.exhibits.data_warnings import findings_table
from reportgen.exhibits.differences import RelativeData
from reportgen.exhibits.family import Family
from reportgen.intake.records import SIMULATED

_choices = lru_cache(maxsize=1)(Choices)


def protocol(job: Job) -> Iterator[Edition]:
    yield Edition(name="protocol", kind="Technical protocol", title_page=True)


def relative_data(job: Job) -> Iterator[Edition]:
    """It is for the time before Draft A, so its template is given no results."""
    data = [RelativeData(item.subject) for item in job.report.measurands.values()]
    if any(item.count for item in data):
        simulated = job.results.simulated
        yield Addressed(
            name="relative-data",
            kind="Relative data",
            marks=(CONFIDENTIAL, *[SIMULATED] * simulated),
            compact=True,
            values={"relative_data": tuple(item for item in data if item.count), "simulated": simulated},
        )


def draft_a(job: Job) -> Iterator[Edition]:
    if job.has_results:
        values = {"choices": _choices(job.report), "findings_table": findings_table(job.findings)}
        draft = Edition(
            name="draft-a",
            kind="Draft A report",
            shows=(job.results,),
            marks=(CONFIDENTIAL,),
            values=values,
            title_page=True,
        )
        yield _report(job, draft)


def draft_b(job: Job) -> Iterator[Edition]:
    if job.has_results:
        yield _report(job, Edition(name="draft-b", kind="Draft B report", shows=(job.results,), title_page=True))


def final(job: Job) -> Iterator[Edition]:
    if job.has_results:
        yield _report(job, Edition(name="final", kind="Final report", shows=(job.results,), title_page=True))


def _report(job: Job, edition: Edition) -> Edition:
    return with_supplement(job, with_revisions(job, edition))


def summary(job: Job) -> Iterator[Edition]:
    if job.report.evaluated:
        shows = (job.results, *job.family)
        yield Edition(name="summary", kind="Summary of results", shows=shows, values={"family": Family(job.family)})


def link(job: Job) -> Iterator[Edition]:
    if any(measurand.links for measurand in job.results.measurands.values()):
        yield Edition(name="link", kind="Linking report", shows=(job.results,))
