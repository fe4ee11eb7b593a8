"""A look inside xlsx and ods files before calamine reads them.

Calamine gives "" for an error and for a formula with no result, does not tell of percentages, and sets aside memory
for whatever size a sheet claims. One pass over the XML finds those cells and checks the size.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat
from zipfile import ZipFile

from reportgen import limits
from reportgen.errors import Place
from reportgen.intake.grid import Cell, Formula, require_size

Attributes = dict[str, str]
_BUILT_IN_FORMATS = {"9": "0%", "10": "0.00%"}


@dataclass
class Survey:
    """A sheet's size, and its cells that calamine would misreport, by row and column from 1."""

    place: Place
    cells_before: int
    rows: int = 0
    columns: int = 0
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)

    def reach(self, row: int, column: int) -> None:
        if row > self.rows or column > self.columns:
            self.rows, self.columns = max(row, self.rows), max(column, self.columns)
            require_size(self.place, self.rows, self.columns, self.cells_before)

    @property
    def cells_so_far(self) -> int:
        return self.cells_before + self.rows * self.columns


def shown(value: float, number_format: str) -> Cell:
    """A number, or its text if the format changes what it says.

    >>> shown(0.45, "0%"), shown(7.0, "000"), shown(0.5, '0.0"%"')
    ('45 %', '007', 0.5)
    """
    if "%" in number_format and "%" in re.sub(r'"[^"]*"|\\.', "", number_format):
        return f"{value * 100:.15g} %"
    if re.fullmatch("00+", number_format) and value >= 0 and value.is_integer():
        return f"{value:0{len(number_format)}.0f}"
    return value


def _walk(
    package: ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] = lambda tag: None,
    text: Callable[[str], None] | None = None,
) -> None:
    def refuse(*_: object) -> None:
        raise ValueError("a document type declaration")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    (member,) = (name for name in package.namelist() if name.replace("\\", "/").casefold() == part.casefold())
    parser.Parse(package.read(member), True)


def _elements(package: ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(package, part, lambda tag, attributes: found.append((tag, attributes)))
    return found


def survey_xlsx(package: ZipFile, name: str) -> dict[str, Survey]:
    """The survey of each sheet, by its name."""
    parts = {part.casefold(): part for part in package.namelist()}
    if strings := parts.get("xl/sharedstrings.xml"):
        for count in re.findall(rb"[cC]ount\s*=\s*[\"'](\d{1,30})", package.read(strings)[:5000]):
            require_size(Place(name), 0, 0, int(count))
    formats = _number_formats(_elements(package, "xl/styles.xml")) if "xl/styles.xml" in parts else []
    targets = {a.get("Id"): a.get("Target", "") for _, a in _elements(package, "xl/_rels/workbook.xml.rels")}
    book = _elements(package, "xl/workbook.xml")
    # Programs that write formulas without calculating them store 0, and ask for a calculation on opening.
    uncalculated = any(tag == "calcPr" and a.get("fullCalcOnLoad") in ("1", "true") for tag, a in book)
    surveys: dict[str, Survey] = {}
    cells, seen = 0, set()
    for attributes in (attributes for tag, attributes in book if tag == "sheet"):
        (target,) = (targets[value] for key, value in attributes.items() if key.endswith(":id"))
        part = posixpath.normpath(posixpath.join("" if target.startswith("xl/") else "xl", target)).lstrip("/")
        if part in seen or attributes["name"] in surveys:
            raise ValueError("a sheet listed twice")
        seen.add(part)
        survey = surveys[attributes["name"]] = Survey(Place(name, sheet=attributes["name"]), cells)
        reader = _XlsxSheet(survey, formats, uncalculated)
        _walk(package, part, reader.start, reader.end, reader.text)
        cells = survey.cells_so_far
    return surveys


def _number_formats(styles: list[tuple[str, Attributes]]) -> list[str]:
    codes = _BUILT_IN_FORMATS | {a["numFmtId"]: a.get("formatCode", "") for tag, a in styles if tag == "numFmt"}
    first = next((index for index, (tag, _) in enumerate(styles) if tag == "cellXfs"), len(styles))
    return [codes.get(a.get("numFmtId", ""), "") for tag, a in styles[first:] if tag == "xf"]


class _XlsxSheet:
    def __init__(self, survey: Survey, formats: list[str], uncalculated: bool) -> None:
        self.survey, self.formats, self.uncalculated = survey, formats, uncalculated
        self.row = self.column = 0
        self.attributes: Attributes = {}
        self.children: dict[str, str] = {}
        self.open = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        self.open = tag
        if tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 1)), 0
        elif tag == "c":
            self.attributes, self.children = attributes, {}
            self.column += 1
            if reference := attributes.get("r", "").upper():
                letters = reference.rstrip("0123456789")
                self.row, self.column = int(reference[len(letters) :]), 0
                for letter in letters[:8]:
                    self.column = 26 * self.column + int(letter, 36) - 9
        elif tag in ("f", "v", "is"):
            self.children[tag] = ""

    def text(self, text: str) -> None:
        if self.open == "v":
            self.children["v"] += text

    def end(self, tag: str) -> None:
        self.open = ""
        if tag == "c" and self.children:
            self.survey.reach(self.row, self.column)
            if (cell := self._special()) is not None:
                self.survey.cells[self.row, self.column] = cell

    def _special(self) -> Cell | None:
        kind, stored = self.attributes.get("t", "n"), self.children.get("v", "").strip()
        if kind == "e":
            return stored or "#N/A"
        if "f" in self.children and "is" not in self.children:
            if "v" not in self.children or (not stored and kind != "str"):
                return Formula()
            if stored == "0" and kind == "n":
                return Formula(zero=not self.uncalculated)
        style = int(self.attributes.get("s", 0))
        if kind == "n" and stored and style < len(self.formats) and self.formats[style]:
            cell = shown(float(stored), self.formats[style])
            return cell if isinstance(cell, str) else None
        return None


def survey_ods(package: ZipFile, name: str) -> dict[str, Survey]:
    """The survey of each sheet, by its name."""
    reader = _OdsContent(name)
    _walk(package, "content.xml", reader.start, reader.end, reader.text)
    return reader.surveys


class _OdsContent:
    def __init__(self, name: str) -> None:
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey(Place(name), 0)
        self.rows = self.columns = range(1, 1)
        self.attributes: Attributes = {}
        self.shown = ""
        self.characters = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag == "table":
            place = Place(self.survey.place.file, sheet=attributes.get("table:name", ""))
            self.survey = self.surveys[place.sheet or ""] = Survey(place, self.survey.cells_so_far)
            self.rows = range(1, 1)
        elif tag == "table-row":
            self.rows, self.columns = _following(self.rows, attributes, "rows"), range(1, 1)
        elif tag in ("table-cell", "covered-table-cell"):
            self.columns, self.attributes, self.shown = _following(self.columns, attributes, "columns"), attributes, ""
        elif tag == "s":
            self.text(" " * min(abs(int(attributes.get("text:c", 1))), limits.MAX_UNPACKED_BYTES + 1))

    def text(self, text: str) -> None:
        self.shown += text[: max(0, 100 - len(self.shown))]
        self._count(text)

    def end(self, tag: str) -> None:
        filled = self.shown or any(key.startswith("office:") or key == "table:formula" for key in self.attributes)
        if tag in ("table-cell", "covered-table-cell") and filled:
            self.survey.reach(self.rows[-1], self.columns[-1])
            self._count(self.attributes.get("office:string-value", ""))
            if (cell := self._special()) is not None:
                self.survey.cells.update({(row, column): cell for row in self.rows for column in self.columns})

    def _count(self, text: str) -> None:
        self.characters += len(text) * max(1, len(self.rows) * len(self.columns)) if text.strip("\n") else 0
        if self.characters > limits.MAX_UNPACKED_BYTES:
            raise ValueError("repeated text beyond the limit on unpacked size")

    def _special(self) -> Cell | None:
        kind, stored = self.attributes.get("office:value-type"), self.attributes.get("office:value")
        if self.attributes.get("calcext:value-type") == "error":
            return self.shown.strip() or "#N/A"
        if "table:formula" in self.attributes and (kind is None or stored == "0"):
            return Formula(zero=kind is not None)
        if kind == "percentage" and stored:
            return shown(float(stored), "0%")
        if stored and re.fullmatch("0[0-9]+", self.shown):
            return shown(float(stored), "0" * len(self.shown))
        return None


def _following(before: range, attributes: Attributes, what: str) -> range:
    count = int(attributes.get(f"table:number-{what}-repeated", 1))
    if not 1 <= count <= 2**24:
        raise ValueError(f"{count} repeated {what}")
    return range(before.stop, before.stop + count)
