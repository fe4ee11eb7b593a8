"""The executive report: what the results mean for the laboratories' declared capabilities."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from reportgen.building.contents.records import CONFIDENTIAL, Edition, Item, Job
from reportgen.evaluation.capabilities import read_capabilities
from reportgen.exhibits.capabilities import CapabilityReport


def executive(job: Job) -> Iterator[Item]:
    capabilities = read_capabilities(job.results.comparison)
    job.warnings += capabilities.warnings
    if job.report.evaluated:
        real = [item for item in job.report.evaluated if not item.definition.complex]
        assessments = tuple(CapabilityReport(item.subject, capabilities.declared) for item in real)
        yield Edition(
            name="executive",
            kind="Executive report",
            shows=(replace(job.results, simulated=job.results.simulated or capabilities.simulated),),
            marks=(CONFIDENTIAL,),
            values={"assessments": assessments, "declared": bool(capabilities.declared)},
            inputs=capabilities.files,
        )
