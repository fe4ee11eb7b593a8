"""One solution for a measurand's rows, and what is read from it."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from reportgen.analysis.adjustment import Observations, adjust
from reportgen.analysis.coverage import coverage_factor, coverage_factors
from reportgen.analysis.degrees import pairwise as between_pairs
from reportgen.analysis.error_model import ZERO, Uncertain, combination
from reportgen.analysis.evaluation import Errors as Propagated
from reportgen.analysis.own_references import ADJUSTMENT
from reportgen.analysis.records import Coverage, DegreeOfEquivalence, Evaluation, Reference
from reportgen.definition.measurand import Measurand
from reportgen.evaluation.kinds import CONTRIBUTING, JUDGED, stated_for
from reportgen.evaluation.reduction import Errors, LabResult, Solved
from reportgen.evaluation.relative import SIZE
from reportgen.intake.records import Row
from reportgen.schemes.adjustment.network import design_at, is_dated, unknowns_of
from reportgen.schemes.adjustment.records import Piece, Visit
from reportgen.schemes.adjustment.row_errors import TRANSFER, TYPE_A, TYPE_B

_YEAR = 365.25


def names_of(row: Row) -> tuple[str, str]:
    return f"{row.text('lab')}/{row.text('standard')}", row.text("lab")


def _use(row: Row, measurand: Measurand) -> str:
    return stated_for(names_of(row), measurand.use) or (use if isinstance(use := row.cells.get("use"), str) else "")


def is_fitted(row: Row, measurand: Measurand) -> bool:
    return _use(row, measurand) in CONTRIBUTING and not stated_for(names_of(row), measurand.reference.exclude)


class Fit:
    """`errors` are each row's own and shared ones. The `fitted` rows must determine every standard."""

    def __init__(
        self,
        rows: Sequence[Row],
        errors: Sequence[tuple[Uncertain, Uncertain]],
        fitted: Sequence[bool],
        measurand: Measurand,
    ) -> None:
        self.rows, self._errors, self.fitted, self._measurand = rows, errors, np.array(fitted), measurand
        self._unknowns = unknowns_of(rows, measurand)
        times = {n: time for item in self._unknowns.values() for n, time in zip(item.rows, item.times, strict=True)}
        design = design_at(self._unknowns, [(row.text("standard"), times[n]) for n, row in enumerate(rows)])
        values = np.array([row.value("value") for row in rows])
        self._observations = Observations(values, design, [own for own, _ in errors], [shared for _, shared in errors])
        self.solution = adjust(self._observations, self.fitted)
        self._judged = np.array([_use(row, measurand) in JUDGED for row in rows])
        labs = np.array([row.text("lab") for row in rows])
        self._own = {lab: labs == lab for lab in dict.fromkeys(labs.tolist())}

    @cached_property
    def _weights(self) -> np.ndarray:
        """A row for each laboratory. One with no judged row has a deviation all the same, from all its rows."""
        counted = np.array([own & self._judged if any(own & self._judged) else own for own in self._own.values()])
        weights = counted / self._observations.u_own**2
        return np.asarray(weights / weights.sum(axis=1, keepdims=True))

    @cached_property
    def _deviations(self) -> dict[str, Uncertain]:
        return dict(zip(self._own, self.solution.mean_deviations(self._weights), strict=True))

    @cached_property
    def _level(self) -> Uncertain:
        return self.solution.common_level()

    def results(self) -> list[LabResult]:
        """A deviation plus the common level is a result as other schemes have them, which a link can carry."""
        results = []
        for (lab, own), weights in zip(self._own.items(), self._weights, strict=True):
            result, positions = self._deviations[lab] + self._level, np.flatnonzero(own).tolist()
            stated = combination(weights[positions], (self._errors[n][0] + self._errors[n][1] for n in positions))
            measured, moved = stated.only(TYPE_A, TYPE_B), stated.only(TRANSFER)
            errors = Errors(
                own=measured,
                noise=stated.only(TYPE_A).u,
                transfer=moved,
                components=stated - measured - moved,
                modelled=result.at(0.0) - stated,
            )
            fitted, judged = any(own & self.fitted), any(own & self._judged)
            reason = lab in self._measurand.reference.exclude
            use = ("" if fitted or reason else "equivalence") if judged else "reference" if fitted else "information"
            rows = tuple(self.rows[n] for n in positions)
            results.append(
                LabResult(lab=lab, value=result.value, u=result.u, dof=result.dof, rows=rows, errors=errors, use=use)
            )
        return results

    def solved(self, coverage: Coverage) -> Solved:
        degrees = {
            lab: DegreeOfEquivalence(
                D=deviation.value if deviation.u else 0.0,
                u=deviation.u,
                U=coverage_factor(coverage, deviation.dof) * deviation.u,
                dof=deviation.dof,
                in_reference=any(self._own[lab] & self.fitted),
                terms=deviation.terms,
            )
            for lab, deviation in self._deviations.items()
        }
        evaluation = Evaluation(
            reference=Reference(method=ADJUSTMENT, value=0.0, u=self._level.u, single=False),
            consistency=self.solution.test,
            degrees=degrees,
            pairs=between_pairs(list(degrees), list(self._deviations.values()), coverage),
        )
        results = {lab: deviation + self._level for lab, deviation in self._deviations.items()}
        effects = dict.fromkeys(results, ZERO)
        return Solved(evaluation, Propagated(self._level, self._level, results, effects))

    def visits(self, coverage: Coverage) -> tuple[Visit, ...]:
        variances, dofs = self.solution.spreads()
        u, weights = np.sqrt(variances), self._weights.sum(axis=0) * self._judged
        expanded = coverage_factors(coverage, dofs) * u
        return tuple(
            Visit(
                row=row,
                deviation=float(self.solution.deviations[n]) if u[n] else 0.0,
                u=float(u[n]),
                U=float(expanded[n]),
                weight=float(weights[n]),
                fitted=bool(self.fitted[n]),
                judged=bool(self._judged[n]),
                reason=stated_for(names_of(row), self._measurand.reference.exclude),
            )
            for n, row in enumerate(self.rows)
        )

    def centres(self) -> list[tuple[str, int, list[int], float]]:
        """For each piece of each standard: its number, its included rows, and the day nearest to their mean date."""
        found = []
        for name, item in self._unknowns.items():
            for number, (start, end) in enumerate(pairwise([-math.inf, *item.model.steps, math.inf]), 1):
                inside = (start <= item.times) & (item.times < end) & self.fitted[item.rows]
                own = np.array(item.rows)[inside].tolist()
                found.append((name, number, own, math.floor(item.times[inside].mean() + 0.5)))
        return [(name, number, own, float(day)) for name, number, own, day in found]

    def values_at(self, points: Sequence[tuple[str, float]]) -> list[float]:
        return list(map(float, design_at(self._unknowns, points) @ self.solution.estimates))

    def pieces(self) -> list[Piece]:
        centres = self.centres()
        values = self.solution.values_at(design_at(self._unknowns, [(name, day) for name, _, _, day in centres]))
        pieces = []
        for (name, number, own, day), value in zip(centres, values, strict=True):
            model, first = self._unknowns[name].model, self.rows[own[0]]
            piece = Piece(
                standard=name,
                name=f"{name} ({number})" if model.steps else name,
                date=datetime.date.fromordinal(int(day)) if is_dated(model) else None,
                count=len(own),
                value=value.value,
                u=value.u,
                slope=self._slope(name, day) if model.degree == 1 else None,
                curve=(),
                size=first.value(SIZE) if SIZE in first else None,
            )
            pieces.append(replace(piece, curve=self._curve(name, number)) if is_dated(model) else piece)
        return pieces

    def _slope(self, name: str, day: float) -> tuple[float, float]:
        before, after = design_at(self._unknowns, [(name, day), (name, day + 0.5)])
        (slope,) = self.solution.values_at((after - before)[None] * 2 * _YEAR)
        return slope.value, slope.u

    def _curve(self, name: str, number: int) -> tuple[tuple[float, float], ...]:
        item = self._unknowns[name]
        edges = [item.times.min(), *item.model.steps, item.times.max() + 1e-3]
        times = np.linspace(edges[number - 1], edges[number] - 1e-3, 40 if item.model.degree > 1 else 2).tolist()
        return tuple(zip(times, self.values_at([(name, time) for time in times]), strict=True))
