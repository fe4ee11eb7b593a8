from collections.abc import Iterator

from reportgen.building.contents.records import Item, Job


def executive(job: Job) -> Iterator[Item]:
    yield from ()
