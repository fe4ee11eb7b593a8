"""The calibration and measurement capabilities that the laboratories declare, from the table `capabilities`."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from reportgen.definition.model import Definition
from reportgen.errors import InputError, Problem, collecting, nearest, raise_if_any
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.data_files import matching, relative
from reportgen.evaluation.relative import as_evaluated
from reportgen.evaluation.series import parameters_of
from reportgen.intake.records import Column, Row, Settings
from reportgen.intake.table import read_table

COLUMNS = (
    Column("lab", "text", required=True),
    Column("measurand", "text"),
    Column("value", "number"),  # Uncertainties are converted to the unit of this column, even where it is absent.
    Column("u", "uncertainty", required=True),
)


@dataclass(frozen=True)
class Capabilities:
    """`declared` is by measurand and laboratory. A row's `u` is a standard uncertainty in the measurand's unit."""

    declared: Mapping[tuple[str, str], Row] = field(default_factory=dict)
    files: tuple[Path, ...] = ()
    simulated: bool = False
    warnings: tuple[Problem, ...] = ()


def read_capabilities(comparison: Comparison) -> Capabilities:
    """None are declared if the definition names no file."""
    definition, folder = comparison.definition, comparison.folder
    if not definition.capabilities:
        return Capabilities()
    place = comparison.source.place("capabilities")
    path = folder / definition.capabilities
    if matching(folder, definition.capabilities, place) != [path] or not path.is_file():
        message = f"The file '{definition.capabilities}' does not exist."
        raise InputError(Problem(place, message, "Add it, or remove 'capabilities'."))
    units = {item.id: as_evaluated(definition, item).unit for item in definition.measurands}
    first = next(iter(units.values()))
    settings = Settings(**definition.input.model_dump(), parameters=parameters_of(definition, definition.measurands[0]))
    table = read_table(
        path, relative(path, folder), COLUMNS, settings, unit_of=lambda name: units.get(name or "", first)
    )
    declared: dict[tuple[str, str], Row] = {}
    problems: list[Problem] = []
    for row in table.rows:
        with collecting(problems):
            measurand, lab = _whose(definition, row)
            if (earlier := declared.setdefault((measurand, lab), row)) is not row:
                message = f"{lab} has two capabilities for {measurand} (the first in {earlier.place})."
                problems.append(Problem(row.place, message, "Keep one.", lab))
    raise_if_any(problems)
    return Capabilities(declared, (path,), table.simulated, table.warnings)


def _whose(definition: Definition, row: Row) -> tuple[str, str]:
    ids, problems = [item.id for item in definition.measurands], []
    measurand = row.text("measurand") if "measurand" in row else ids[0]
    if "measurand" not in row and len(ids) > 1:
        problems.append(Problem(row.place, "The row names no measurand.", "Give its id in a column 'measurand'."))
    elif measurand not in ids:
        message = f"There is no measurand '{measurand}'."
        problems.append(Problem(row.place.at("measurand"), message, nearest(measurand, ids)))
    name = row.text("lab")
    if (lab := definition.participant(name)) is None:
        mend = nearest(name, [item.id for item in definition.participants])
        problems.append(Problem(row.place.at("lab"), f"'{name}' is not a participant.", mend))
    raise_if_any(problems)
    return measurand, lab.id if lab else name
