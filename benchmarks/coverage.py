"""The coverage that each method's 95 % intervals attain on simulated data: `python benchmarks/coverage.py [RUNS]`.

Prints the table of docs/methods.md. Every method sees the same seeded comparisons, whose true value is zero.
"""

from __future__ import annotations

import sys
from dataclasses import dataclass

import numpy as np

from reportgen.analysis import METHODS, AnalysisError, Coverage, Options, Result, evaluate
from reportgen.analysis.coverage import coverage_factor

COVERAGE = Coverage(probability=0.95)


@dataclass(frozen=True)
class Scenario:
    """`tau` is a scatter that nobody states. `blunder` shifts the first result by so many of its own u."""

    title: str
    count: int
    tau: float = 0.0
    blunder: float = 0.0


SCENARIOS = (
    Scenario("Consistent, 10", 10),
    Scenario("Dark, 10", 10, tau=1.5),
    Scenario("Dark, 4", 4, tau=1.5),
    Scenario("Blunder, 10", 10, blunder=8),
)


def comparison(scenario: Scenario, run: int) -> list[Result]:
    """One comparison, with uncertainties spread evenly in their logarithm from 0.5 to 2."""
    generator = np.random.default_rng([SCENARIOS.index(scenario), run])
    u = 2 ** generator.uniform(-1, 1, scenario.count)
    values = generator.normal(0, np.hypot(u, scenario.tau))
    values[0] += scenario.blunder * u[0]
    return [Result(f"L{i}", values[i], u[i]) for i in range(scenario.count)]


def attained(method: str, scenario: Scenario, runs: int) -> str:
    """How often x_R ± k·u holds the true value, and how often |D| ≤ U for a laboratory without a blunder."""
    references, verdicts = [], []
    for run in range(runs):
        try:
            evaluation = evaluate(comparison(scenario, run), method, Options(coverage=COVERAGE, seed=run))
        except AnalysisError:  # no two results are consistent
            continue
        reference = evaluation.reference
        references.append(abs(reference.value) <= coverage_factor(COVERAGE, reference.dof) * reference.u)
        verdicts += [degree.equivalent for degree in evaluation.degrees.values()][1 if scenario.blunder else 0 :]
    return f"{100 * np.mean(references):.0f} / {100 * np.mean(verdicts):.0f}"


def main(runs: int) -> None:
    """Print a row for each method that estimates a reference value."""
    print(f"Simulated data, {runs} comparisons a cell: reference value / degrees of equivalence, in %\n")
    print("| Method |", " | ".join(scenario.title for scenario in SCENARIOS), "|")
    print("|---" * (1 + len(SCENARIOS)) + "|")
    for method in METHODS:
        if method != "given":
            print(f"| `{method}` |", " | ".join(attained(method, each, runs) for each in SCENARIOS), "|", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 1000)
