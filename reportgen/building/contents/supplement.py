"""What is too long for a report: single readings, and the pairs of a large comparison."""

from __future__ import annotations

from reportgen.building.contents.records import Item, Job


def supplement(job: Job) -> list[Item]:
    return []
