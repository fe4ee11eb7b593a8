"""The data files of a comparison, read and sorted by measurand. Each file is read once."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import Literal

from reportgen.definition.measurand import Measurand
from reportgen.definition.model import Definition
from reportgen.definition.source import Source
from reportgen.errors import InputError, Place, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.data_files import WORKBOOK_SUFFIXES, is_pattern, matching, relative, tables
from reportgen.evaluation.published import PAIR_COLUMNS
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.budget import read_budgets
from reportgen.intake.inclusion import INCLUSION, left_out, with_uses, without_inclusion
from reportgen.intake.records import Column, ReportedBudget, Row, Settings
from reportgen.intake.table import read_table

Kind = Literal["series", "budgets", "pairs"]
# Columns of text that give way to a recorded quantity of the same name.
_YIELDING = {"label", "use", "method"}
# For each file, the measurands that name it.
Claims = dict[Path, list[Measurand]]


def read_data(
    folder: Path, definition: Definition, source: Source, prefix: str = "", every_cell: bool = False
) -> Comparison:
    """The comparison without its links. `prefix` stands before file names in errors."""
    reader = _Reader(folder, definition, source, prefix)
    if every_cell:
        reader.settings = replace(reader.settings, hidden="use", struck="use")
    return reader.read()


def series_columns(definition: Definition, measurands: Sequence[Measurand]) -> list[Column]:
    """The scheme's columns and the recorded quantities of these measurands."""
    quantities = tuple(dict.fromkeys(measurand.quantity for measurand in measurands if measurand.quantity))
    scheme, columns = scheme_of(definition), {"measurand": Column("measurand", "text")}
    each = [{column.name: column for column in scheme.own_columns(item) or scheme.columns} for item in measurands]
    for name, column in (pair for own in each for pair in own.items()):
        synonyms = column.synonyms + (quantities if name == "value" else ())
        required = all(name in own and own[name].required for own in each)
        columns[name] = replace(column, synonyms=synonyms, required=required)
    for name in _YIELDING & {name for measurand in measurands for name in definition.recorded(measurand)}:
        columns.pop(name, None)
    for measurand in measurands:
        for name, item in definition.recorded(measurand).items():
            column = Column(name, "number", unit=item.unit or measurand.unit, synonyms=(item.name,))
            columns.setdefault(name, replace(column, kind="text", unit=None) if item.text else column)
    return list(columns.values())


def parameters_of(definition: Definition, first: Measurand) -> dict[str | None, tuple[Decimal, str]]:
    """What `Settings.parameters` takes. A row that names no measurand is of the `first`."""
    named = [(None, first), *_by_id_or_name(definition).items()]
    return {name: (item.parameter.value, item.parameter.unit) for name, item in named if item.parameter}


def _by_id_or_name(definition: Definition) -> dict[str, Measurand]:
    """A name serves if no other measurand has it."""
    counts = Counter(item.name for item in definition.measurands)
    named = {item.name: item for item in definition.measurands if counts[item.name] == 1}
    return named | {item.id: item for item in definition.measurands}


class _Reader:
    def __init__(self, folder: Path, definition: Definition, source: Source, prefix: str) -> None:
        self.folder, self.definition, self.source, self.prefix = folder, definition, source, prefix
        self.settings = Settings(**definition.input.model_dump())
        self.measurands = {measurand.id: measurand for measurand in definition.measurands}
        self.known = _by_id_or_name(definition)
        self.ids = {name: lab.id for lab in definition.participants for name in (lab.id, *lab.aliases)}
        self.names = {item.name: item.id for item in definition.measurands} | {name: name for name in self.measurands}
        self.organisers = {lab.id for lab in definition.participants if not lab.measures}
        self.problems: list[Problem] = []
        self.warnings = list(source.warnings)
        self.missing: dict[str, Place] = {}
        self.simulated: dict[Path, bool] = {}

    def read(self) -> Comparison:
        budget_files, pair_files = self.claims("budgets"), self.claims("pairs")
        others = {self.folder / name for name in (self.definition.capabilities, self.definition.comments) if name}
        others |= {*budget_files, *pair_files}
        series_files = {path: users for path, users in self.claims("series").items() if path not in others}
        series = self.rows(series_files, "series")
        pairs = self.rows(pair_files, "pairs")
        workbooks = {path: users for path, users in series_files.items() if path.suffix.lower() in WORKBOOK_SUFFIXES}
        budgets = self.budgets(workbooks | budget_files)
        self.note_without_budget(budget_files, budgets)
        files = tuple(series_files | budget_files | pair_files)
        self.note_unread([*files, *others])
        raise_if_any(self.problems)
        if len(set(self.simulated.values())) > 1:
            name = self.name(next(path for path, simulated in self.simulated.items() if simulated))
            message = "This file is simulated and others are not, so all results are marked as simulated."
            self.warnings.append(Problem(Place(name), message, "Delete the simulated files."))
        return Comparison(
            folder=self.folder,
            definition=self.definition,
            source=self.source,
            series=series,
            budgets=budgets,
            pairs=pairs,
            files=files,
            simulated=any(self.simulated.values()),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def name(self, path: Path) -> str:
        return self.prefix + relative(path, self.folder)

    def claims(self, kind: Kind) -> Claims:
        claims: Claims = {}
        matches: dict[str, list[Path]] = {}
        for index, measurand in enumerate(self.definition.measurands):
            place = self.source.place("measurands", index, "reference" if kind == "pairs" else kind)
            patterns = [measurand.reference.pairs] if kind == "pairs" else getattr(measurand, kind)
            for pattern in filter(None, patterns):
                if pattern not in matches:
                    matches[pattern] = []
                    with collecting(self.problems):
                        matches[pattern] = matching(self.folder, pattern, place)
                        if not matches[pattern] and not is_pattern(pattern):
                            self.missing[pattern] = place
                for path in matches[pattern]:
                    users = claims.setdefault(path, [])
                    if not users or users[-1] is not measurand:
                        users.append(measurand)
        return claims

    def note_unread(self, files: Sequence[Path]) -> None:
        """A missing file is awaited, unless an unread one suggests a slip in its name."""
        unread = [path for path in tables((self.folder / "data").rglob("*"), self.folder) if path not in files]
        for name, place in self.missing.items():
            beside = tables((self.folder / name).parent.glob("*"), self.folder)
            if others := [relative(path, self.folder) for path in {*unread, *beside} if path not in files]:
                self.problems.append(
                    Problem(place, f"The file '{name}' does not exist.", nearest(name, sorted(others)))
                )
            else:
                self.warnings.append(Problem(place, f"The file '{name}' does not exist.", "Add it when it comes."))
        for path in unread:
            self.warnings.append(Problem(Place(self.name(path)), "No measurand reads this file.", self.to_read(path)))

    def to_read(self, path: Path) -> str:
        first, *others = self.definition.measurands
        place = self.source.file if others else self.source.place("measurands", 0, "series")
        series = ", ".join([*(["..."] if others else first.series), relative(path, self.folder)])
        return (
            f"To read it, add it to its measurand in {place}, as in `series: [{series}]`; `series: [data/*]` reads "
            "every file directly in data/. A table of budgets goes under 'budgets'. Otherwise move it out of data/."
        )

    def note_without_budget(self, files: Claims, budgets: dict[str, tuple[ReportedBudget, ...]]) -> None:
        holding = {budget.place.file for found in budgets.values() for budget in found}
        for name in (name for name in map(self.name, files) if name not in holding):
            mend = "A budget needs the columns 'quantity' and 'u'."
            self.warnings.append(Problem(Place(name), "No uncertainty budget was found in this file.", mend))

    def rows(self, files: Claims, kind: Kind) -> dict[str, tuple[Row, ...]]:
        found: dict[str, list[Row]] = {name: [] for name in self.measurands}
        for path, users in files.items():
            columns = [*series_columns(self.definition, users), *INCLUSION] if kind == "series" else PAIR_COLUMNS
            with collecting(self.problems):
                table = read_table(
                    path,
                    self.name(path),
                    columns,
                    replace(self.settings, parameters=parameters_of(self.definition, users[0])),
                    unit_of=_Units(self.known, users),
                    measurands=self.names,
                    labs=self.ids,
                )
                rows, doubts = with_uses(table.rows)
                self.warnings += (*table.warnings, *doubts)
                if table.rows:
                    self.simulated[path] = table.simulated
                claimed = {measurand.id for measurand in users}
                for row in rows:
                    with collecting(self.problems):
                        stated = row.text("measurand") if "measurand" in row else None
                        measurand = self.measurand(stated, claimed, row.place)
                        row = self.with_ids(row, measurand)
                        self.note_inclusion(row, measurand)
                        found[measurand.id].append(without_inclusion(row))
        for name in found if kind == "series" and not self.problems else ():
            with collecting(self.problems):
                found[name] = list(scheme_of(self.definition).gather(found[name], self.measurands[name]))
        return {name: tuple(rows) for name, rows in found.items()}

    def note_inclusion(self, row: Row, measurand: Measurand) -> None:
        """The definition decides who contributes, since it has the reasons."""
        lab = row.text("lab")
        names = {lab, *(f"{lab}/{row.cells.get(key, '')}" for key in ("label", "standard"))}
        if left_out(row) and names.isdisjoint(measurand.reference.exclude):
            message = f"The file leaves {lab} out of the reference value, but the definition does not."
            mend = f"To leave it out, name it with the reason under 'reference: exclude' of {measurand.id}."
            self.warnings.append(Problem(row.place, message, mend, lab))

    def budgets(self, files: Claims) -> dict[str, tuple[ReportedBudget, ...]]:
        found: dict[str, list[ReportedBudget]] = {name: [] for name in self.measurands}
        for path, users in files.items():
            with collecting(self.problems):
                for budget in read_budgets(path, self.name(path), _Units(self.known, users), self.settings):
                    measurand = self.measurand(budget.measurand, {item.id for item in users}, budget.place)
                    if budget.lab is None:
                        raise InputError(
                            Problem(budget.place, "The budget names no laboratory.", "Add a column 'lab'.")
                        )
                    lab = self.lab(budget.lab, budget.place)
                    self.warnings += budget.warnings
                    self.simulated[path] = self.simulated.get(path, False) or budget.simulated
                    found[measurand.id].append(replace(budget, lab=lab, measurand=measurand.id))
        return {name: tuple(budgets) for name, budgets in found.items()}

    def measurand(self, stated: str | None, claimed: set[str], place: Place) -> Measurand:
        if stated is None and len(claimed) > 1:
            mend = "Add a column 'measurand', or give each measurand its own files under 'series'."
            raise InputError(Problem(Place(place.file, sheet=place.sheet), "Several measurands read this file.", mend))
        name = next(iter(claimed)) if stated is None else self.known[stated].id if stated in self.known else stated
        if name not in self.measurands:
            raise InputError(Problem(place, f"There is no measurand '{name}'.", nearest(name, self.measurands)))
        if name not in claimed:
            message = f"The file holds data for {name}, which does not read it."
            raise InputError(
                Problem(Place(place.file, sheet=place.sheet), message, "Add it to that measurand's files.")
            )
        return self.measurands[name]

    def lab(self, name: str, place: Place) -> str:
        if name not in self.ids:
            mend = f"{nearest(name, self.ids)} Or add it to 'participants', or to a participant's 'aliases'."
            raise InputError(Problem(place, f"'{name}' is not a participant.", mend))
        return self.ids[name]

    def with_ids(self, row: Row, measurand: Measurand) -> Row:
        labs = {key: self.lab(row.text(key), row.place.at(key)) for key in ("lab", "other") if key in row}
        if labs["lab"] in self.organisers:
            message = f"{labs['lab']} is declared not to measure."
            raise InputError(Problem(row.place, message, "Remove the row, or its 'measures: false'.", labs["lab"]))
        if measurand.participants and labs["lab"] not in measurand.participants:
            message = f"{labs['lab']} is not among the participants in {measurand.id}."
            raise InputError(Problem(row.place, message, "Add it to the measurand's 'participants'.", labs["lab"]))
        return replace(row, cells={**row.cells, **labs})


class _Units:
    """The unit of a row's measurand, or of the file's first if the row names none."""

    def __init__(self, measurands: dict[str, Measurand], users: Sequence[Measurand]) -> None:
        self.measurands, self.first = measurands, users[0]

    def __call__(self, name: str | None) -> str:
        return self.measurands.get(name or "", self.first).unit
