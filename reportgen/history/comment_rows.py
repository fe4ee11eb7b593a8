"""New rows for the table of comments, with everything else in the file kept as it is."""

from __future__ import annotations

import codecs
import csv
import io
import re
import zipfile
from collections.abc import Sequence
from itertools import islice
from pathlib import Path
from typing import Any

from reportgen.errors import InputError, Place, Problem
from reportgen.history.comments import COLUMNS, SIGNS, Comment
from reportgen.intake.files import read_sheets
from reportgen.intake.grid import DASHES, is_error
from reportgen.intake.headers import Layout, Vocabulary, is_comment
from reportgen.intake.records import Settings
from reportgen.intake.shapes import header_of
from reportgen.intake.text import encoding_of

# What openpyxl writes back as it found it. It would lose pictures, charts, macros and the results of formulas.
_PLAIN_PART = re.compile(
    r".*/|\[Content_Types\]\.xml|_rels/\.rels|docProps/\w+\.xml|xl/(_rels/workbook\.xml\.rels"
    r"|(workbook|styles|sharedStrings|theme/theme\d+|worksheets/sheet\d+)\.xml)"
)
_NOT_PLAIN = re.compile(rb"<(\w+:)?(f|extLst)[ >/]")
_WIDTHS = {"section": 28, "passage": 45, "comment": 60, "answer": 45, "gathered": 30}


class Table:
    """The table in a file; or with no `path`, one that is yet to be made.

    `columns` has the position of each, those that must be added included.
    """

    def __init__(self, path: Path | None, name: str, settings: Settings) -> None:
        self.name, self._settings, self._layout = name, settings, None
        self.data = path.read_bytes() if path else b""
        self.columns: dict[str, int] = {}
        self.titles: list[str] = []
        if path:
            vocabulary = Vocabulary(COLUMNS, settings)
            layouts = [header_of(sheet, vocabulary) for sheet in read_sheets(path, name, settings, vocabulary.score)[0]]
            tables = [item for item in layouts if item and "comment" in {h.column.name for h in item.headings.values()}]
            self._layout, self._alone = tables[-1], len(tables) == 1
            for position, heading in sorted(self._layout.headings.items(), key=lambda item: not item[1].exact):
                self.columns.setdefault(heading.column.name, position)
            width = max(len(cells) for _, cells in ((0, self._layout.titles), *self._layout.body))
            self.titles = [*self._layout.titles, *[""] * (width - len(self._layout.titles))]
        self._added = [column.name for column in COLUMNS if column.name not in self.columns]
        self.columns |= {name: position for position, name in enumerate(self._added, len(self.titles))}
        self.titles += self._added

    def extended(self, comments: Sequence[Comment]) -> bytes | None:
        """The file with these rows below its own; None if something in it would be lost."""
        layout, suffix = self._layout, Path(self.name).suffix.lower()
        if layout is None:
            if suffix in (".xlsx", ".xlsm", ".xls", ".ods"):
                return self.workbook(comments) if suffix == ".xlsx" else None
            rows = [self.titles, *self._rows(comments)]
            return _delimited(rows, "\t" if suffix == ".tsv" else ",", "\r\n").encode("utf-8-sig")
        if not self._alone or layout.second_line:
            return None
        if layout.sheet.separator is None:
            return self._extended_workbook(layout, comments) if _is_plain(self.data) else None
        return self._extended_text(layout, comments) if layout.sheet.separator in ",;\t" else None

    def workbook(self, comments: Sequence[Comment]) -> bytes:
        """These rows alone, under the table's titles."""
        import openpyxl

        book = openpyxl.Workbook()
        self._fill(book.active, 1, 1, 0, comments)
        return _saved(book)

    def _rows(self, comments: Sequence[Comment]) -> list[list[str]]:
        names = {position: name for name, position in self.columns.items()}
        return [[getattr(item, names[n]) if n in names else "" for n in range(len(self.titles))] for item in comments]

    def _extended_text(self, layout: Layout, comments: Sequence[Comment]) -> bytes:
        encoding, separator = encoding_of(self.data, self._settings.encoding), layout.sheet.separator or ","
        if encoding in ("utf-16", "utf-32"):  # With the byte order named, the mark stays as it is.
            encoding += "-le" if self.data.startswith(codecs.BOM_UTF16_LE) else "-be"
        encoding = encoding.removesuffix("-sig")
        text = self.data.decode(encoding).rstrip("\x1a")
        parts = re.split(r"(\r\r\n|\r\n?|\n)", text)
        lines, ending = parts[::2], parts[1] if len(parts) > 1 else "\n"
        kept = len(self.titles) - len(self._added)
        for number, cells in ((layout.line, layout.titles), *layout.body) if self._added else ():
            if number == layout.line or not is_comment(cells):
                record = csv.reader(islice(lines, number - 1, None), delimiter=separator, skipinitialspace=True)
                next(record)  # A cell may have several lines.
                more = self._added if number == layout.line else [""] * len(self._added)
                parts[2 * (number + record.line_num - 2)] += separator.join(["", *[""] * (kept - len(cells)), *more])
        text = "".join(parts) + ending * bool(lines[-1]) + _delimited(self._rows(comments), separator, ending)
        try:
            return text.encode(encoding)
        except UnicodeEncodeError as error:
            message = f"The table is in {encoding}, which has no '{text[error.start]}' for a new comment."
            raise InputError(Problem(Place(self.name), message, "Save it as CSV UTF-8, and run this again.")) from None

    def _extended_workbook(self, layout: Layout, comments: Sequence[Comment]) -> bytes:
        import openpyxl

        book = openpyxl.load_workbook(io.BytesIO(self.data), rich_text=True)
        first = len(self.titles) - len(self._added)
        self._fill(book[layout.sheet.place.sheet], layout.line, layout.sheet.lines[-1][0], first, comments)
        return _saved(book)

    def _fill(self, sheet: Any, header: int, last: int, first: int, comments: Sequence[Comment]) -> None:
        """The titles from the position `first` on, and the rows below the `last`."""
        from openpyxl.styles import Alignment, Font

        for position, title in enumerate(self.titles[first:], first + 1):
            cell = sheet.cell(header, position, title)
            cell.data_type, cell.font = "s", Font(bold=True)
            sheet.column_dimensions[cell.column_letter].width = _WIDTHS.get(title.lower(), 12)
        for number, row in enumerate(self._rows(comments), last + 1):
            for position, text in enumerate(row, 1):
                if text:
                    cell = sheet.cell(number, position, "'" * (text in DASHES or is_error(text)) + text)
                    cell.data_type, cell.number_format = "s", "@"
                    cell.alignment = Alignment(wrap_text=True, vertical="top")


def _delimited(rows: Sequence[Sequence[str]], separator: str, ending: str) -> str:
    """Text is quoted if it holds any separator, since a spreadsheet may split at another than the table's."""

    def cell(text: str) -> str:
        text = "'" * text.startswith(SIGNS) + text
        return '"' + text.replace('"', '""') + '"' if re.search('[",;\t]', text) else text

    return "".join(separator.join(map(cell, row)) + ending for row in rows)


def _is_plain(data: bytes) -> bool:
    if not data.startswith(b"PK"):
        return False
    with zipfile.ZipFile(io.BytesIO(data)) as package:
        names = package.namelist()
        sheets = (package.read(name) for name in names if name.startswith("xl/worksheets/"))
        return all(map(_PLAIN_PART.fullmatch, names)) and not any(map(_NOT_PLAIN.search, sheets))


def _saved(book: Any) -> bytes:
    book.save(file := io.BytesIO())
    return file.getvalue()
