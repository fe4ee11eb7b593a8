"""The files for the key comparison database (CIPM MRA-D-05, section 8): the abstract, a workbook and its graphs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from reportgen.building.contents.records import Attachment, Edition, Item, Job
from reportgen.building.contents.reports import final
from reportgen.building.editions import Editor
from reportgen.building.index import first_sentence
from reportgen.building.records import File
from reportgen.checksums import digest
from reportgen.errors import InputError, Problem
from reportgen.exhibits.database import Database
from reportgen.intake.records import SIMULATED
from reportgen.writers.abstract import abstract_of, abstract_text
from reportgen.writers.database import database_workbook
from reportgen.writers.formulas import convert, formulas_in
from reportgen.writers.word import write_docx


def kcdb(job: Job) -> Iterator[Item]:
    if not job.report.evaluated:
        return
    editor = Editor(job)
    if job.definition.status == "key":
        yield from _data(job, editor)
    else:
        kind = "supplementary comparison" if job.definition.status == "supplementary" else "pilot study"
        message = (
            f"For a {kind}, kcdb/ has the abstract alone: the database takes tables and graphs of equivalence "
            "from key comparisons only (CIPM MRA-D-05, section 8)."
        )
        job.warnings.append(Problem(job.results.comparison.source.place("kind"), message))
    yield from _abstract(job, editor)


def _data(job: Job, editor: Editor) -> Iterator[Attachment]:
    database = Database(job.results, job.report)
    sheets = [replace(sheet, figures=tuple(map(editor.marked, sheet.figures))) for sheet in database.sheets()]
    content = (job.definition.code, tuple(sheets), SIMULATED * job.results.simulated)
    workbook = File(digest(content), partial(database_workbook, *content), slow=True)
    yield Attachment(f"kcdb/{job.definition.id}.xlsx", "Results, degrees of equivalence and graphs", workbook)
    for figure in (figure for sheet in sheets for figure in sheet.figures):
        yield Attachment(f"kcdb/{figure.name}.png", first_sentence(figure.caption), figure)
    authors = {job.definition.author(lab) for m in job.report.evaluated for lab in m.compared}
    if authors and not any(lab.signatory for lab in job.definition.participants if lab.id in authors):
        message = "No signatory's institute is compared with a reference value, so the database has nothing to show."
        job.warnings.append(Problem(job.results.comparison.source.place("participants"), message))
    entering = [(job.definition.author(lab), m.id) for m in job.report.evaluated for lab in database.contributors(m.id)]
    for index, lab in enumerate(job.definition.participants):
        if measurands := [*dict.fromkeys(name for author, name in entering if author == lab.id)]:
            which = ", ".join(measurands[:3]) + f" and {len(measurands) - 3} more" * (len(measurands) > 3)
            message = f"{lab.id} is no signatory's institute, yet contributes to the reference value of {which}."
            mend = "The database does not show its result. Exclude it, unless the committee has agreed to this."
            job.warnings.append(Problem(job.results.comparison.source.place("participants", index), message, mend))


def _abstract(job: Job, editor: Editor) -> Iterator[Attachment]:
    """Cut from the final report, so that words and numbers of references agree; set alone if that has none."""
    alone = Edition(name="abstract", kind="Abstract", shows=(job.results,))
    document = abstract_of(editor.render(next(final(job)))) or abstract_of(editor.render(alone))
    if document is None:
        return
    text = abstract_text(document).encode()
    yield Attachment("kcdb/abstract.txt", "Abstract, as plain text", File(digest(text), partial(bytes, text)))
    convert(*formulas_in(document), word=False)  # A bad formula is an error; to have no pandoc is not.
    try:
        formulas = convert(*formulas_in(document))
    except InputError as error:
        job.warnings += (replace(p, message=f"kcdb/abstract.docx is not written. {p.message}") for p in error.problems)
    else:
        word = File(digest(document), partial(write_docx, document, formulas, {}))
        yield Attachment("kcdb/abstract.docx", "Abstract", word)
