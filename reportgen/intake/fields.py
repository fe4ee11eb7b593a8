"""From a sheet's layout to its entries: for each row of data, the cell that each known column has."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

from reportgen.errors import Place, Problem
from reportgen.intake import marks, units
from reportgen.intake.delimited import SPACES
from reportgen.intake.grid import (
    DASHES,
    Cell,
    CellError,
    Formula,
    HeaderError,
    Line,
    Mark,
    Shown,
    as_text,
    is_error,
    quoted,
)
from reportgen.intake.headers import Constant, Heading, Layout, Vocabulary, is_comment, key
from reportgen.intake.numbers import is_number
from reportgen.intake.records import Column
from reportgen.intake.synonyms import EXPANDED, UNSPECIFIED
from reportgen.intake.text import ignoring
from reportgen.intake.unit_columns import unit_columns, with_units

NUMERIC = ("number", "uncertainty")
_REMARK = re.compile(r"(?:notes?|remarks?|comments?|source)\b ?(?::|$)|\*+ ?\w+ \w", re.IGNORECASE)
_USUAL_DOF = re.compile(r"(?:dof|df|ν|nu|(?:effective)?degreesoffreedom)(?:i|eff)?$")
# Words by which a remark would change what the numbers mean.
TELLING = re.compile(
    r"withdr|exclud|supersed|invalid|expanded|relative|\bk ?= ?[0-9]"
    r"|for info|information only|expired|kcrv|not (?:to )?be used|do not use|disregard"
    r"|zurückgez|ausgeschl|ungültig|retiré|exclu[es]*\b",
    re.IGNORECASE,
)
_COMBINED = ("u", EXPANDED, UNSPECIFIED)
NOT_GIVEN = DASHES | {"NA", "n/a", "N/A", "n.a."}


@dataclass(frozen=True)
class Field:
    """Where a column's cells are: at a position in each row, or in one `constant` above the header."""

    heading: Heading
    place: Place
    position: int | None = None
    constant: Cell = ""

    def cell(self, cells: Sequence[Cell]) -> Cell:
        """The column's cell in a row; "" if that is empty or says that nothing is given."""
        cell = cells[self.position] if self.position is not None and self.position < len(cells) else self.constant
        return "" if cell in (DASHES if self.heading.column.kind == "text" else NOT_GIVEN) else cell

    def at(self, row: Place) -> Place:
        """The place of the column's cell in a row."""
        if self.position is None:
            return self.place
        # A row that has a column is one of a table that was turned over.
        return row.at(self.place.column or "") if row.column is None else replace(row, line=self.place.line)


@dataclass
class Findings:
    """What is found wrong while a file is read."""

    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)


class Table:
    """A sheet's known columns, by name, and the lines below its header."""

    def __init__(self, layout: Layout, vocabulary: Vocabulary, constants: Collection[str]) -> None:
        """`constants` are the columns that a label above the header may stand in for."""
        self.layout, self.sheet, self.vocabulary = layout, layout.sheet, vocabulary
        self.place = layout.sheet.at(layout.line)
        self.findings = Findings()
        self.fields: dict[str, Field] = {}
        self.left: dict[str, list[int]] = {}
        self.unused: list[str] = []
        self.settings, self.dropped = vocabulary.settings, dict[int, str]()
        self.body, self.merged = layout.body, dict[tuple[int, int], tuple[int, int]]()
        self.unit_columns = unit_columns(layout)
        for position, heading in sorted(self._headings(), key=lambda item: not item[1].exact):
            self._add_column(Field(heading, layout.title_place(position), position))
        self._take_units_row()
        for constant in [*filter(None, [layout.measurand]), *vocabulary.constants(layout)]:
            if constant.heading.column.name in constants:
                self._add_constant(constant)
        self.width = max(position + 1 for position, title in enumerate(layout.titles) if title)
        self._used = {*(field.position for field in self.fields.values()), *self.unit_columns.values()}
        self.width = max([self.width, *(position + 1 for position in self.unit_columns.values())])
        self.other_titles = self._name_other_columns()
        self._report_data_above(vocabulary)
        self._filled = {line for line, cells in self.body if not self._is_blank(cells)} if self.sheet.merges else None
        if self.sheet.merges:
            titled = {position for position, title in enumerate(layout.titles) if title}
            self.body, self.merged = marks.with_merges(self.sheet, self.body, titled)

    def cells(self, *kinds: str) -> Iterator[Cell]:
        """Every cell of the columns of these kinds."""
        for source in self.fields.values():
            if source.heading.column.kind in kinds:
                yield from (source.cell(cells) for _, cells in self.body)

    def extra(self, cells: Sequence[Cell]) -> dict[str, str]:
        """A row's cells in the columns that are not known."""
        if not self.other_titles:
            return {}
        pairs = ((title, as_text(cells[position])) for position, title in self.other_titles if position < len(cells))
        return {title: text for title, text in pairs if text}

    def report(self, error: CellError, source: Field | None, row: Place, lab: object = None) -> None:
        """Record an error that was met in a row, at the place of its cause."""
        if source and (isinstance(error, HeaderError) or source.position is None):
            of_sheet = "lab" in self.fields and self.fields["lab"].position is None
            self.findings.errors.append(error.problem(source.place, str(lab) if lab and of_sheet else None))
        else:
            self.findings.errors.append(error.problem(source.at(row) if source else row, str(lab) if lab else None))

    @cached_property
    def entries(self) -> list[Line]:
        """The lines that hold data: not comments, remarks, blank rows of a form or the header once more."""
        ragged = len({len(cells) for _, cells in self.body}) > 1
        found = []
        for line, cells in self.body:
            if self._is_aside(line, cells):
                self.leave(line, "a comment, a remark or the header again")
            elif self._is_blank(cells) or (self._filled is not None and line not in self._filled):
                self.leave(line, "nothing filled in")
            elif self._fits(line, cells, ragged) and (meant := self.meant(line, cells, self._used)) is not None:
                found.append((line, with_units(meant, self.unit_columns)))
        return found

    def leave(self, line: int, why: str) -> None:
        self.left.setdefault(why, []).append(line)

    def meant(self, line: int, cells: Sequence[Cell], positions: Collection[int | None]) -> Sequence[Cell] | None:
        """A line as the settings take its hidden and struck-through cells at these positions; None if it is left out.

        Without its name or its value a line is nothing. Any other such cell is taken as empty.
        """
        named = [self.fields[name] for name in ("lab", "quantity", "source") if name in self.fields]
        if self.settings.ignore and any(self.vocabulary.ignores(as_text(name.cell(cells))) for name in named):
            self.leave(line, "declared as ignored")
            return None
        filled = [n for n, cell in enumerate(cells) if n in positions and cell != ""] if self.sheet.marks else []
        found = {n: self._mark(line, n) for n in range(len(cells)) if n in positions} if filled else {}
        vital = {self.fields[name].position for name in ("lab", "value", "quantity") if name in self.fields}
        vital = (
            vital
            if "quantity" in self.fields or "source" not in self.fields
            else {*vital, self.fields["source"].position}
        )
        whole = all(marks.kinds(found[n]) for n in filled)
        meant = list(cells) if found else cells
        for position, mark in found.items():
            if mark and (why := marks.skipped(mark, self.settings)):
                if whole or position in vital:
                    self.leave(line, why)
                    return None
                meant = [*meant[:position], "", *meant[position + 1 :]]
        for position, mark in found.items():
            place = self.sheet.at(line, self.layout.title(position), position)
            self.findings.warnings += marks.comment(self.sheet.marks.get((line, position)), place)
            what = ("The column" if line < 0 else "The row") if whole else "The cell"
            self.findings.errors += marks.doubts(mark, self.settings, self.sheet.at(line) if whole else place, what)
        return meant

    def interpreted(self, line: int, cells: Sequence[Cell]) -> bool:
        """Whether a row says more than its stored values under the usual titles."""
        used = [source.position for source in self.fields.values() if source.position is not None]
        return (
            bool(self.unit_columns)
            or ("dof" in self.fields and not _USUAL_DOF.match(key(self.fields["dof"].heading.text)))
            or any(
                (line, n) in self.merged or (n < len(cells) and isinstance(cell := cells[n], Shown) and cell.means_more)
                for n in used
                if self.sheet.separator is None
            )
        )

    def _mark(self, line: int, position: int) -> Mark | None:
        """A merged cell is struck through wherever it shows, but hidden only with the line."""
        if (source := self.merged.get((line, position))) is None:
            return self.sheet.marks.get((line, position))
        mark = self.sheet.marks.get(source)
        return mark and mark._replace(hidden=False)

    def _headings(self) -> Iterator[tuple[int, Heading]]:
        """Those of the known columns that are meant. A relative uncertainty gives way to an absolute one."""
        layout = self.layout
        absolute = {h.column.name for h in layout.headings.values() if not h.relative}
        for position, heading in layout.headings.items():
            if position in self.unit_columns.values():
                continue
            mark = self.sheet.marks.get((layout.line, position)) or self.sheet.marks.get(
                (layout.second_line or 0, position)
            )
            rivals = _COMBINED if heading.column.name in _COMBINED else (heading.column.name,)
            if why := marks.skipped(mark, self.settings):
                self.dropped[position] = why
            elif heading.relative and not absolute.isdisjoint(rivals):
                message = f"The column '{heading.text}' is not used, since the table gives the uncertainty itself."
                mend = f"If that is right, set {ignoring(heading.text)}."
                self.findings.warnings.append(Problem(self.place, message, mend))
                self.dropped[position] = "relative, beside an absolute uncertainty"
            else:
                self.findings.errors += marks.doubts(mark, self.settings, layout.title_place(position), "The title")
                self.findings.warnings += marks.comment(mark, layout.title_place(position))
                yield position, heading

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
        self.dropped[new.position or 0] = f"'{old.heading.text}' gives the same"

    def _add_constant(self, constant: Constant) -> None:
        name, mark = constant.heading.column.name, self.sheet.marks.get(constant.at)
        cell = "" if marks.skipped(mark, self.settings) else constant.cell
        new = Field(constant.heading, constant.place, constant=cell)
        if as_text(new.cell(())) == "":
            return
        old = self.fields.setdefault(name, new)
        if old.position is None:
            self.findings.errors += marks.doubts(mark, self.settings, new.place, "The cell")
            self.findings.warnings += marks.comment(mark, new.place)
        if old.position is None and old.constant != new.constant:
            message = f"'{name}' is given twice above the table, as {quoted(old.constant)} and {quoted(new.constant)}."
            self.findings.errors.append(Problem(new.place, message, "Keep one, or make it a column."))

    def _take_units_row(self) -> None:
        """Units may stand in a row of their own, under the names."""
        if not self.body:
            return
        line, cells = self.body[0][0], marks.spread_across(self.sheet, *self.body[0])[0]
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
            self.layout = replace(self.layout, second_line=self.layout.second_line or line)
            for name, text in numeric.items():
                heading = replace(self.fields[name].heading, unit=units.unbracketed(text.lstrip("/ ")))
                place = self.sheet.at(line, self.fields[name].place.column, self.fields[name].position or 0)
                self.fields[name] = replace(self.fields[name], heading=heading, place=place)

    def _name_other_columns(self) -> list[tuple[int, str]]:
        titles = self.layout.titles
        return [
            (position, title if title and titles.count(title) == 1 else f"{title} (column {position + 1})".strip())
            for position, title in enumerate(titles)
            if position not in self._used and position not in self.layout.elsewhere
        ]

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
            if TELLING.search(remark := " ".join(filter(None, map(as_text, cells)))):
                self.findings.warnings.append(
                    Problem(self.sheet.at(line), f"A remark says {quoted(remark, 200)}.", "It is not acted on.")
                )
            return True
        return cells[0] == self.layout.titles[0] and tuple(cells) == self.layout.titles

    def _is_blank(self, cells: Sequence[Cell]) -> bool:
        """A row of a form that nobody filled in holds at most a running number, and formulas waiting for input."""
        own = [source for source in self.fields.values() if source.position in self.layout.own]
        if own:  # The laboratory has not measured this one of several measurands.
            return all(source.cell(cells) == "" for source in own if source.heading.column.name not in ("k", "dof"))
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
