"""index.html: a link to everything that a build writes."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import quote

from reportgen.building.contents.records import CONFIDENTIAL, Attachment, Edition, Job
from reportgen.document.nodes import Document
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.plain import plain
from reportgen.exhibits.table import Column, Table
from reportgen.exhibits.text import Link, Text

_FORMATS = {"pdf": "PDF", "html": "HTML", "tex": "LaTeX", "docx": "Word", "xlsx": "Excel", "txt": "Text"}


def index(
    job: Job, editions: Sequence[Edition], documents: Mapping[str, Document], attachments: Sequence[Attachment]
) -> Edition:
    """Documents and attachments are listed by the folder they are in."""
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
    tables = {
        folder: Table(name=f"index-{folder or 'documents'}", columns=columns, rows=tuple(rows))
        for folder, rows in groups.items()
        if rows
    }
    shows = (job.results,) if job.has_results else ()
    return Edition(name="index", kind="Contents", shows=shows, values={"groups": tables})


def _folder(path: str) -> str:
    return path.partition("/")[0] if "/" in path else ""


def _links(stem: str, suffixes: Iterable[str]) -> Text:
    links = [Link(quote(f"{stem}.{suffix}"), _FORMATS.get(suffix, suffix.upper())) for suffix in suffixes]
    return tuple(part for link in links for part in ("\u00a0·\u00a0", link))[1:]


def first_sentence(caption: Text) -> str:
    """What names an exhibit in the index."""
    return plain(caption).split(". ")[0].removesuffix(".")
