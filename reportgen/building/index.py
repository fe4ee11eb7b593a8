"""index.html: the state of the comparison, and a link to everything that a build writes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from urllib.parse import quote

from reportgen.building.contents.records import CONFIDENTIAL, Attachment, Edition, Job
from reportgen.document.nodes import Document
from reportgen.errors import InputError
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.exhibits.state import Outcome, Progress
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Link, Text
from reportgen.history.comments import read_comments
from reportgen.history.store import Release, releases_of
from reportgen.intake.records import SIMULATED

_FORMATS = {"pdf": "PDF", "html": "HTML", "tex": "LaTeX", "docx": "Word", "xlsx": "Excel", "txt": "Text"}
_FOLDERS = {"kcdb": "For the key comparison database"}
_STAGES = {"final": "the final report", "draft-b": "Draft B", "draft-a": "Draft A"}


def index(
    job: Job, editions: Sequence[Edition], documents: Mapping[str, Document], attachments: Sequence[Attachment]
) -> Edition:
    """It tells no more than the documents beside it: results only if one shows them, and the warnings and comments
    of the review only if that one is confidential. An anonymous one has no history, which may name anyone.
    """
    shown = [edition for edition in editions if edition.shows]
    named, progress = not job.request.anonymous, Progress(job.definition, job.report)
    reviewing = named and any(CONFIDENTIAL in edition.marks for edition in shown)
    inputs, unreadable = list[Path](), list[str]()
    releases, comments = None, None
    if named:
        try:
            releases = releases_of(job.results.comparison.folder)
            inputs += [release.records[0] for release in releases]
        except InputError:
            unreadable.append("records of the releases")
    if reviewing and job.definition.comments:
        try:
            table = read_comments(job.results.comparison, job.definition.comments)
            comments = (sum(not item.answer for item in table.items), len(table.items))
            inputs.append(table.file)
        except InputError:
            unreadable.append("table of comments")
    values = {
        "stage": "" if releases is None else _stage(job, releases, progress),
        "releases": None
        if releases is None
        else [item.label + " (simulated data)" * item.simulated for item in releases],
        "warnings": len(job.findings) if reviewing else None,
        "comments": comments if comments and comments[1] else None,
        "unreadable": unreadable,
        "progress": progress,
        "outcome": Outcome(job.report) if shown else None,
        "groups": _groups(job, editions, documents, attachments),
    }
    marks = (CONFIDENTIAL,) * any(CONFIDENTIAL in edition.marks for edition in editions)
    marks += (SIMULATED,) * (job.results.simulated and not shown)
    shows = (job.results,) if shown else ()
    return Edition(
        name="index", kind="Overview", shows=shows, marks=marks, compact=True, values=values, inputs=tuple(inputs)
    )


def _stage(job: Job, releases: Sequence[Release], progress: Progress) -> str:
    """A release's own index knows only the earlier ones, so these words must stay true after the next."""
    reached = {release.stage for release in releases if release.simulated == job.results.simulated}
    if stage := next((name for stage, name in _STAGES.items() if stage in reached), ""):
        return f"past the release of {stage}"
    if not job.has_results:
        return "before the first results"
    return "some results are missing" if progress.owing else "no further result is awaited"


def _groups(
    job: Job, editions: Sequence[Edition], documents: Mapping[str, Document], attachments: Sequence[Attachment]
) -> dict[str, Table]:
    """Documents and attachments by the folder they are in. All but the main ones are folded away."""
    formats = [suffix for suffix in _FORMATS if suffix in job.request.formats]
    groups: dict[str, list[tuple[Text, Text]]] = {"": []}
    for edition in editions:
        label = (edition.label or edition.kind) + " (confidential)" * (CONFIDENTIAL in edition.marks)
        groups.setdefault(_folder(edition.name), []).append((label, _links(edition.name, formats)))
    for item in attachments:
        stem, _, suffix = item.path.rpartition(".")
        groups.setdefault(_folder(item.path), []).append((item.label, _links(stem, [suffix])))
    exhibits = [block for document in documents.values() for block in document.blocks]
    for folder, kind, suffixes in (("tables", Table, ("csv", "tex")), ("figures", Figure, ("pdf", "svg"))):
        captions = {
            item.name: item.caption for item in exhibits if isinstance(item, Table | Figure) and type(item) is kind
        }
        groups[folder] = [
            (first_sentence(caption), _links(f"{folder}/{name}", suffixes))
            for name, caption in captions.items()
            if caption
        ]
    columns = (Column("Content", "left"), Column("Files", "left"))
    return {
        folder: Table(
            name=f"index-{folder or 'documents'}",
            columns=columns,
            rows=tuple(rows),
            folded=folder and f"{_FOLDERS.get(folder, folder.capitalize())} ({len(rows)})",
        )
        for folder, rows in groups.items()
        if rows
    }


def _folder(path: str) -> str:
    return path.partition("/")[0] if "/" in path else ""


def _links(stem: str, suffixes: Iterable[str]) -> Text:
    links = [Link(quote(f"{stem}.{suffix}"), _FORMATS.get(suffix, suffix.upper())) for suffix in suffixes]
    return tuple(part for link in links for part in ("\u00a0·\u00a0", link))[1:]


def first_sentence(caption: Text) -> str:
    """What names an exhibit in the index."""
    return plain(caption).split(". ")[0].removesuffix(".")
