"""Writing simulated data files, for a rehearsal of the reports.

A simulated file's first line says so and holds a checksum of the rest. Only a file that still matches it is replaced.
"""

from __future__ import annotations

import csv
import hashlib
import io
import random
import re
from pathlib import Path

from reportgen.definition.measurand import Measurand
from reportgen.definition.read import read_definition
from reportgen.errors import InputError, Place, Problem, raise_if_any
from reportgen.evaluation.data_files import is_pattern, matching, relative
from reportgen.evaluation.scheme import scheme_of
from reportgen.intake.records import SIMULATED

_FIRST_LINE = re.compile(rf"# {SIMULATED}\b.* check (\w+)")


def simulate(folder: Path, seed: int = 1) -> list[Path]:
    """Write a series for every measurand. Where any measured data exist, nothing is written."""
    definition, source = read_definition(folder)
    targets: dict[Path, list[Measurand]] = {}
    existing: dict[Path, None] = {}
    for index, measurand in enumerate(definition.measurands):
        place = source.place("measurands", index, "series")
        targets.setdefault(_target(folder, measurand, place), []).append(measurand)
        existing |= {path: None for pattern in measurand.series for path in matching(folder, pattern, place)}
    message = "This file was not made by 'simulate', or has been edited since, so nothing is simulated."
    mend = "Rehearse in a copy of the folder without its data."
    raise_if_any(Problem(Place(relative(path, folder)), message, mend) for path in existing if not is_simulated(path))
    tables = scheme_of(definition).simulate(definition, random.Random(seed))
    for path, measurands in targets.items():
        rows = [{"measurand": measurand.id} | row for measurand in measurands for row in tables[measurand.id]]
        _write(path, _text(rows, seed).encode(), relative(path, folder))
    for path in existing.keys() - targets.keys():
        path.unlink()
    return list(targets)


def is_simulated(path: Path) -> bool:
    """Whether a file is just as `simulate` wrote it, line endings aside."""
    try:
        first, _, rest = path.read_text(encoding="utf-8").partition("\n")
    except (OSError, ValueError):
        return False
    match = _FIRST_LINE.fullmatch(first)
    return match is not None and match[1] == _checksum(rest)


def _target(folder: Path, measurand: Measurand, place: Place) -> Path:
    for pattern in measurand.series:
        name = re.sub(r"\*+", "simulated", re.sub(r"\.\*$", ".csv", pattern.replace("**/", "")))
        name += ".csv" if pattern.endswith("*") and not name.endswith(".csv") else ""
        if name.lower().endswith(".csv") and not is_pattern(name):
            if not (folder / name).resolve().is_relative_to(folder.resolve()):
                raise InputError(Problem(place, f"'{name}' leads out of the comparison's folder.", "Remove the link."))
            return folder / name
    raise InputError(Problem(place, f"No series of {measurand.id} is a CSV file.", "Add 'data/*.csv' to its 'series'."))


def _text(rows: list[dict[str, str]], seed: int) -> str:
    table = io.StringIO()
    writer = csv.DictWriter(table, list({name: None for row in rows for name in row}), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    body = table.getvalue()
    return f"# {SIMULATED}: no laboratory measured these values. Seed {seed} check {_checksum(body)}\n{body}"


def _checksum(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def _write(path: Path, content: bytes, name: str) -> None:
    try:
        if not path.exists() or path.read_bytes() != content:
            path.parent.mkdir(parents=True, exist_ok=True)
            draft = path.with_name(f".{path.name}.part")
            draft.write_bytes(content)
            draft.replace(path)
    except OSError as error:
        mend = "Work on a copy of the comparison in a folder of your own."
        raise InputError(Problem(Place(name), f"The file cannot be written ({error.strerror}).", mend)) from None
