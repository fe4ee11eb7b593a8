"""The files that a document takes in whole: pictures, tables, and the participants' own descriptions."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path, PurePosixPath

from reportgen.document import pictures, sheets
from reportgen.document.appendices import as_guest
from reportgen.document.compiling import as_plain_prose
from reportgen.document.drawings import pdf_pages
from reportgen.document.library import inside, source_file
from reportgen.document.marks import Mistake, Store
from reportgen.document.nodes import Block, Picture
from reportgen.document.prose import Reader
from reportgen.errors import InputError, Place, nearest
from reportgen.exhibits.table import Table
from reportgen.intake.records import Settings
from reportgen.intake.text import decode, read_bytes

_PAGE_HEIGHT = 205.0
_ANNOTATED = "has notes, stamps or filled-in fields, which are not printed."
_FLATTEN = "If they belong to it, print the file to a new PDF."


class Inserts:
    """Reads them for one document, from inside `folder`. `files` gathers what was read."""

    def __init__(self, folder: Path | None, settings: Settings, store: Store, files: dict[Path, None]) -> None:
        self._folder, self._settings, self._store, self._files = folder, settings, store, files

    def exhibit(self, relative: str, options: Mapping[str, str], place: Place) -> Picture | Table:
        """What `![…](relative){options}` stands for."""
        try:
            if not relative.lower().endswith(sheets.SUFFIXES):
                return self._picture(self._path(relative, "picture"), relative, options, place)
            _check_options(options, sheets.OPTIONS, "table")
            return sheets.sheet_table(self._path(relative, "table"), relative, options, self._settings, self._store)
        except Mistake as mistake:
            raise InputError(mistake.at(place)) from None

    def description(self, relative: str, prefix: str, place: Place) -> tuple[Block, ...]:
        """Someone else's file, which is never run as a template. Its labels begin with `prefix`."""
        suffix = PurePosixPath(relative).suffix.lower()
        try:
            if suffix not in (".md", ".markdown", ".txt", ".docx", ".pdf"):
                raise Mistake(f"'{relative}' is not a Markdown, Word or PDF file.", "Save it as .md, .docx or .pdf.")
            data = read_bytes(self._path(relative, "file"), relative)
            place = Place(relative)
            read = {".pdf": self._pages, ".docx": self._word}.get(suffix, self._markdown)
            if not (blocks := read(data, relative)):
                raise Mistake("The description is empty.", "Fill it, or remove it from the definition.")
            return as_guest(blocks, prefix)
        except Mistake as mistake:
            raise InputError(mistake.at(place)) from None

    def _path(self, relative: str, what: str) -> Path:
        find = inside if relative.lower().endswith((".png", ".jpg", ".jpeg")) else source_file
        if not (path := self._folder and find(self._folder, relative)):
            raise Mistake(f"There is no {what} '{relative}'.", "Give its path from the comparison's folder.")
        self._files[path] = None
        return path

    def _picture(self, path: Path, name: str, options: Mapping[str, str], place: Place) -> Picture:
        _check_options(options, ("width", "page"), "picture")
        data = pictures.picture_bytes(path, name)
        if path.suffix.lower() == ".pdf":
            pages = {str(number): page for number, page in enumerate(pdf_pages(data, name), 1)}
            if (page := options.get("page", "1" * (len(pages) == 1))) not in pages:
                raise Mistake(f"'{name}' has pages 1 to {len(pages)}.", "Name one of them, as in {page=1}.")
            picture, annotated = pages[page]
            if annotated:
                self._store.warn(place, f"'{name}' {_ANNOTATED}", _FLATTEN)
        elif "page" in options:
            raise Mistake("Only a PDF file has pages.", "Leave out 'page='.")
        else:
            picture = pictures.decoded(data, name)
        return pictures.sized(picture, pictures.width_of(options["width"]) if "width" in options else None)

    def _pages(self, data: bytes, name: str) -> tuple[Block, ...]:
        pages = pdf_pages(data, name)
        for number in (number for number, (_, annotated) in enumerate(pages, 1) if annotated):
            self._store.warn(Place(name), f"Page {number} {_ANNOTATED}", _FLATTEN)
        return tuple(pictures.sized(page, None, _PAGE_HEIGHT) for page, _ in pages)

    def _word(self, data: bytes, name: str) -> tuple[Block, ...]:
        from reportgen.document.word_text import word_blocks

        return word_blocks(data, name, self._store)

    def _markdown(self, data: bytes, name: str) -> tuple[Block, ...]:
        """It reaches only the pictures beside or below it, by the paths that its author knew."""

        def picture(relative: str, options: Mapping[str, str], place: Place) -> Picture:
            beside = (PurePosixPath(name).parent / relative).as_posix()
            try:
                return self._picture(self._path(beside, "picture"), beside, options, place)
            except Mistake as mistake:
                mend = "Put a PNG, JPEG, SVG or PDF picture beside the description, and give its name."
                raise InputError(replace(mistake.at(place), mend=mend)) from None

        text, warnings = decode(data, name, self._settings.encoding)
        self._store.warnings += warnings
        # Its author does not expect a comment to be printed. The lines keep their numbers.
        text = re.sub(r"(?s)<!--.*?-->", lambda comment: "\n" * comment[0].count("\n"), text)
        return Reader(self._store, picture, levels=6).blocks(as_plain_prose(text, name), Place(name))


def _check_options(options: Mapping[str, str], known: tuple[str, ...], what: str) -> None:
    for key in options:
        if key not in known:
            raise Mistake(f"A {what} has no '{key}'.", nearest(key, known))
