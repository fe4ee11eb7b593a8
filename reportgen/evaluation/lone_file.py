"""A table, a DataFrame or a Consensus Builder file, with no definition, as a comparison of one measurand."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from reportgen.definition.locate import DEFINITION, available, is_file
from reportgen.definition.measurand import Coverage, Graph, Measurand, Reference
from reportgen.definition.model import FORMAT, Definition
from reportgen.definition.organisation import Participant
from reportgen.definition.source import Source
from reportgen.errors import InputError, Place, Problem, nearest
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.kinds import alone
from reportgen.intake.grid import Sheet, tidy
from reportgen.intake.inclusion import INCLUSION, left_out, with_uses
from reportgen.intake.ncb import read_ncb
from reportgen.intake.records import SIMULATED, Column, Row, Rows, Settings
from reportgen.intake.table import read_table, rows_of
from reportgen.intake.units import factor
from reportgen.schemes.results.rows import COLUMNS, keys_of

if TYPE_CHECKING:
    from pandas import DataFrame

MEASURAND = "analysis"

_FRAME = "DataFrame"
_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".ncb")
_DEFINE = "write a definition with 'reportgen new DIR --scheme {}'."
_OTHER_COLUMNS = tuple(Column(name, "text") for name in ("measurand", "standard", "loop", "phase"))


class _WholeFile(Source):
    """There are no keys, so what is wrong with the analysis is wrong with the file."""

    def place(self, *path: str | int) -> Place:
        return Place(self.file)


def is_table(target: str) -> bool:
    """Whether a name is that of a table on its own, and not of a comparison."""
    path = Path(target)
    if is_file(path):
        return path.name != DEFINITION
    return path.suffix.lower() in _TABLES and not is_file(path / DEFINITION) and target not in available()


def load_frame(frame: DataFrame, measurand: str | None = None) -> Comparison:
    """Its index is a column too, unless it only counts the rows. Rows are numbered as in a sheet, from the header."""
    if getattr(frame, "ndim", None) != 2 or not hasattr(frame, "columns"):
        raise InputError(Problem(None, "This is no table of results.", "Give a DataFrame with lab, value and u."))
    titles = [title if isinstance(title, tuple) else (title,) for title in frame.columns]
    columns = [(title, frame.iloc[:, n]) for n, title in enumerate(titles)]
    index, depth = frame.index, frame.columns.nlevels
    if any(index.names) or index.inferred_type != "integer":
        names = [name or ("lab" if n == index.nlevels - 1 else "measurand") for n, name in enumerate(index.names)]
        columns[:0] = [((name, *[""] * (depth - 1)), index.get_level_values(n)) for n, name in enumerate(names)]
    cells = [
        [*map(_written, title), *("" if gap else _written(x) for x, gap in zip(c.array, c.isna(), strict=True))]
        for title, c in columns
    ]
    lines = [(line, row) for line, row in enumerate(zip(*cells, strict=True), 1) if any(row)]
    table = rows_of(Sheet(Place(_FRAME), lines), [*COLUMNS, *_OTHER_COLUMNS, *INCLUSION], Settings(decimal="point"))
    simulated = any(SIMULATED in row.extra.values() for row in table.rows)
    precision = 2.0**-23 if any(str(kind).lower() == "float32" for kind in frame.dtypes) else 2.0**-52
    coarse = [row for row in table.rows if abs(row.value("value")) * precision > 0.02 * row.value("u", math.inf)]
    if coarse and any(
        kind.kind == "f" for title, c in columns if (kind := c.dtype) and "value" in str(title).casefold()
    ):
        message = "A float holds too few digits of this value for its uncertainty."
        problem = Problem(coarse[0].place, message, "Give the values as text or as Decimal, or subtract a nominal one.")
        table = replace(table, warnings=(*table.warnings, problem))
    return replace(_comparison(Path(_FRAME), replace(table, simulated=simulated), measurand, Settings()), files=())


def _written(cell: object) -> str:
    """A float without the noise of arithmetic in its last bits: 0.1 + 0.2 is 0.3."""
    if isinstance(cell, float) and math.isfinite(cell) and abs(float(f"{cell:.12g}") - cell) <= 2 * math.ulp(cell):
        return str(float(f"{cell:.12g}"))
    return tidy(str(cell))


def load_file(path: Path, settings: Settings, unit: str | None = None, measurand: str | None = None) -> Comparison:
    """Values are converted to `unit` if the file states another. `measurand` picks the rows of one among several."""
    name = path.as_posix()
    excluded: Sequence[str] = ()
    probability = None
    if path.suffix.lower() == ".ncb":
        file = read_ncb(path, name, settings.encoding)
        if unit and file.unit and factor(file.unit, unit) != 1:
            message = f"The file's unit is {file.unit}, and an .ncb file is not converted."
            raise InputError(Problem(Place(name), message, "Leave out --unit."))
        table = Rows(file.rows, warnings=file.warnings, unit=unit or file.unit)
        excluded, probability = file.excluded, file.probability
    else:
        columns = [replace(column, unit=unit) if column.name == "value" else column for column in COLUMNS]
        table = read_table(path, name, [*columns, *_OTHER_COLUMNS, *INCLUSION], settings)
    return _comparison(path, table, measurand, settings, excluded, probability)


def measurands_in(path: Path, settings: Settings) -> list[str]:
    """The names that `load_file` can pick from; none if the file names none."""
    if path.suffix.lower() == ".ncb":
        return []
    rows = read_table(path, path.as_posix(), [*COLUMNS, *_OTHER_COLUMNS, *INCLUSION], settings).rows
    return list(dict.fromkeys(row.text("measurand") for row in rows if "measurand" in row))


def _comparison(
    path: Path,
    table: Rows,
    measurand: str | None,
    settings: Settings,
    excluded: Sequence[str] = (),
    probability: float | None = None,
) -> Comparison:
    name = path.as_posix()
    every, doubts = with_uses(table.rows)
    rows = _results(_of_one_measurand(tuple(every), name, measurand), name)
    stated = rows[0].text("measurand") if "measurand" in rows[0] else None
    reasons = dict.fromkeys(excluded, "Marked with a minus sign in the file")
    keys = keys_of(rows)
    reasons |= {
        alone(key, keys): "Marked as not included in the file"
        for key, row in zip(keys, rows, strict=True)
        if left_out(row)
    }
    only = Measurand.model_construct(
        id=MEASURAND,
        name=stated or path.name,
        unit=table.units.get(stated) or table.unit or "",
        reference=Reference(exclude=reasons),
        coverage=Coverage(probability=probability),
        graph=Graph(),
    )
    return Comparison(
        folder=path.parent,
        definition=_definition(path, only, rows),
        source=_WholeFile(name),
        series={MEASURAND: rows},
        files=(path,),
        simulated=table.simulated,
        warnings=(*table.warnings, *doubts, *_warnings(rows, name, settings)),
    )


def _definition(path: Path, measurand: Measurand, rows: Sequence[Row]) -> Definition:
    labs = list(dict.fromkeys(row.text("lab") for row in rows))
    return Definition.model_validate(
        {
            "format": FORMAT,
            "id": "file",
            "code": path.name,
            "title": "Results",
            "scheme": "results",
            "pilot": labs[0],
            "participants": [Participant(id=lab) for lab in labs],
            "measurands": [measurand],
        }
    )


def _of_one_measurand(rows: tuple[Row, ...], name: str, chosen: str | None) -> tuple[Row, ...]:
    named = list(dict.fromkeys(row.text("measurand") for row in rows if "measurand" in row))
    if (chosen or len(named) > 1) and named and (blank := [row for row in rows if "measurand" not in row]):
        raise InputError(*(Problem(row.place, "The row names no measurand.", "Fill it in.") for row in blank))
    if chosen is None and len(named) > 1:
        message = f"The file holds {len(named)} measurands: {', '.join(named[:8])}{', …' * (len(named) > 8)}."
        raise InputError(Problem(Place(name), message, f"Choose one with --measurand, or {_DEFINE.format('results')}"))
    if chosen is not None and chosen not in named:
        mend = nearest(chosen, named) or "Leave out --measurand."
        raise InputError(Problem(Place(name), f"There is no measurand '{chosen}'.", mend))
    return tuple(row for row in rows if chosen is None or row.text("measurand") == chosen)


def _results(rows: tuple[Row, ...], name: str) -> tuple[Row, ...]:
    """The rows, unless there are none or they are a series of readings."""
    if not rows:
        raise InputError(Problem(Place(name), "The file holds no results.", "Add a row for each laboratory."))
    readings = {(row.text("lab"), *map(row.cells.get, ("standard", "loop", "phase"))) for row in rows}
    if len(readings) > len({row.text("lab") for row in rows}):
        scheme = "star" if any("phase" in row for row in rows) else "circulation"
        message = "The file holds readings of travelling standards, not one result for each laboratory."
        raise InputError(Problem(Place(name), message, f"To analyse them, {_DEFINE.format(scheme)}"))
    return rows


def _warnings(rows: Sequence[Row], name: str, settings: Settings) -> Iterator[Problem]:
    for title in dict.fromkeys(title for row in rows for title in row.extra):
        if title.casefold().startswith(("inclu", "exclu", "ausschl", "ausgeschl")) and title not in settings.ignore:
            mend = "Head it 'include' or 'exclude', or exclude results with --exclude."
            yield Problem(Place(name, column=title), "The column is not read.", mend)
    for row in rows:
        if "include" not in row and any("include" in other for other in rows):
            yield Problem(row.place, "The row does not say whether it is included, and it is.", "Write TRUE or FALSE.")
    if settings.k is not None and not any("U" in row for row in rows):
        message = "--k is the coverage factor of a column U, and the file has none."
        yield Problem(Place(name), message, "For that of the degrees of equivalence, use --coverage-factor.")
