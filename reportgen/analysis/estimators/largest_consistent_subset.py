"""The weighted mean of the largest subset that passes the χ² test (Cox, Metrologia 44 (2007) 187).

About a trial mean μ the best r results are those with the least ((x − μ)/u)². That order changes only where two of
these parabolas cross, so one trial between each two crossings meets every subset that can be the best.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from reportgen.analysis.consistency import upper_tail
from reportgen.analysis.estimators.weighted_mean import weighted
from reportgen.analysis.records import AnalysisError, Array, Options
from reportgen.analysis.sample import Estimate, Sample

Subsets = NDArray[np.bool_]

_LEVEL = 0.05
_BRANCHES = 16
_TIE = 1e-9


def estimate(sample: Sample, options: Options) -> Estimate:
    """Among the largest subsets the least χ² wins; at equal χ², the least uncertainty, then the lowest mean."""
    included = sample.included
    subsets, limit = _contenders(included.x, included.u)
    chi2, means, totals = _statistics(subsets, included.x, included.u)
    tied = np.flatnonzero(chi2 <= chi2.min() * (1 + _TIE) + _TIE)
    tied = tied[totals[tied] >= totals[tied].max() * (1 - _TIE)]
    best = subsets[tied[np.argmin(means[tied])]]
    return replace(
        weighted(included, best / included.variances),
        used=np.flatnonzero(best).tolist(),
        subtracts=True,
        notes=() if best.all() else _notes(included, best, subsets, limit),
    )


def _contenders(x: Array, u: Array) -> tuple[Subsets, float]:
    """Passing subsets of the largest size, the best among them, and the critical χ² for that size."""
    everyone = np.ones((1, len(x)), dtype=bool)
    if len(x) > 1 and upper_tail(float(_statistics(everyone, x, u)[0][0]), len(x) - 1) >= _LEVEL:
        return everyone, math.inf
    from scipy.special import chdtri

    limits = np.append(-np.inf, chdtri(np.arange(1, len(x)), _LEVEL))
    trials, hopes = _promising_trials(x, u, limits)
    for size in range(hopes.max(), 1, -1):
        subsets = _nearest(x, u, trials[hopes >= size], size)
        passing = subsets[_statistics(subsets, x, u)[0] <= limits[size - 1]]
        if len(passing):
            return passing, float(limits[size - 1])
    raise AnalysisError("No two results are consistent with each other, so there is no consistent subset.")


def _nearest(x: Array, u: Array, trials: Array, size: int) -> Subsets:
    """The `size` results nearest to each trial mean, without the repeats that neighbouring trials give."""
    distances = x - trials[:, None]
    np.abs(distances, out=distances)
    distances *= (1 + 1e-15 * np.arange(len(x))) / u  # of identical results, the first is the nearer
    subsets = distances <= np.partition(distances, size - 1, axis=1)[:, size - 1, None]
    subsets = np.vstack([subsets[:1], subsets[1:][np.any(subsets[1:] != subsets[:-1], axis=1)]])
    distinct: Subsets = subsets[subsets.sum(axis=1) == size]
    return distinct


def _promising_trials(x: Array, u: Array, limits: Array) -> tuple[Array, NDArray[np.intp]]:
    """Trial means, each with an upper bound on the size of a contender whose own mean lies in its gap.

    Branch and bound: a run of gaps is split further only if it could hold the best subset or the runner-up.
    """
    edges = _crossings(x, u)
    gaps = len(edges) - 1
    starts, width, reached = np.zeros(1, dtype=np.intp), gaps, 0
    while True:
        low, high = edges[starts, None], edges[np.minimum(starts + width, gaps), None]
        squares = np.sort(((x - (low + high) / 2) / u) ** 2, axis=1)
        sums = np.cumsum(squares, axis=1)
        # Exchanging the last of the nearest r for the next gives a second subset, which the runner-up cannot exceed.
        runner_up = np.min(sums[:, :-1] + np.diff(squares, axis=1), axis=0)
        limits = np.minimum(limits, np.append(runner_up * (1 + _TIE) + _TIE, np.inf))
        reached = max(reached, _largest_size(sums, limits).max())
        hopes = _largest_size(np.cumsum(np.sort(((x - np.clip(x, low, high)) / u) ** 2, axis=1), axis=1), limits)
        keep = hopes >= reached
        if width <= _BRANCHES:
            index = np.minimum(starts[keep, None] + np.arange(width), gaps - 1).ravel()
            return (edges[index] + edges[index + 1]) / 2, np.repeat(hopes[keep], width)
        step = math.ceil(width / _BRANCHES)
        starts = np.unique(starts[keep, None] + np.arange(0, width, step))
        starts, width = starts[starts < gaps], step


def _largest_size(sums: Array, limits: Array) -> NDArray[np.intp]:
    """For each row of running sums of squares, the most terms that stay within their limit."""
    sizes: NDArray[np.intp] = np.max((sums <= limits) * np.arange(1, len(limits) + 1), axis=1)
    return sizes


def _crossings(x: Array, u: Array) -> Array:
    """Every μ within the range of the results at which two are equally far in units of u, and the range's ends."""
    i, j = np.triu_indices(len(x), 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        points = np.concatenate([x[i] + (x[j] - x[i]) * u[i] / (u[i] + sign * u[j]) for sign in (1, -1)])
    return np.unique(np.append(points[(points > x.min()) & (points < x.max())], [x.min(), x.max()]))


def _statistics(subsets: Subsets, x: Array, u: Array) -> tuple[Array, Array, Array]:
    """χ², weighted mean and total weight of each row's subset."""
    weights = subsets / u**2
    totals = weights.sum(axis=1)
    means = weights @ x / totals
    return np.sum(weights * (x - means[:, None]) ** 2, axis=1), means, totals


def _runner_up(best: Subsets, subsets: Subsets, x: Array, u: Array) -> Subsets:
    """The second-best subset is the best about some trial mean, or else one exchange away from the best."""
    inside, outside = np.flatnonzero(best), np.flatnonzero(~best)
    weights, deviations = u**-2, x - _statistics(best[None], x, u)[1]
    kept = [(1 - np.eye(len(inside))) @ (weights * deviations**power)[inside] for power in range(3)]
    total, first, second = (kept[p][:, None] + (weights * deviations**p)[outside] for p in range(3))
    leaves, enters = np.unravel_index(np.argmin(second - first**2 / total), total.shape)
    exchanged = best.copy()
    exchanged[[inside[leaves], outside[enters]]] = False, True
    rivals = np.vstack([subsets[np.any(subsets != best, axis=1)], exchanged])
    rival: Subsets = rivals[np.argmin(_statistics(rivals, x, u)[0])]
    return rival


def _notes(sample: Sample, best: Subsets, subsets: Subsets, limit: float) -> tuple[str, ...]:
    rival = _runner_up(best, subsets, sample.x, sample.u)
    chi2, rival_chi2 = _statistics(np.array([best, rival]), sample.x, sample.u)[0]
    dropped, rival_dropped = (", ".join(sorted(sample.labs[i] for i in np.flatnonzero(~s))) for s in (best, rival))
    found = (
        f"The largest consistent subset holds {best.sum()} of the {sample.n} results and leaves out {dropped} "
        f"(χ² = {chi2:.2f}, critical value {limit:.2f})."
    )
    if rival_chi2 > limit:
        return (found,)
    if rival_chi2 > chi2 * (1 + _TIE) + _TIE:
        return found, (
            "It ties in size with at least one other subset that passes; "
            f"the next best leaves out {rival_dropped} (χ² = {rival_chi2:.2f})."
        )
    return found, (
        f"It ties, in size and in χ², with the subset that leaves out {rival_dropped}. "
        "The tie was broken by the smaller uncertainty, then the lower mean; the data do not decide it."
    )
