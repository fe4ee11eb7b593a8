"""Rendering one edition: the values that its template sees, its marks, its look and its fingerprint."""

from __future__ import annotations

import datetime
import os
import re
from collections import ChainMap
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, TypeVar

from reportgen.building.contents.records import Edition, Job
from reportgen.checksums import digest, file_checksum, is_litter
from reportgen.definition.locate import DEFINITION
from reportgen.definition.parsing import parse
from reportgen.document.library import APPENDICES
from reportgen.document.nodes import Document, Look
from reportgen.document.numbering import Numbering, numbers_of
from reportgen.document.paragraphs import FOLDER, Named
from reportgen.document.pictures import load_picture
from reportgen.document.render import Renderer, Wishes
from reportgen.errors import InputError, Place, Problem, nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.exhibits.figure import Figure, Style
from reportgen.exhibits.numbers import day
from reportgen.exhibits.plan import PLANNED, slug
from reportgen.exhibits.table import Table
from reportgen.exhibits.text import Link, Text
from reportgen.intake.records import SIMULATED, Settings
from reportgen.intake.text import read_text
from reportgen.resources import TEMPLATES

Node = TypeVar("Node")


# Stands in for the folder of an anonymous comparison, whose own text and templates may name anyone.
_ANONYMOUS = TEMPLATES / "anonymous"
_REFERENCES = "references.yaml"
# What an editor may have saved a section as, in place of .md.
_PROSE = (".txt", ".markdown", ".rtf", ".doc", ".docx", ".odt", ".tex")
_WITH_APPENDICES = ("draft-a", "draft-b", "final")


@dataclass(frozen=True, kw_only=True)
class Addressed(Edition):
    """For readers who may not see all the data. Its fingerprint is of its own content, so the rest leave no trace."""


class Editor:
    """Renders the editions of one job, with the text and templates in `folder`."""

    def __init__(self, job: Job) -> None:
        self._job, self._comparison = job, job.results.comparison
        self._style, unused = figure_style(self._comparison)
        job.warnings += unused
        own: dict[str, Text] = {
            item.id: (item.text, " ", Link(item.url, item.url)) if item.url else item.text
            for item in job.definition.references
        }
        self.folder = _ANONYMOUS if job.request.anonymous else self._comparison.folder
        definition, source = job.definition, self._comparison.source
        self._descriptions = {
            lab.id: (lab.description, source.place("participants", index, "description"))
            for index, lab in enumerate(definition.participants)
            if lab.description
        }
        wishes = Wishes(definition.omit, self._descriptions, Settings(**definition.input.model_dump()))
        sources: list[Any] = [own, self._bibliography(), _library()]
        self._renderer = Renderer(self.folder, ChainMap(*sources), wishes)
        self.paragraphs: dict[str, tuple[Named, ...]] = {}
        self._read: set[Path] = set()
        self._sections: set[str] = set()
        self._checksums: dict[Path, str | None] = {}

    def _bibliography(self) -> Mapping[str, Text]:
        definition, source = self._job.definition, self._comparison.source
        if not definition.bibliography:
            return {}
        from reportgen.document.bibtex import BibTeX

        entries = BibTeX()
        for index, name in enumerate(dict.fromkeys(definition.bibliography)):
            entries.add(self.folder, name, source.place("bibliography", index), definition.input.encoding)
        for index, item in enumerate(definition.references):
            if item.id in entries:
                message = f"The key '{item.id}' is also in {entries.place(item.id)}."
                raise InputError(Problem(source.place("references", index), message, "Remove or rename one."))
        self._job.warnings += entries.warnings
        return entries

    def render(self, edition: Edition) -> Document:
        definition = self._job.definition
        beside = numbers_of(self.render(edition.supplement).blocks) if edition.supplement else {}
        numbering = Numbering(edition.prefix, {**edition.elsewhere, **beside})
        rendered = self._renderer.render(edition.template or f"{edition.name}.md", self._values(edition), numbering)
        simulated = any(results.simulated for results in edition.shows)
        read = [self._comparison.folder / DEFINITION, *rendered.files, *edition.inputs]
        read += [self._comparison.folder / name for name in (definition.look.logo, definition.look.style) if name]
        read += [self._comparison.folder / name for name in definition.bibliography]
        read += [path for results in edition.shows for path in _input_files(results.comparison)]
        document = Document(
            name=edition.name,
            code=definition.code,
            title=definition.title,
            kind=edition.kind,
            blocks=tuple(self._finished(block, simulated or SIMULATED in edition.marks) for block in rendered.blocks),
            look=self._title_look if edition.title_page else self._look,
            marks=edition.marks + (SIMULATED,) * simulated,
            fingerprint=digest(rendered.blocks)[:10] if isinstance(edition, Addressed) else self._fingerprint(read),
            compact=edition.compact,
            landscape=edition.landscape,
            title_page=edition.title_page,
        )
        self._sections.update(rendered.sections)
        self._read.update(rendered.files)
        self.paragraphs[edition.name] = rendered.paragraphs
        self._job.warnings += rendered.warnings
        return document

    def marked(self, figure: Figure) -> Figure:
        return self._finished(figure, self._job.results.simulated)

    def _finished(self, block: Node, simulated: bool) -> Node:
        """A figure gets the comparison's style, and whatever shows simulated data is marked."""
        exhibit: Any = block
        if isinstance(block, Figure) and self._style:
            exhibit = replace(exhibit, style=self._style)
        if simulated and isinstance(block, Table | Figure) and exhibit.name not in PLANNED:
            exhibit = replace(exhibit, marks=(SIMULATED,))
        finished: Node = exhibit
        return finished

    def unused_texts(self) -> Iterator[Problem]:
        """Files in text/ that no bundled or own template has a section for, or that are not Markdown."""
        known = (
            self._sections | _bundled_sections() | {f"results-{slug(m.id)}" for m in self._job.definition.measurands}
        )
        for path in sorted((self.folder / "text").glob("[!.]*")):
            place, section = Place(f"text/{path.name}"), path.name.partition(".")[0].lower()
            if place.file in (file for file, _ in self._descriptions.values()):
                continue
            if path.suffix == ".md" and path.stem not in known:
                message = f"No document has a section '{path.stem}', so this text appears nowhere."
                yield Problem(place, message, nearest(path.stem, sorted(known)))
            elif path.suffix in _PROSE and section in known and not path.with_name(f"{section}.md").exists():
                message = "Only files that end in .md are read, so this text appears nowhere."
                yield Problem(place, message, f"Save it as plain text, named text/{section}.md.")

    def unused_appendices(self) -> Iterator[Problem]:
        """What was meant as an appendix, and is in none of the reports that were rendered."""
        if not any(name in self.paragraphs for name in _WITH_APPENDICES):
            return
        described = [file for file, _ in self._descriptions.values()]
        names = [f"{APPENDICES}/{path.name}" for path in sorted((self.folder / APPENDICES).glob("*"))]
        for name in dict.fromkeys([*names, *described]):
            if is_litter(name) or self.folder.resolve() / name in self._read:
                continue
            if name in described or name.lower().endswith(".md"):
                mend = "End your own template of the report with {% include 'parts/own-appendices.md' %}."
                yield Problem(Place(name), "No report prints this appendix.", mend)
            elif name.lower().endswith((*_PROSE, ".pdf")):
                message = "Only files that end in .md become appendices, so this one appears nowhere."
                yield Problem(Place(name), message, "Save it as Markdown, or name it as a participant's 'description'.")

    def unmatched_paragraphs(self) -> list[Problem]:
        """The names to omit or replace that no paragraph rendered so far has."""
        known = {item.name: None for paragraphs in self.paragraphs.values() for item in paragraphs}
        omit, source = self._job.definition.omit, self._comparison.source
        asked = [(name, source.place("omit", index)) for index, name in enumerate(omit)]
        problems = []
        for path in sorted(path for path in (self.folder / FOLDER).glob("*") if not is_litter(path.name)):
            place = Place(f"{FOLDER}/{path.name}")
            if path.suffix.lower() == ".md":
                asked.append((path.stem, place))
            elif path.suffix in _PROSE or path.name in known:
                message = "Only files that end in .md are read, so this text appears nowhere."
                problems.append(Problem(place, message, "Save it as plain text, named after its paragraph and .md."))
        for name, place in asked:
            if name not in known:
                guess = nearest(name, known)
                mend = f"{guess if guess.startswith('Did') else ''} 'reportgen paragraphs' lists the names.".strip()
                problems.append(Problem(place, f"No paragraph is named '{name}' now, so this changes nothing.", mend))
        return problems

    def _values(self, edition: Edition) -> dict[str, object]:
        job, reporting = self._job, bool(edition.shows)
        return {
            "comparison": job.definition,
            "plan": job.plan,
            "pilot": job.plan.pilot,
            "x": job.plan.symbol,
            "document": edition.name,
            "anonymous": job.request.anonymous,
            "report": job.report if reporting else None,
            "results": job.report.measurands if reporting else {},
            # A protocol speaks of what will be done, a report of what was done.
            "was": "was" if reporting else "will be",
            "were": "were" if reporting else "will be",
            **edition.values,
        }

    def _fingerprint(self, files: Iterable[Path]) -> str:
        """Of the files' contents only, so that it is the same wherever they lie."""
        paths = set(files)
        self._checksums |= {path: file_checksum(path.resolve()) for path in paths if path not in self._checksums}
        return digest(sorted(self._checksums[path] or "" for path in paths))[:10]

    @cached_property
    def _title_look(self) -> Look:
        """A title page that has no authors names the pilot."""
        look, pilot = self._look, self._job.plan.pilot
        if look.authors or self._job.request.anonymous:
            return look
        named = f"{pilot.name} ({pilot.id})" if pilot.name else pilot.id
        return replace(look, authors=(f"Pilot laboratory: {named}",), affiliated=((),))

    @cached_property
    def _look(self) -> Look:
        definition = self._job.definition
        look, place = definition.look, self._comparison.source.place("look", "logo")
        date = definition.date or _source_date()
        named = {lab.id: f"{lab.name} ({lab.id})" if lab.name else lab.id for lab in definition.participants}
        own = [[named.get(name, name) for name in look.affiliations.get(author, ())] for author in look.authors]
        affiliations = tuple(dict.fromkeys(name for names in own for name in names))
        return Look(
            affiliations=affiliations,
            affiliated=tuple(tuple(affiliations.index(name) + 1 for name in names) for names in own),
            version=definition.version,
            paper=look.paper,
            font=look.font,
            logo=load_picture(self._comparison.folder, look.logo, "logo", place) if look.logo else None,
            authors=look.authors,
            institute=look.institute,
            report_number=look.report_number,
            date=day(date) if date else "",
        )


def figure_style(comparison: Comparison) -> tuple[Style, list[Problem]]:
    """The settings for the font and in the style file that `look` names, with warnings about those not used."""
    name, font = comparison.definition.look.style, comparison.definition.look.font
    if name is None and not font:
        return (), []
    from reportgen.writers.figures.style import font_style, read_style

    if name is None:
        return font_style(font), []
    path = comparison.folder / name
    if not (path.is_file() and path.resolve().is_relative_to(comparison.folder.resolve())):
        message = f"There is no file '{name}' in the comparison's folder."
        raise InputError(Problem(comparison.source.place("look", "style"), message, "Copy the style file there."))
    style, unused = read_style(read_text(path, name), name)
    return font_style(font) + style, unused


def _input_files(comparison: Comparison) -> Iterator[Path]:
    yield from (comparison.folder / DEFINITION, *comparison.files)
    for earlier in comparison.earlier.values():
        yield from _input_files(earlier)


def _source_date() -> datetime.date | None:
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    try:
        return datetime.datetime.fromtimestamp(int(epoch), datetime.UTC).date() if epoch else None
    except (ValueError, OverflowError, OSError):
        message = f"SOURCE_DATE_EPOCH is '{epoch}', which is not a date."
        raise InputError(Problem(None, message, "Set it to whole seconds since 1970, or unset it.")) from None


def _library() -> dict[str, Text]:
    """The publications that the bundled templates cite."""
    text = (TEMPLATES / _REFERENCES).read_text(encoding="utf-8")
    return dict(parse(text, _REFERENCES)[0])


def _bundled_sections() -> set[str]:
    texts = (path.read_text(encoding="utf-8") for path in (TEMPLATES / "documents").rglob("*.md"))
    return {name for text in texts for name in re.findall(r"section\('([\w-]+)'[,)]", text)}
