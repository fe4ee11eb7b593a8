"""The tables in published/: a row for each printed number, or a column for each quantity."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from reportgen.definition.model import Definition
from reportgen.errors import InputError, Place, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.data_files import matching, relative
from reportgen.intake.fields import Table
from reportgen.intake.files import read_sheets, refuse_if_any
from reportgen.intake.grid import DASHES, Cell, CellError, Sheet, as_text, quoted, require_result
from reportgen.intake.headers import Vocabulary, is_comment
from reportgen.intake.numbers import NumberReader, number
from reportgen.intake.records import Column, Settings
from reportgen.intake.units import unbracketed
from reportgen.verification.records import Printed, Subject

FOLDER = "published"

_LABELS = ("measurand", "link", "lab", "other", "standard", "quantity", "unit", "source", "note", "misprint")
_COLUMNS = (*(Column(name, "text") for name in _LABELS), Column("printed", "number"))
_CONSTANTS = frozenset(_LABELS) - {"misprint"}
# A quantity's name, then perhaps its unit: "D/10⁻⁶", "U (µV)".
_TITLE = re.compile(r"(.*?) ?(?:/ ?(.+)|([(\[].*))?")


def read_published(folder: Path, definition: Definition) -> list[Printed]:
    """Every number in the tables under published/, in the order of the files' names."""
    settings = Settings(**definition.input.model_dump())
    vocabulary = Vocabulary(_COLUMNS, replace(settings, columns={}))
    numbers: list[Printed] = []
    problems: list[Problem] = []
    for path in matching(folder, f"{FOLDER}/**/*", Place(FOLDER)):
        name = relative(path, folder)
        found: list[Problem] = []
        with collecting(found):
            for sheet in read_sheets(path, name, settings, vocabulary.score)[0]:
                if sheet.lines and not (sheet.hidden and settings.hidden == "skip"):
                    with collecting(found):
                        numbers += _SheetReader(sheet, definition, vocabulary).read()
        with collecting(problems):
            refuse_if_any(found, name)
    raise_if_any(problems)
    return numbers


class _SheetReader:
    def __init__(self, sheet: Sheet, definition: Definition, vocabulary: Vocabulary) -> None:
        layout = vocabulary.layout(sheet)
        if layout is None:
            mend = "Name the columns above the numbers: 'quantity' and 'printed', or 'lab' and the quantities."
            raise InputError(Problem(sheet.place, "No header row was found.", mend))
        self.sheet, self.titles = sheet, layout.titles
        self.table = Table(layout, vocabulary, _CONSTANTS)
        self.measurands = [measurand.id for measurand in definition.measurands]
        self.labels = {name: source for name, source in self.table.fields.items() if name != "printed"}
        self.label_positions = {source.position for source in self.labels.values()}
        self.doubtful = list(self.table.findings.warnings)
        self.lines = [
            (line, meant)
            for line, cells in self.table.body
            if not is_comment(cells) and tuple(cells) != self.titles
            if (meant := self.table.meant(line, cells, range(len(cells)))) is not None
        ]
        numeric = (cell for _, cells in self.lines for _, cell in self._filled(cells))
        self.reader = NumberReader(numeric, vocabulary.settings, sheet.separator)

    def read(self) -> list[Printed]:
        numbers: list[Printed] = []
        problems = [*self.table.findings.errors, *self._unread()]
        for line, cells in self.lines:
            with collecting(problems):
                numbers += self._row(line, cells)
        raise_if_any(problems)
        return numbers

    def _unread(self) -> Iterator[Problem]:
        """A number that went unchecked would pass for a verified one, so what a series is warned of is refused."""
        yield from self.doubtful
        for line, cells in self.table.layout.body:
            if is_comment(cells) and len(cells) == len(self.titles) > 1 and any(self._filled(cells)):
                yield Problem(self.sheet.at(line), "The row begins with #, but holds data.", "Remove the # or the row.")

    def _filled(self, cells: Sequence[Cell]) -> Iterator[tuple[int, Cell]]:
        for position, cell in enumerate(cells):
            if position not in self.label_positions and cell != "" and cell not in DASHES:
                yield position, cell

    def _row(self, line: int, cells: Sequence[Cell]) -> list[Printed]:
        labels = {name: as_text(source.cell(cells)) for name, source in self.labels.items()}
        filled, place = list(self._filled(cells)), self.sheet.at(line)
        if any(position >= len(self.titles) or not self.titles[position] for position, _ in filled):
            mend = "Give the column a header, or put quotation marks round a cell that holds a comma."
            raise InputError(Problem(place, "The row has a cell under no header.", mend))
        if not filled and labels.get("quantity"):
            raise InputError(Problem(place, "The row has no printed number.", "Give it, or remove the row."))
        if labels.get("misprint") and len(filled) != 1:
            message = f"The row declares a misprint, but holds {len(filled)} numbers."
            raise InputError(Problem(place, message, "Give the misprinted number a row of its own."))
        numbers: list[Printed] = []
        problems: list[Problem] = []
        for position, cell in filled:
            try:
                numbers.append(self._printed(place, position, cell, labels))
            except CellError as error:
                problems.append(error.problem(place.at(self.titles[position])))
        raise_if_any(problems)
        return numbers

    def _printed(self, row: Place, position: int, cell: Cell, labels: Mapping[str, str]) -> Printed:
        require_result(cell)
        try:
            written = self.reader.read(cell)
        except CellError as error:
            if self.titles[position] == "printed":
                raise
            mend = f"{error.mend} An unknown column is read as a quantity: head one of remarks 'note'."
            raise CellError(error.message, mend) from None
        if written.concise is not None:
            raise CellError(f"{quoted(cell)} holds two numbers.", "Give the value and its uncertainty separately.")
        number(written.amount)  # Refuses an exponent that is out of range.
        quantity, unit = self._heading(position, labels)
        return Printed(
            place=row.at(self.titles[position]),
            subject=Subject(
                measurand=self._measurand(labels.get("measurand", ""), row),
                **{name: labels.get(name, "") for name in ("link", "lab", "other", "standard")},
            ),
            quantity=quantity,
            number=written.digits,
            unit=written.unit or labels.get("unit") or unit,
            source=labels.get("source", ""),
            misprint=labels.get("misprint", ""),
        )

    def _heading(self, position: int, labels: Mapping[str, str]) -> tuple[str, str]:
        """The quantity of a cell, and the unit that its header states."""
        printed = self.table.fields.get("printed")
        if printed and printed.position == position:
            if not labels.get("quantity"):
                raise CellError("The row does not say what this number is.", "Name it in a column 'quantity'.")
            return labels["quantity"], printed.heading.unit or ""
        if labels.get("quantity"):
            raise CellError("The row names a quantity, so its number belongs in a column 'printed'.", "Put it there.")
        title = _TITLE.fullmatch(self.titles[position])
        assert title is not None
        return title[1], unbracketed(title[2] or title[3] or "")

    def _measurand(self, stated: str, row: Place) -> str:
        if not stated and len(self.measurands) > 1:
            mend = f"Add a column 'measurand', or a line 'measurand: {self.measurands[0]}' above the header."
            place = row if "measurand" in self.labels else self.table.place
            raise InputError(Problem(place, "The comparison has several measurands, and none is named.", mend))
        if stated and stated not in self.measurands:
            place = self.labels["measurand"].at(row)
            raise InputError(Problem(place, f"There is no measurand '{stated}'.", nearest(stated, self.measurands)))
        return stated or self.measurands[0]
