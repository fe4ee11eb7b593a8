"""From visits to one result for each laboratory, and the covariance of those results."""

from __future__ import annotations

import datetime
import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from reportgen.analysis.coverage import welch_satterthwaite
from reportgen.analysis.records import Array, Term
from reportgen.schemes.circulation.records import Visit
from reportgen.schemes.records import LabResult


def shared_covariance(visits: Sequence[Visit]) -> Array:
    """What the common fits and coefficients give the visits' differences."""
    coefficients = np.array([visit.from_coefficients for visit in visits])
    covariance: Array = coefficients @ coefficients.T
    for standard in dict.fromkeys(visit.standard for visit in visits):
        chosen = [index for index, visit in enumerate(visits) if visit.standard is standard]
        parts = np.array([visits[index].from_fit for index in chosen])
        covariance[np.ix_(chosen, chosen)] += parts @ parts.T
    return covariance


def weights_of(visits: Sequence[Visit]) -> Array:
    """The generalised least-squares weights of one laboratory's visits. Its type B, common to all, has no say."""
    own = [visit.u_a**2 + visit.u_transfer**2 + visit.u_supplied**2 for visit in visits]
    weights = np.linalg.solve(shared_covariance(visits) + np.diag(own), np.ones(len(visits)))
    return np.asarray(weights / weights.sum())


def combined(visits: Sequence[Visit], weights: Array) -> LabResult:
    """One laboratory's result."""
    weighted = list(zip(weights.tolist(), visits, strict=True))
    type_a = [((weight * visit.u_a) ** 2, visit.dof) for weight, visit in weighted]
    fits = [
        (
            _square(sum(weight * visit.from_fit for weight, visit in weighted if visit.standard is standard)),
            standard.dof,
        )
        for standard in dict.fromkeys(visit.standard for visit in visits)
    ]
    exact = {
        "own type B": sum(weight * visit.u_b for weight, visit in weighted) ** 2,
        "pilot’s values": sum((weight * visit.u_supplied) ** 2 for weight, visit in weighted),
        "corrections": _square(sum(weight * visit.from_coefficients for weight, visit in weighted)),
        "transfer": sum((weight * visit.u_transfer) ** 2 for weight, visit in weighted),
    }
    terms = {"own type A": sum(part for part, _ in type_a), "drift model": sum(part for part, _ in fits)} | exact
    return LabResult(
        lab=visits[0].lab,
        value=math.fsum(weight * visit.difference for weight, visit in weighted),
        u=math.sqrt(sum(terms.values())),
        dof=welch_satterthwaite(*zip(*type_a, *fits, (sum(exact.values()), math.inf), strict=True)),
        rows=tuple(row for visit in visits for row in visit.readings.rows),
        terms=tuple(Term(name, variance) for name, variance in terms.items() if variance),
        transfer=math.sqrt(exact["transfer"]),
        modelled=math.sqrt(terms["drift model"] + exact["pilot’s values"] + exact["corrections"]),
        date=datetime.date.fromordinal(round(fmean(visit.date.toordinal() for visit in visits))),
    )


def _square(parts: Array | float) -> float:
    return float(np.sum(np.square(parts)))
