from collections.abc import Iterator

from reportgen.building.contents.records import Edition, Item, Job


def response(job: Job) -> Iterator[Item]:
    yield from ()


def with_revisions(job: Job, edition: Edition) -> Edition:
    return edition
