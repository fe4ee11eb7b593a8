from collections.abc import Iterator

from reportgen.building.contents.records import Item, Job


def kcdb(job: Job) -> Iterator[Item]:
    yield from ()
