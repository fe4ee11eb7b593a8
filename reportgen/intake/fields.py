"""From a sheet's layout to its entries: for each row of data, the cell that each known column has."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from difflib import get_close_matches
from itertools import pairwise

from reportgen.errors import Place, Problem
from reportgen.intake import units
from reportgen.intake.delimited import SPACES
from reportgen.intake.grid import DASHES, Cell, CellError, Formula, HeaderError, Line, as_text, is_error, quoted
from reportgen.intake.headers import Heading, Layout, Vocabulary, is_comment, key
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Column
from reportgen.record import record

NUMERIC = ("number", "uncertainty")
_REMARK = re.compile(r"(?:notes?|remarks?|comments?|source)\b ?(?::|$)|\*+ ?\w+ \w", re.IGNORECASE)
_NOT_GIVEN = DASHES | {"NA", "n/a", "N/A", "n.a."}


@record
class Field:
    """Where a column's cells are: at a position in each row, or in one `constant` above the header."""

    heading: Heading
    place: Place
    position: int | None = None
    constant: Cell = ""

    def cell(self, cells: Sequence[Cell]) -> Cell:
        """The column's cell in a row; "" if that is empty or says that nothing is given."""
        cell = cells[self.position] if self.position is not None and self.position < len(cells) else self.constant
        return "" if cell in (DASHES if self.heading.column.kind == "text" else _NOT_GIVEN) else cell

    def at(self, row: Place) -> Place:
        """The place of the column's cell in a row."""
        return self.place if self.position is None else row.at(self.heading.text)


@dataclass
class Findings:
    """What is found wrong while a file is read."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


class Table:
    """A sheet's known columns, by name, and the lines below its header."""

    def __init__(self, layout: Layout, vocabulary: Vocabulary, constants: Collection[str]) -> None:
        """`constants` are the columns that a label above the header may stand in for."""
        self.layout, self.sheet = layout, layout.sheet
        self.place = layout.sheet.at(layout.line)
        self.findings = Findings()
        self.fields: dict[str, Field] = {}
        self.body = layout.body
        for position, heading in sorted(layout.headings.items(), key=lambda item: not item[1].exact):
            self._add_column(Field(heading, self.place.at(heading.text), position))
        self._take_units_row()
        for constant in vocabulary.constants(layout):
            if constant.heading.column.name in constants:
                self._add_constant(Field(constant.heading, constant.place, constant=constant.cell))
        self.width = max(position + 1 for position, title in enumerate(layout.titles) if title)
        self._used = {field.position for field in self.fields.values()}
        self._other_titles = self._name_other_columns()
        self._warn_of_misspellings(vocabulary)
        self._report_data_above(vocabulary)

    def cells(self, *kinds: str) -> Iterator[Cell]:
        """Every cell of the columns of these kinds."""
        for source in self.fields.values():
            if source.heading.column.kind in kinds:
                yield from (source.cell(cells) for _, cells in self.body)

    def extra(self, cells: Sequence[Cell]) -> dict[str, str]:
        """A row's cells in the columns that are not known."""
        if not self._other_titles:
            return {}
        pairs = ((title, as_text(cells[position])) for position, title in self._other_titles if position < len(cells))
        return {title: text for title, text in pairs if text}

    def report(self, error: CellError, source: Field | None, row: Place, lab: object = None) -> None:
        """Record an error that was met in a row, at the place of its cause."""
        if source and (isinstance(error, HeaderError) or source.position is None):
            of_sheet = "lab" in self.fields and self.fields["lab"].position is None
            self.findings.errors.append(error.problem(source.place, str(lab) if lab and of_sheet else None))
        else:
            self.findings.errors.append(error.problem(source.at(row) if source else row, str(lab) if lab else None))

    def entries(self) -> list[Line]:
        """The lines that hold data: not comments, remarks, blank rows of a form or the header once more."""
        ragged = len({len(cells) for _, cells in self.body}) > 1
        return [
            (line, cells)
            for line, cells in self.body
            if not self._is_aside(line, cells) and not self._is_blank(cells) and self._fits(line, cells, ragged)
        ]

    def _add_column(self, new: Field) -> None:
        name = new.heading.column.name
        old = self.fields.setdefault(name, new)
        if old is new:
            return
        message = f"The columns '{old.heading.text}' and '{new.heading.text}' both give '{name}'."
        if new.heading.exact or not old.heading.exact:
            self.findings.errors.append(Problem(new.place, message, "Remove or rename one of them."))
        elif new.heading.column.kind != "text":
            self.findings.warnings.append(Problem(new.place, message, f"Only '{old.heading.text}' is read."))

    def _add_constant(self, new: Field) -> None:
        name = new.heading.column.name
        if as_text(new.cell(())) == "":
            return
        old = self.fields.setdefault(name, new)
        if old.position is None and old.constant != new.constant:
            message = f"'{name}' is given twice above the table, as {quoted(old.constant)} and {quoted(new.constant)}."
            self.findings.errors.append(Problem(new.place, message, "Keep one, or make it a column."))

    def _take_units_row(self) -> None:
        """Units may stand in a row of their own, under the names."""
        if not self.body:
            return
        line, cells = self.body[0]
        stated = {name: as_text(source.cell(cells)) for name, source in self.fields.items()}
        numeric = {n: text for n, text in stated.items() if text and self.fields[n].heading.column.kind in NUMERIC}
        labelled = any(
            text and self.fields[name].heading.column.kind == "text" and key(text) not in ("unit", "units")
            for name, text in stated.items()
        )
        if labelled or not numeric or any(map(is_number, cells)):
            return
        if all(units.is_unit(text.lstrip("/ ")) and not self.fields[n].heading.unit for n, text in numeric.items()):
            self.body = self.body[1:]
            for name, text in numeric.items():
                heading = replace(self.fields[name].heading, unit=units.unbracketed(text.lstrip("/ ")))
                self.fields[name] = replace(self.fields[name], heading=heading, place=self.sheet.at(line, heading.text))

    def _name_other_columns(self) -> list[tuple[int, str]]:
        titles = self.layout.titles
        return [
            (position, title if title and titles.count(title) == 1 else f"{title} (column {position + 1})".strip())
            for position, title in enumerate(titles)
            if position not in self._used
        ]

    def _warn_of_misspellings(self, vocabulary: Vocabulary) -> None:
        absent = {key(name): name for name in vocabulary.columns if name not in self.fields and len(name) > 2}
        for _, title in self._other_titles:
            if match := get_close_matches(key(re.split(r"[(\[/]", title)[0]), absent, n=1, cutoff=0.8):
                message = f"The column '{title}' is not known, and is not used."
                self.findings.warnings.append(Problem(self.place, message, f"Did you mean '{absent[match[0]]}'?"))

    def _report_data_above(self, vocabulary: Vocabulary) -> None:
        headed = False
        for line, cells in self.layout.above:
            if not is_comment(cells) and any(is_number(a) and is_number(b) for a, b in pairwise(cells)):
                message = (
                    f"The row holds numbers, but stands above the header (row {self.layout.line}) and is not read."
                )
                found = self.findings.errors if headed else self.findings.warnings
                found.append(Problem(self.sheet.at(line), message, "Keep one table in each file or sheet."))
                return
            headed = vocabulary.score(cells) > 1 and not any(map(is_number, cells))

    def _is_aside(self, line: int, cells: Sequence[Cell]) -> bool:
        if is_comment(cells) and not is_error(cells[0]) and not as_text(cells[0])[1:2].isdigit():
            if any(map(is_number, cells[1:])):
                message = "The row begins with #, so it is a comment and its numbers are not used."
                self.findings.warnings.append(Problem(self.sheet.at(line), message))
            return True
        first = cells[0] or next(cell for cell in cells if cell != "")
        if isinstance(first, str) and _REMARK.match(first) and not any(map(is_number, cells)):
            return True
        return cells[0] == self.layout.titles[0] and tuple(cells) == self.layout.titles

    def _is_blank(self, cells: Sequence[Cell]) -> bool:
        """A row of a form that nobody filled in holds at most a running number, and formulas waiting for input."""
        for source in self.fields.values():
            cell = "" if source.position is None else source.cell(cells)
            if cell != "" and not _is_waiting(source.heading.column, cell):
                return False
        return sum(is_number(cell) for position, cell in enumerate(cells) if position not in self._used) < 2

    def _fits(self, line: int, cells: Sequence[Cell], ragged: bool) -> bool:
        if len(cells) == self.width:
            return True
        separator, beyond = self.sheet.separator, [cell for cell in cells[self.width :] if cell != ""]
        if separator is None:
            wrong, mend = any(map(is_number, beyond)), "Give every column that holds numbers a header."
        elif separator in SPACES:
            wrong, mend = len(cells) != self.width, "Write - in an empty cell, or separate the columns by commas."
        else:
            mend = f"Put quotation marks round a cell that holds {separator!r}, such as a name or a number."
            split_number = separator == "," and ragged and len(cells) > len(self.layout.titles)
            wrong = bool(beyond) or (
                split_number and any(re.fullmatch(r"[-+−]?\d+,\d+", f"{a},{b}") for a, b in pairwise(cells))
            )
        if wrong:
            count = max(position + 1 for position, cell in enumerate(cells) if cell != "") if beyond else len(cells)
            message = f"The row has {count} cells, but the header has {self.width}."
            self.findings.errors.append(Problem(self.sheet.at(line), message, mend))
        return not wrong


def _is_waiting(column: Column, cell: Cell) -> bool:
    """Whether a cell may be a form's own formula. An xls file, or a sheet saved as text, has only its result, 0."""
    if column.kind not in ("uncertainty", "dof") and column.name != "contribution":
        return False
    return isinstance(cell, Formula) or bool(re.fullmatch(r"0(?:[.,]0*)?", as_text(cell)))
