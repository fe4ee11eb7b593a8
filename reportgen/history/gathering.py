"""The notes in returned drafts, gathered into the table of comments."""

from __future__ import annotations

import io
import re
import unicodedata
import zipfile
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

from reportgen import limits
from reportgen.checksums import checksum
from reportgen.definition.model import Definition
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Place, Problem, collecting, raise_if_any
from reportgen.folders import replace_file
from reportgen.history.comment_rows import Table
from reportgen.history.comments import Comment, comments_in
from reportgen.history.senders import sender
from reportgen.history.store import DOCUMENTS, releases_of
from reportgen.intake.grid import tidy
from reportgen.intake.headers import key
from reportgen.intake.records import Settings
from reportgen.intake.returned import Returned, fingerprint_in
from reportgen.intake.text import read_bytes

_STAGES = {"draft-a": "Draft A", "draft-b": "Draft B", "final": "Final report", "protocol": "Technical protocol"}
_CODE = re.compile(r"#([0-9a-f]{10})\b")


@dataclass(frozen=True)
class Found:
    """The notes of one file: those that are `new`, and how many are `known`, `under` which laboratories."""

    file: str
    draft: str
    labs: tuple[str, ...]
    new: tuple[Comment, ...]
    known: int
    under: tuple[str, ...] = ()


@dataclass(frozen=True)
class Gathered:
    """The new rows are in `written`: the `table`, or a workbook beside it if it could not be extended without loss.

    `previous` is a copy of what that file held. `line` is what the definition lacks to name the table.
    """

    files: tuple[Found, ...]
    table: Path
    written: Path | None
    previous: Path | None
    line: str
    warnings: tuple[Problem, ...]


def gather_comments(folder: Path, files: Sequence[Path], *, lab: str = "", draft: str = "") -> Gathered:
    """Add the notes of returned PDF and Word files to the comparison's table. If any is refused, none is added."""
    definition, source = read_definition(folder, "")
    name, settings = definition.comments or "comments.csv", Settings(**definition.input.model_dump())
    path, warnings, problems, found = folder / name, list[Problem](), list[Problem](), list[Found]()
    if not path.resolve().is_relative_to(folder.resolve()):
        message = f"'{name}' is a link to a file outside the comparison's folder."
        raise InputError(Problem(source.place("comments"), message, "Copy the file itself there."))
    exists = path.exists() and path.stat().st_size > 0
    old = comments_in(path, name, settings).items if exists else ()
    table, beside = Table(path if exists else None, name, settings), path.with_name(f"{path.stem}-to-add.xlsx")
    items = [*old, *_waiting(beside, settings, old)]
    lab = _stated(definition, _clean(lab), warnings)
    for file in files:
        with collecting(problems):
            returned = read_returned(file)
            if returned.passed_over:
                warnings.append(Problem(Place(file.name), f"{returned.passed_over} are not gathered."))
            if not returned.notes:
                mend = "Notes that were printed into the pages, and changes that were not tracked, cannot be read."
                warnings.append(Problem(Place(file.name), "The file holds no notes.", mend))
                continue
            label = _clean(draft) or _draft(folder, definition, returned, file.name)
            found.append(_found(definition, file.name, returned, lab, label, items))
            items += found[-1].new
            if others := [who for who in found[-1].under if who not in ((lab,) if lab else found[-1].labs)]:
                message = f"Notes that were gathered before stay under {' and '.join(others)}, and are not added again."
                warnings.append(Problem(Place(file.name), message, "If that is wrong, change 'lab' in their rows."))
    raise_if_any(problems)
    written = previous = None
    if new := items[len(old) :]:
        written, data = path, table.extended(new)
        if data is None or not _reads_as(data, name, settings, items):
            written, data = beside, table.workbook(new)
        elif exists and path.read_bytes() != table.data:
            raise InputError(Problem(Place(name), "The table was saved meanwhile.", "Run this again."))
        if written == path or any(item.new for item in found):
            previous = replace_file(folder, written, data)
    line = "" if definition.comments or not path.exists() else f"comments: {name}"
    return Gathered(tuple(found), path, written, previous, line, tuple(warnings))


def read_returned(file: Path) -> Returned:
    """Its content tells its format, whatever it is called."""
    data = read_bytes(file, file.name)
    try:
        if b"%PDF-" in data[:1024] and not data.startswith(b"PK"):
            from reportgen.intake.returned_pdf import read_pdf

            return read_pdf(data)
        from reportgen.intake.returned_word import read_word

        with zipfile.ZipFile(io.BytesIO(data)) as package:
            if sum(part.file_size for part in package.infolist()) <= limits.MAX_UNPACKED_BYTES:
                return read_word(package)
        message = f"Unpacked, the file exceeds the limit of {limits.MAX_UNPACKED_BYTES // limits.MEGABYTE} MB."
    except Exception:  # A damaged file raises anything.
        message = "The file is damaged, has a password, or is neither a PDF nor a Word file."
    raise InputError(Problem(Place(file.name), message, "Save it again as .pdf or .docx, with no password."))


def _codes(items: Sequence[Comment]) -> set[str]:
    return {code for item in items for code in _CODE.findall(item.gathered)}


def _numbers(items: Sequence[Comment]) -> Iterator[int]:
    return count(1 + max([len(items), *(int(item.number) for item in items if item.number.isdecimal())]))


def _waiting(path: Path, settings: Settings, old: Sequence[Comment]) -> list[Comment]:
    """The rows that an earlier run wrote beside the table, and that have not been pasted in."""
    known, numbers = _codes(old), _numbers(old)
    items = comments_in(path, path.name, settings).items if path.exists() else ()
    return [replace(item, number=str(next(numbers))) for item in items if _codes([item]) - known]


def _clean(text: str) -> str:
    """As the table's reader will give it back."""
    return tidy(unicodedata.normalize("NFC", re.sub("[\ud800-\udfff\ufffe\uffff]", "\ufffd", tidy(text))))


def _stated(definition: Definition, lab: str, warnings: list[Problem]) -> str:
    alike = [p for p in definition.participants if lab.casefold() in map(str.casefold, (p.id, *p.aliases))]
    if participant := definition.participant(lab) or (alike[0] if len(alike) == 1 else None):
        return participant.id
    if lab:
        warnings.append(Problem(None, f"'{lab}' is not a participant.", "The comments are entered under that name."))
    return lab


def _draft(folder: Path, definition: Definition, returned: Returned, file: str) -> str:
    """The label of the release that has this very document, or else the stage that the document names."""
    code = re.compile(rf"(?<!\S){re.escape(tidy(definition.code))}(?=:| ·|$)")
    heads = [head for head in map(tidy, returned.heads) if code.search(head)]
    stages = [stage for stage, words in _STAGES.items() if any(re.search(rf"\b{words}\b", head) for head in heads)]
    if len(stages) != 1:
        message = f"The file's title and running head do not show which draft of {definition.code} it is."
        raise InputError(Problem(Place(file), message, "If it is one, state which, as in --draft draft-a."))
    for release in releases_of(folder) if returned.fingerprint else ():
        for kept in sorted((release.folder / DOCUMENTS).glob(f"{stages[0]}.*")):
            if kept.suffix in (".pdf", ".docx"):
                fingerprint = read_returned(kept).fingerprint
            else:
                fingerprint = fingerprint_in(kept.read_text(encoding="utf-8", errors="replace"))
            if fingerprint == returned.fingerprint:
                return release.label
    return stages[0]


def _found(
    definition: Definition, file: str, returned: Returned, lab: str, draft: str, items: Sequence[Comment]
) -> Found:
    """A note is known by a code made from its author, place and text, so that the pilot may edit every other cell.

    Two laboratories may mark the same thing, so without an author the laboratory or the file's name must agree too.
    """
    draft = next((item.draft for item in items if key(item.draft) == key(draft)), draft)
    known = {code: item for item in items for code in _CODE.findall(item.gathered)}
    own = {item.lab for item in items if item.gathered.startswith(_clean(f"{file} #"))}
    numbers, seen, problems = _numbers(items), Counter[str](), list[Problem]()
    new, before = list[Comment](), list[Comment]()
    for note in returned.notes:
        author, section, passage, said = map(_clean, (note.author, note.section, note.passage, note.comment))
        seen[what := "\n".join((returned.fingerprint or key(draft), author, section, passage, said))] += 1
        what = f"{what}\n{seen[what]}"
        with collecting(problems):
            whose = "" if author else lab or sender(definition, file, "")
            code = _code(what, whose)
            again = (known.get(_code(what, other)) for other in sorted(own))
            if row := known.get(code) or next((r for r in again if r and r.gathered.startswith(_clean(file))), None):
                before.append(row)
            else:
                whose = whose or lab or sender(definition, file, note.author)
                gathered = _clean(f"{file} #{code}")
                new.append(Comment(str(next(numbers)), draft, whose, section, said, "", passage, gathered))
    raise_if_any(list(dict.fromkeys(problems)))
    labs, under = (tuple(dict.fromkeys(item.lab for item in rows)) for rows in (new or before, before))
    return Found(file, draft, labs, tuple(new), len(before), under)


def _code(*parts: str) -> str:
    return checksum("\n".join(parts).encode())[:10]


def _reads_as(data: bytes, name: str, settings: Settings, items: Sequence[Comment]) -> bool:
    """Whether the extended table gives exactly the old comments and the new."""
    with TemporaryDirectory() as scratch:
        (path := Path(scratch, "table")).write_bytes(data)
        try:
            return comments_in(path, name, settings).items == tuple(items)
        except InputError:
            return False
