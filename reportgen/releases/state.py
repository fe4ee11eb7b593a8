"""A comparison at one time, stored or present, as records. Both come through the same two JSON objects."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import field
from decimal import Decimal, InvalidOperation
from typing import Any

from reportgen.errors import InputError, Problem
from reportgen.evaluation.export import export
from reportgen.evaluation.records import Results
from reportgen.intake.records import Number
from reportgen.intake.units import factor
from reportgen.record import record
from reportgen.releases.reading import Json, reading
from reportgen.releases.store import READING, RESTORE, RESULTS, Release

Cell = Number | str


@record
class Entry:
    """A row of data. Its `kind` is series, pairs or budgets."""

    kind: str
    lab: str
    cells: Mapping[str, Cell]


@record
class Estimate:
    """A value with its standard uncertainty or, for a degree of equivalence, its expanded one."""

    value: float
    u: float

    @property
    def equivalent(self) -> bool:
        return abs(self.value) <= self.u


@record
class LinkState:
    method: str
    offset: Estimate
    degrees: Mapping[str, Estimate]


@record(kw_only=True)
class MeasurandState:
    """`method` is the one that ran, or else the declared one. `test` is χ², its degrees of freedom, and p."""

    name: str
    unit: str
    decimals: int | None = None
    method: str = ""
    exclude: Mapping[str, str] = field(default_factory=dict)
    entries: tuple[Entry, ...] = ()
    reference: Estimate | None = None
    test: tuple[float, int, float] | None = None
    included: frozenset[str] = frozenset()
    degrees: Mapping[str, Estimate] = field(default_factory=dict)
    links: Mapping[str, LinkState] = field(default_factory=dict)


@record(kw_only=True)
class State:
    """`files` holds the paragraphs of each text file, and the checksum of any other."""

    aliases: Mapping[str, str]
    definition: Mapping[str, str]
    files: Mapping[str, tuple[str, ...] | str]
    measurands: Mapping[str, MeasurandState]


def present_state(results: Results) -> State:
    return _state(reading(results.comparison, results.simulated), export(results), None)


def stored_state(release: Release, later: State | None = None) -> State:
    """Nothing is recomputed. Laboratories, measurands and units go by what a `later` state calls them."""
    try:
        return _state(release.stored(READING), release.stored(RESULTS), later)
    except (LookupError, TypeError, ValueError, AttributeError):
        raise InputError(Problem(release.place(READING), "The release's records cannot be read.", RESTORE)) from None


def is_measured(column: str) -> bool:
    """Whether a column of a series holds the value or an uncertainty."""
    return column in ("value", "u", "U") or column.startswith("u_")


def _state(read: Json, results: Json, later: State | None) -> State:
    ours = later.measurands if later else {}
    renamed = {item.name: name for name, item in ours.items() if name not in read["measurands"]}
    measurands = {}
    for name, inputs in read["measurands"].items():
        now = name if name in ours else renamed.pop(inputs["name"], name)
        terms = _Terms(later.aliases if later else {}, inputs["unit"], ours[now].unit if now in ours else None)
        measurands[now] = terms.measurand(inputs, results["measurands"][name])
    files = {
        name: tuple(item["paragraphs"]) if "paragraphs" in item else str(item["checksum"])
        for name, item in read["files"].items()
    }
    return State(aliases=read["aliases"], definition=read["definition"], files=files, measurands=measurands)


class _Terms:
    """Puts one measurand into a later state's terms."""

    def __init__(self, aliases: Mapping[str, str], unit: str, later_unit: str | None) -> None:
        scale = factor(unit, later_unit) if later_unit else None
        self.aliases, self.scale = aliases, scale or Decimal(1)
        self.unit = later_unit if scale and later_unit else unit

    def measurand(self, inputs: Json, results: Json) -> MeasurandState:
        reference, test, labs = results["reference"], results["consistency"], results["participants"]
        return MeasurandState(
            name=inputs["name"],
            unit=self.unit,
            decimals=inputs["decimals"] if self.scale == 1 else None,
            method=reference["method"] if reference else inputs["method"],
            exclude={self.lab(lab): reason for lab, reason in inputs["exclude"].items()},
            entries=tuple(self.entry(kind, row) for kind in ("series", "pairs", "budgets") for row in inputs[kind]),
            reference=self.estimate(reference["value"], reference["u"]) if reference else None,
            test=(test["chi2"], test["dof"], test["p"]) if test else None,
            included=frozenset(self.lab(lab) for lab, item in labs.items() if item["in_reference"]),
            degrees=self.degrees(labs),
            links={
                name: LinkState(
                    link["method"], self.estimate(link["offset"], link["u"]), self.degrees(link["participants"])
                )
                for name, link in results["links"].items()
            },
        )

    def lab(self, name: str) -> str:
        return self.aliases.get(name, name)

    def estimate(self, value: float, u: float) -> Estimate:
        return Estimate(value * float(self.scale), u * float(self.scale))

    def degrees(self, labs: Json) -> dict[str, Estimate]:
        return {self.lab(lab): self.estimate(item["D"], item["U_D"]) for lab, item in labs.items()}

    def entry(self, kind: str, row: Json) -> Entry:
        scaled = kind != "budgets" and self.scale != 1
        cells = {name: self.cell(cell, scaled and is_measured(name)) for name, cell in row.items() if name != "lab"}
        return Entry(kind, self.lab(row["lab"]), cells if kind == "budgets" else cells | {"unit": self.unit})

    def cell(self, cell: Any, scaled: bool) -> Cell:
        if isinstance(cell, str):
            return cell
        text, value = cell[0], math.inf if cell[1] is None else cell[1]
        try:
            return (
                Number(value * float(self.scale), f"{Decimal(text) * self.scale:f}") if scaled else Number(value, text)
            )
        except InvalidOperation:
            return Number(value, text)
