from collections.abc import Iterator

from reportgen.building.contents.records import Item, Job


def notices(job: Job) -> Iterator[Item]:
    yield from ()
