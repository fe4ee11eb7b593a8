"""A comparison at one time, stored or present, as records. Both come through the same two JSON objects."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal, InvalidOperation
from typing import Any

from reportgen.errors import InputError, Problem
from reportgen.evaluation.export import Json, export
from reportgen.evaluation.records import Results
from reportgen.history.reading import reading
from reportgen.history.result_differences import is_pure_number
from reportgen.history.store import READING, RESTORE, RESULTS, Release
from reportgen.intake.numbers import EXACT
from reportgen.intake.records import LIMIT, Number
from reportgen.intake.units import factor
from reportgen.version import __version__

Cell = Number | str
_MEASURED = ("value", "u", "U", LIMIT, "real", "imaginary", "magnitude", "angle", "r", "reference", "response")
# χ², its degrees of freedom, and p.
Test = tuple[float, int, float]


@dataclass(frozen=True)
class Entry:
    """A row of data. Its `kind` is series, pairs or budgets."""

    kind: str
    lab: str
    cells: Mapping[str, Cell]


@dataclass(frozen=True)
class Estimate:
    """A value with its standard uncertainty or, for a degree of equivalence, its expanded one.

    `exact` holds all the digits of a value that is too long for a float.
    """

    value: float
    u: float
    exact: Decimal | None = None

    @property
    def digits(self) -> Decimal:
        return Decimal(repr(self.value)) if self.exact is None else self.exact

    @property
    def equivalent(self) -> bool:
        return abs(self.value) <= self.u


@dataclass(frozen=True)
class LinkState:
    method: str
    offset: Estimate
    degrees: Mapping[str, Estimate]


@dataclass(frozen=True, kw_only=True)
class MeasurandState:
    """`method` is the one that ran, or else the declared one.

    `results` is its part of results.json, and `errata` holds the parts of it that each correction of the tool reaches.
    `parts` are what stands for a single real reference value, by name, in the `data_unit`.
    """

    name: str
    unit: str
    decimals: int | None = None
    method: str = ""
    exclude: Mapping[str, str] = field(default_factory=dict)
    entries: tuple[Entry, ...] = ()
    reference: Estimate | None = None
    parts: Mapping[str, Estimate] = field(default_factory=dict)
    data_unit: str = ""
    test: Test | None = None
    included: frozenset[str] = frozenset()
    degrees: Mapping[str, Estimate] = field(default_factory=dict)
    links: Mapping[str, LinkState] = field(default_factory=dict)
    results: Json = field(default_factory=dict)
    errata: Mapping[str, Sequence[str]] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class State:
    """`files` holds the paragraphs of each text file, and the checksum of any other. `version` is the tool's."""

    version: str
    aliases: Mapping[str, str]
    definition: Mapping[str, str]
    files: Mapping[str, tuple[str, ...] | str]
    measurands: Mapping[str, MeasurandState]


def present_state(results: Results) -> State:
    return _state(reading(results), export(results), __version__, None)


def stored_state(release: Release, later: State | None = None) -> State:
    """Nothing is recomputed. Laboratories, measurands and units go by what a `later` state calls them."""
    try:
        return _state(release.stored(READING), release.stored(RESULTS), release.version, later)
    except (LookupError, TypeError, ValueError, AttributeError, InvalidOperation):
        raise InputError(Problem(release.place(READING), "The release's records cannot be read.", RESTORE)) from None


def is_measured(column: str) -> bool:
    """Whether a column of a series holds the value or an uncertainty."""
    return column in _MEASURED or column.startswith("u_")


def has_unit(column: str) -> bool:
    """Whether it is in the measurand's unit."""
    return is_measured(column) and column.removeprefix("u_") not in ("angle", "response", "r", LIMIT)


def estimate_of(result: Json) -> Estimate:
    exact = result.get("value_exact")
    return Estimate(result["value"], result["u"], None if exact is None else Decimal(exact))


def degree_of(degree: Json) -> Estimate:
    return Estimate(degree["D"], degree["U_D"])


def consistency_of(test: Json | None) -> Test | None:
    return (test["chi2"], test["dof"], test["p"]) if test else None


def _degrees(labs: Json) -> dict[str, Estimate]:
    return {lab: degree_of(item) for lab, item in labs.items() if item["D"] is not None}


def _parts(results: Json) -> Iterator[tuple[str, Estimate]]:
    reference = results["reference"] or {}
    for part in ("real", "imaginary") if "real" in reference else ():
        yield f"Reference value, {part} part", Estimate(reference[part], reference[f"u_{part}"])
    for lab, item in results["participants"].items():
        if "reference" in item:
            yield f"Reference value of {lab}", Estimate(item["reference"], item["u_reference"])
    for name, item in results.get("scheme", {}).get("standards", {}).items():
        if reference.get("value", 0) is None:
            yield f"Reference value of {name}", estimate_of(item)


def _state(read: Json, results: Json, version: str, later: State | None) -> State:
    ours = later.measurands if later else {}
    renamed = {item.name: name for name, item in ours.items() if name not in read["measurands"]}
    measurands = {}
    for name, inputs in read["measurands"].items():
        now = name if name in ours else renamed.pop(inputs["name"], name)
        terms = _Terms(later.aliases if later else {}, inputs["unit"], ours[now].data_unit if now in ours else None)
        measurands[now] = terms.measurand(inputs, results["measurands"][name], read.get("errata", {}).get(name, {}))
    files = {
        name: tuple(item["paragraphs"]) if "paragraphs" in item else str(item["checksum"])
        for name, item in read["files"].items()
    }
    return State(
        version=version, aliases=read["aliases"], definition=read["definition"], files=files, measurands=measurands
    )


class _Terms:
    """Puts one measurand into a later state's terms."""

    def __init__(self, aliases: Mapping[str, str], unit: str, later_unit: str | None) -> None:
        scale = factor(unit, later_unit) if later_unit else None
        self.aliases, self.scale = aliases, scale or Decimal(1)
        self.unit = later_unit if scale and later_unit else unit

    def measurand(self, inputs: Json, stored: Json, errata: Json) -> MeasurandState:
        # Results that are fractions of each standard's size do not change with the unit of the data.
        fractions = stored["unit"] != inputs["unit"]
        own = _Terms(self.aliases, stored["unit"], None) if fractions else self
        results = own.converted(stored, ()) if own.aliases or own.scale != 1 else stored
        parts = self.converted(stored, ()) if fractions and self.scale != 1 else results
        reference, test, labs = results["reference"], results["consistency"], results["participants"]
        return MeasurandState(
            name=inputs["name"],
            unit=own.unit,
            data_unit=self.unit,
            parts=dict(_parts(parts)),
            decimals=inputs["decimals"] if own.scale == 1 else None,
            method=reference["method"] if reference else inputs["method"],
            exclude={self.lab(lab): reason for lab, reason in inputs["exclude"].items()},
            entries=tuple(self.entry(kind, row) for kind in ("series", "pairs", "budgets") for row in inputs[kind]),
            reference=estimate_of(reference) if reference and reference["value"] is not None else None,
            test=consistency_of(test),
            included=frozenset(lab for lab, item in labs.items() if item["in_reference"]),
            degrees=_degrees(labs),
            links={
                name: LinkState(link["method"], Estimate(link["offset"], link["u"]), _degrees(link["participants"]))
                for name, link in results["links"].items()
            },
            results=results,
            errata=errata,
        )

    def lab(self, name: str) -> str:
        lab, slash, label = name.rpartition("/")
        return self.aliases.get(name) or self.aliases.get(lab, lab) + slash + label

    def converted(self, data: Any, path: tuple[str, ...]) -> Any:
        """A part of results.json."""
        if isinstance(data, dict):
            labs = "pairs" in path[-2:] or path[-1:] in (("participants",), ("weights",), ("u_equipment",))
            return {self.lab(key) if labs else key: self.converted(item, (*path, key)) for key, item in data.items()}
        if isinstance(data, list):
            return [self.converted(item, path) for item in data]
        if isinstance(data, float) and not is_pure_number(path):
            return data * float(self.scale)
        if isinstance(data, str) and path[-1].endswith("_exact"):
            return str(EXACT.multiply(Decimal(data), self.scale))
        return self.lab(data) if path[-1] in ("pending", "lab") else data

    def entry(self, kind: str, row: Json) -> Entry:
        scaled = kind != "budgets" and self.scale != 1
        cells = {name: self.cell(cell, scaled and has_unit(name)) for name, cell in row.items() if name != "lab"}
        return Entry(kind, self.lab(row["lab"]), cells if kind == "budgets" else cells | {"unit": self.unit})

    def cell(self, cell: Any, scaled: bool) -> Cell:
        if isinstance(cell, str):
            return cell
        number = Number(math.inf if cell[1] is None else cell[1], cell[0])
        if not scaled:
            return number
        try:
            text = f"{EXACT.multiply(Decimal(number.text), self.scale):f}"
        except InvalidOperation:
            return number
        return Number(float(EXACT.multiply(number.exact, self.scale)), text)
