"""From a comparison's folder to everything that its output folder is made from."""

from __future__ import annotations

from contextlib import suppress
from functools import partial
from pathlib import Path

from reportgen.building.contents import DOCUMENTS, chosen, items_of
from reportgen.building.contents.records import Attachment, Edition, Item, Job
from reportgen.building.editions import Editor
from reportgen.building.index import index
from reportgen.building.records import Contents, File, Request
from reportgen.checks import examine
from reportgen.checksums import checksum
from reportgen.document.paragraphs import Named
from reportgen.errors import InputError, Problem, collecting, raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.export import export, to_json
from reportgen.evaluation.load import linked_folders, load
from reportgen.exhibits.figure import Figure
from reportgen.resources import TEMPLATES


def compose(folder: Path, request: Request) -> Contents:
    """Load, evaluate, check and render. Nothing is written."""
    job = _job(folder, request)
    name, key = job.definition.id, b""
    if request.anonymous:
        from reportgen.building.anonymous.job import anonymous_job

        name, (job, key) = f"{name}-anonymous", anonymous_job(job)
    items = _items(job)
    editor, problems, documents = Editor(job), list[Problem](), {}
    editions = [item for item in items if isinstance(item, Edition)]
    for edition in editions:
        with collecting(problems):
            documents[edition.name] = editor.render(edition)
    raise_if_any(_once(problems))
    attachments = [item for item in items if isinstance(item, Attachment)]
    if job.has_results:
        data = to_json(export(job.results)).encode()
        attachments.append(
            Attachment("results.json", "All results, unrounded", File(checksum(data), partial(bytes, data)))
        )
    return Contents(
        id=name,
        documents=tuple(documents.values()),
        index=editor.render(index(job, editions, documents, attachments)),
        sources=tuple(dict.fromkeys(job.sources)),
        layouts=(editor.folder / "templates" / "layouts", TEMPLATES / "layouts"),
        files={item.path: item.content for item in attachments if isinstance(item.content, File)},
        images={item.path: editor.marked(item.content) for item in attachments if isinstance(item.content, Figure)},
        warnings=tuple(
            dict.fromkeys(
                [*job.warnings, *editor.unused_texts(), *editor.unused_appendices(), *_unmatched(job, editor)]
            )
        ),
        key=key,
    )


def paragraphs_of(folder: Path, only: tuple[str, ...]) -> tuple[dict[str, tuple[Named, ...]], list[Problem]]:
    """The generated paragraphs of each document that a build would make, and the names that match none."""
    job = _job(folder, Request(only=only))
    editor = Editor(job)
    for item in _items(job):
        if isinstance(item, Edition):
            editor.render(item)
    return dict(editor.paragraphs), _unmatched(job, editor)


def _job(folder: Path, request: Request) -> Job:
    results = analyse(load(folder))
    findings = examine(results)
    raise_if_any(findings.errors)
    return Job(results, request, findings.warnings, list(findings.warnings), linked_folders(results.comparison))


def _unmatched(job: Job, editor: Editor) -> list[Problem]:
    """A name may be that of a paragraph in a document which is not built now, so those are tried too."""
    if not editor.unmatched_paragraphs():
        return []
    spare = Job(job.results, job.request, job.findings)
    others = Editor(spare)
    others.paragraphs.update(editor.paragraphs)
    for name in DOCUMENTS:
        with suppress(InputError):
            for item in items_of(name, spare):
                if isinstance(item, Edition) and item.name not in others.paragraphs:
                    others.render(item)
        if not others.unmatched_paragraphs():
            break
    return others.unmatched_paragraphs()


def _once(problems: list[Problem]) -> list[Problem]:
    """A text that several documents share has its mistake once, though each may suggest other names for it."""
    return list({(problem.place, problem.message): problem for problem in problems}.values())


def _what_it_needs(document: str, job: Job) -> str:
    if document == "link" and not job.definition.links:
        return "Declare a link under 'links' in the definition."
    if document == "response" and not job.definition.comments:
        return "Name a table of comments in the definition, as 'comments: comments.csv'."
    if document == "supplement" and job.has_results:
        return "The report holds all the data, so it needs none."
    if document == "relative-data":
        return "It needs a star, a circulation or an adjustment in which a laboratory has several values."
    return "Add the data it needs; 'reportgen simulate' gives a rehearsal."


def _items(job: Job) -> list[Item]:
    items: list[Item] = []
    for name in chosen(job):
        made = items_of(name, job)
        if not made and name in job.request.only:
            message = f"There is nothing yet to make '{name}' from."
            raise InputError(Problem(None, message, _what_it_needs(name, job)))
        items += made
    if not job.has_results:
        job.warnings.append(Problem(None, "No results have been reported yet, so there are no reports to build."))
    return items
