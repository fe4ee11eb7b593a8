"""The files for the key comparison database: a workbook, the graphs as PNG, and the abstract as text."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from reportgen.building.contents.records import Attachment, Edition, Item, Job
from reportgen.building.contents.reports import final
from reportgen.building.editions import Editor
from reportgen.building.index import first_sentence
from reportgen.building.records import File
from reportgen.checksums import digest
from reportgen.exhibits.database import graphs, sheets
from reportgen.writers.abstract import abstract_text
from reportgen.writers.database import database_workbook


def kcdb(job: Job) -> Iterator[Item]:
    if not job.report.evaluated:
        return
    content = (job.definition.code, tuple(sheets(job.report)))
    workbook = File(digest(content), partial(database_workbook, *content))
    yield Attachment(f"kcdb/{job.definition.id}.xlsx", "Degrees of equivalence", workbook)
    text = _abstract(job).encode()
    yield Attachment("kcdb/abstract.txt", "Abstract", File(digest(text), partial(bytes, text)))
    for figure in graphs(job.report):
        yield Attachment(f"kcdb/{figure.name}.png", first_sentence(figure.caption), figure)


def _abstract(job: Job) -> str:
    """Cut from the final report, so that words and numbers of references agree; set alone if that has none."""
    editor = Editor(job)
    alone = Edition(name="abstract", kind="Abstract", shows=(job.results,))
    return abstract_text(editor.render(next(final(job)))) or abstract_text(editor.render(alone))
