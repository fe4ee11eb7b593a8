"""Which standards the included rows determine and join, and their columns in the design matrix."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.analysis.drift import Model
from reportgen.analysis.records import Array
from reportgen.definition.measurand import Measurand
from reportgen.intake.records import Row
from reportgen.schemes.shared.drift import drift_of, model_of


@dataclass(frozen=True)
class Unknowns:
    """One standard's model, and the positions of its rows with their day numbers."""

    model: Model
    rows: list[int]
    times: Array

    def design(self, times: Array) -> Array:
        return self.model.design(times, float(self.times.mean()), float(np.ptp(self.times)) or 1.0)


def is_dated(model: Model) -> bool:
    return bool(model.degree or model.steps)


def model_for(measurand: Measurand, standard: str) -> Model:
    return model_of(drift_of(measurand, standard, "constant"))


def unknowns_of(rows: Sequence[Row], measurand: Measurand) -> dict[str, Unknowns]:
    positions: dict[str, list[int]] = {}
    for position, row in enumerate(rows):
        positions.setdefault(row.text("standard"), []).append(position)
    found = {}
    for name, own in positions.items():
        model = model_for(measurand, name)
        times = [rows[n].date().toordinal() if is_dated(model) else 0 for n in own]
        found[name] = Unknowns(model, own, np.array(times, dtype=float))
    return found


def design_at(unknowns: dict[str, Unknowns], points: Sequence[tuple[str, float]]) -> Array:
    """A row for each standard and day number."""
    widths = {name: item.design(item.times[:1]).shape[1] for name, item in unknowns.items()}
    starts = dict(zip(widths, np.cumsum([0, *widths.values()]), strict=False))
    design, names = np.zeros((len(points), sum(widths.values()))), np.array([name for name, _ in points])
    for name in set(names.tolist()):
        own = np.flatnonzero(names == name).tolist()
        design[own, starts[name] : starts[name] + widths[name]] = unknowns[name].design(
            np.array([points[n][1] for n in own])
        )
    return design


def unusable(rows: Sequence[Row], fitted: Sequence[bool], measurand: Measurand) -> Iterator[tuple[list[str], str, str]]:
    """Standards that can get no reference value, with the reason and the mend."""
    unknowns, determined = unknowns_of(rows, measurand), set[str]()
    for name, item in unknowns.items():
        design = item.design(item.times)[[fitted[n] for n in item.rows]]
        if not len(design):
            yield [name], f"No included row is of the standard {name}.", "Exclude fewer, or name it under 'drop'."
        elif np.linalg.matrix_rank(design, tol=1e-10) < design.shape[1]:
            message = f"The included rows of {name} are on too few days for its model of drift."
            yield [name], message, "Each piece between steps needs rows; or declare a simpler 'drift'."
        else:
            determined.add(name)
    groups = _joined(
        [row for row, used in zip(rows, fitted, strict=True) if used and row.text("standard") in determined]
    )
    main = max(groups, key=len, default=set())
    if apart := [name for name in unknowns if name in determined - main]:
        rest = [name for name in unknowns if name in main]
        message = (
            f"No laboratory joins the standard{'s' * bool(apart[1:])} {', '.join(apart)} "
            f"to the rest ({', '.join(rest[:6])}{', …' * bool(rest[6:])}), so they cannot be compared."
        )
        yield apart, message, "A laboratory must have included rows of both. Or give each group a measurand of its own."


def _joined(rows: Sequence[Row]) -> list[set[str]]:
    """The standards in groups that share no laboratory."""
    of_lab: dict[str, set[str]] = {}
    for row in rows:
        of_lab.setdefault(row.text("lab"), set()).add(row.text("standard"))
    groups: list[set[str]] = []
    for own in of_lab.values():
        groups = [*(group for group in groups if not group & own), own.union(*(g for g in groups if g & own))]
    return groups
