"""`reading.json`: a comparison's inputs as they were read, free of file formats and line numbers.

A release stores it, so that its old inputs never depend on how a later version reads files.
"""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from decimal import Decimal
from pathlib import PurePosixPath
from typing import Any

from pydantic import BaseModel

from reportgen.checksums import file_checksum, source_files
from reportgen.definition.measurand import Measurand
from reportgen.errors import InputError
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.export import Json, marking
from reportgen.evaluation.links.sides import Side
from reportgen.evaluation.records import Results
from reportgen.history.errata import ERRATA
from reportgen.intake.records import Number, ReportedBudget
from reportgen.intake.text import read_text

# Where data lie is no change to them, and the method and the exclusions have entries of their own.
_NOT_COMPARED = re.compile(r"comments|measurands / [^/]+ / (series|budgets|reference / (method|exclude / .*))")
_BUDGET_LINE = ("estimate", "unit", "half_width", "u", "distribution", "sensitivity", "contribution", "dof", "type")


def reading(results: Results) -> Json:
    comparison, definition = results.comparison, results.comparison.definition
    return {
        **marking(results.simulated),
        "aliases": {name: lab.id for lab in definition.participants for name in lab.aliases},
        "definition": {name: value for name, value in _keys(definition, ()) if not _NOT_COMPARED.fullmatch(name)},
        "files": dict(_files(comparison)),
        "measurands": {measurand.id: _measurand(comparison, measurand) for measurand in definition.measurands},
        "errata": {name: _errata(Side(definition, item)) for name, item in results.measurands.items()},
    }


def _errata(side: Side) -> Json:
    """What the tool's corrections can change here, so that an earlier release is compared without recomputing."""
    return {erratum.name: parts for erratum in ERRATA if (parts := erratum.parts(side))}


def _measurand(comparison: Comparison, measurand: Measurand) -> Json:
    return {
        "name": measurand.name,
        "unit": measurand.unit,
        "decimals": measurand.decimals,
        "method": measurand.reference.method,
        "exclude": dict(measurand.reference.exclude),
        "series": [_cells(row.cells) for row in comparison.series.get(measurand.id, ())],
        "pairs": [_cells(row.cells) for row in comparison.pairs.get(measurand.id, ())],
        "budgets": [line for budget in comparison.budgets.get(measurand.id, ()) for line in _budget(budget)],
    }


def _budget(budget: ReportedBudget) -> Iterator[Json]:
    for line in budget.lines:
        yield _cells({"lab": budget.lab, "quantity": line.quantity} | {key: getattr(line, key) for key in _BUDGET_LINE})
    if totals := _cells({"value": budget.value, "u": budget.u, "dof": budget.dof}):
        yield {"lab": budget.lab, "quantity": "stated total"} | totals


def _cells(cells: Mapping[str, object]) -> Json:
    """A number is its digits and its value (null if infinite); anything else is text."""
    return {
        name: [cell.text, cell.value if math.isfinite(cell.value) else None] if isinstance(cell, Number) else str(cell)
        for name, cell in cells.items()
        if cell and name != "measurand"
    }


def _keys(value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Each value that the definition sets, by its path. The items of a list go by their id where they have one."""
    if isinstance(value, BaseModel):
        for name, field in type(value).model_fields.items():
            if name in value.model_fields_set and getattr(value, name) != field.default:
                yield from _keys(getattr(value, name), (*path, field.alias or name))
    elif isinstance(value, dict):
        for name, item in value.items():
            yield from list(_keys(item, (*path, str(name)))) or [(" / ".join((*path, str(name))), "listed")]
    elif isinstance(value, tuple) and any(isinstance(item, BaseModel | tuple) for item in value):
        for number, item in enumerate(value, 1):
            yield from _keys(item, (*path, getattr(item, "id", None) or getattr(item, "to", None) or str(number)))
    else:
        yield " / ".join(path), _written(value)


def _written(value: object) -> str:
    match value:
        case tuple():
            return ", ".join(map(_written, value))
        case bool():
            return str(value).lower()
        case Decimal():
            return f"{value:f}"
        case float():
            return f"{value:.15g}"
        case datetime.date():
            return value.isoformat()
    return str(value)


def _inserted(text: str, name: str) -> list[str]:
    """The pictures and tables that a text names.

    Earlier releases did not record the PNG and JPEG files that a section takes from elsewhere, which would seem new.
    """
    paths = [path.strip() for path in re.findall(r"\]\(<?([^()<>\"\n]+)", text)]
    section = name.startswith(("text/", "templates/"))
    return [path for path in paths if not (section and path.lower().endswith((".png", ".jpg", ".jpeg")))]


def _files(comparison: Comparison) -> Iterator[tuple[str, Json]]:
    """Prose and templates as their paragraphs, however the lines break; any other file as its checksum."""
    folder, definition = comparison.folder, comparison.definition
    files = {name: path for name, path in source_files(folder) if path.resolve().is_relative_to(folder.resolve())}
    described = [lab.description for lab in definition.participants]
    named = {definition.look.logo, definition.capabilities, *definition.bibliography, *described}
    wanted = {name for name in files if name.startswith(("text/", "templates/", "appendices/")) or name in named}
    for name in [name for name in wanted if name.endswith(".md")]:
        with suppress(InputError):
            beside = PurePosixPath(name).parent if name in described else PurePosixPath()
            wanted |= {(beside / path).as_posix() for path in _inserted(read_text(files[name], name), name)}
    for name, path in files.items():
        if name not in wanted:
            continue
        entry: Json = {"checksum": file_checksum(path.resolve())}
        if path.suffix in (".md", ".jinja", ".bib"):
            with suppress(InputError):
                paragraphs = re.split(r"\n\s*\n", read_text(path, name))
                entry = {"paragraphs": [" ".join(text.split()) for text in paragraphs if text.strip()]}
        yield name, entry
