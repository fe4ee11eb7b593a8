"""Two speed ratios, each measured side by side on simulated data: `python benchmarks/estimators.py`.

The DerSimonian-Laird bootstrap against the same draws through R's metafor (Debian: r-cran-metafor), and the largest
consistent subset of 200 laboratories against enumeration for 20. Exits with 1 if a target is missed or not measured.
"""

from __future__ import annotations

import shutil
import statistics
import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import chdtri

from reportgen.analysis import Options, Result, evaluate
from reportgen.analysis.estimators import dersimonian_laird
from reportgen.analysis.sample import prepare


def simulated(count: int, tau: float, seed: int = 1) -> list[Result]:
    """Results with u between 0.5 and 2 that scatter by a further τ."""
    generator = np.random.default_rng(seed)
    u = generator.uniform(0.5, 2, count)
    values = generator.normal(0, np.hypot(u, tau))
    return [Result(f"L{i}", values[i], u[i], dof=5 + 3 * i) for i in range(count)]


def seconds(job: Callable[[], object]) -> float:
    """The median of seven runs, after one to warm up."""
    return statistics.median(timeit.repeat(job, number=1, repeat=8)[1:])


def bootstrap() -> bool:
    """Our time covers drawing, fitting and all the degrees of equivalence; metafor's covers the fitting alone."""
    results, options = simulated(19, tau=1.5), Options(draws=10_000)
    ours = seconds(partial(evaluate, results, "dersimonian-laird", options))
    print(f"DerSimonian-Laird bootstrap, 19 laboratories, 10 000 draws: {ours * 1e3:.1f} ms")
    if not shutil.which("Rscript"):
        print("  not compared: install R with metafor")
        return False
    errors, effects, weights = dersimonian_laird.simulate(prepare(results), options)
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ("values", "uncertainties", "estimates")]
        np.savetxt(files[0], (errors + effects).T)
        np.savetxt(files[1], weights.T**-0.5)
        script = Path(__file__).with_name("metafor_bootstrap.R")
        theirs = float(subprocess.run(["Rscript", script, *files], stdout=subprocess.PIPE, check=True).stdout)
        gap = np.abs(np.loadtxt(files[2]) - dersimonian_laird.fit(errors + effects, weights)[0]).max()
    print(f"  metafor: {theirs:.1f} s, with estimates that differ by at most {gap:.0e}")
    print(f"  ratio: {theirs / ours:.0f} (target: at least 500)")
    return bool(theirs / ours >= 500 and gap < 1e-9)


def enumerate_subsets(results: list[Result]) -> set[str]:
    """The largest consistent subset from the χ² of all 2^N subsets, built up by doubling arrays of their sums."""
    sums = np.zeros((4, 1))
    for result in results:
        weight = result.u**-2
        sums = np.hstack([sums, sums + np.array([[1], [weight], [weight * result.value], [weight * result.value**2]])])
    size, total, first, second = sums[:, 1:]
    chi2 = second - first**2 / total
    passing = chi2 <= np.append([-1, -1], chdtri(np.arange(1, len(results)), 0.05))[size.astype(int)]
    best = 1 + int(np.argmin(np.where(size == size[passing].max(), chi2, np.inf)))
    return {result.lab for i, result in enumerate(results) if best >> i & 1}


def subset() -> bool:
    """The slowest of three sets of 200, from slightly to grossly inconsistent, with their degrees of equivalence."""
    method, small = "largest-consistent-subset", simulated(20, tau=3)
    same = enumerate_subsets(small) == {lab for lab, d in evaluate(small, method).degrees.items() if d.in_reference}
    ours = max(seconds(partial(evaluate, simulated(200, tau), method)) for tau in (1, 3, 30))
    theirs = seconds(partial(enumerate_subsets, small))
    print(f"Largest consistent subset, 200 laboratories: {ours * 1e3:.1f} ms")
    print(f"  enumeration, 20 laboratories: {theirs * 1e3:.1f} ms, finding {'the same' if same else 'ANOTHER'} subset")
    print(f"  ratio: {theirs / ours:.1f} (target: above 1)")
    return same and theirs > ours


if __name__ == "__main__":
    print("Simulated data")
    sys.exit(0 if all([subset(), bootstrap()]) else 1)
