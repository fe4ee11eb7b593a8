"""The coverage that 95 % intervals attain on simulated data.

    python benchmarks/coverage.py [RUNS] [designs|methods] [--only TEXT ...]

Prints the tables of docs/coverage.md. For each scheme and link, the measurements themselves are simulated, written
as files and analysed through the public interface. Every method sees the same seeded results, whose true value is zero.
"""

from __future__ import annotations

import argparse
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np
from measurements import DESIGNS

import reportgen
from reportgen.analysis import METHODS, AnalysisError, Coverage, Options, Result, evaluate
from reportgen.analysis.coverage import coverage_factor

COVERAGE = Coverage(probability=0.95)
METHOD_ROWS = {f"`{name}`": (name, Options()) for name in METHODS if name != "given"} | {
    "`mean`, `propagated`": ("mean", Options(uncertainty="propagated")),
    "`median`, `mad`": ("median", Options(uncertainty="mad")),
}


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


def attained(method: str, options: Options, scenario: Scenario, runs: int) -> str:
    """How often x_R ± k·u holds the true value, and how often |D| ≤ U for a laboratory without a blunder."""
    references, verdicts = [], []
    for run in range(runs):
        try:
            evaluation = evaluate(comparison(scenario, run), method, replace(options, coverage=COVERAGE, seed=run))
        except AnalysisError:  # no two results are consistent
            continue
        reference = evaluation.reference
        references.append(abs(reference.value) <= coverage_factor(COVERAGE, reference.dof) * reference.u)
        verdicts += [degree.equivalent for degree in evaluation.degrees.values()][1 if scenario.blunder else 0 :]
    return f"{100 * np.mean(references):.0f} / {100 * np.mean(verdicts):.0f}"


def design_row(title: str, runs: int) -> str:
    """How often |D| ≤ U: for all laboratories, for the one that fares worst, and for pairs.

    With links, these are the degrees of equivalence at the far end, and the pairs of a linked laboratory.
    """
    degrees: dict[str, list[bool]] = {}
    pairs = []
    with tempfile.TemporaryDirectory() as folder:
        for run in range(runs):
            chance = np.random.default_rng([list(DESIGNS).index(title), run])
            found = reportgen.analyse(DESIGNS[title](Path(folder), chance)).to_dict()["measurands"]["m"]
            found = found["links"].get("k0", found)
            for lab, item in found["participants"].items():
                if item["U_D"] and item.get("linked", True):
                    degrees.setdefault(lab, []).append(abs(item["D"]) <= item["U_D"])
                    # A laboratory's two results of a chain are not declared to be related, unless it links.
                    others = (pair for other, pair in found["pairs"][lab].items() if not other.startswith(f"{lab} "))
                    pairs += [abs(pair["D"]) <= pair["U_D"] for pair in others]
    shares = [np.mean(verdicts) for verdicts in degrees.values()]
    return f"| {title} | " + " | ".join(f"{100 * x:.1f}" for x in (np.mean(shares), min(shares), np.mean(pairs))) + " |"


def method_row(title: str, runs: int) -> str:
    return f"| {title} | " + " | ".join(attained(*METHOD_ROWS[title], scenario, runs) for scenario in SCENARIOS) + " |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("runs", nargs="?", type=int, default=1000)
    parser.add_argument("table", nargs="?", choices=["designs", "methods"])
    parser.add_argument("--only", nargs="+", default=[""], metavar="TEXT", help="the rows whose title holds a TEXT")
    options = parser.parse_args()
    runs = options.runs
    designs, methods = ([row for row in rows if any(t in row for t in options.only)] for rows in (DESIGNS, METHOD_ROWS))
    with ProcessPoolExecutor() as pool:
        if options.table != "methods":
            print(f"Simulated data, {runs} comparisons a row, in %\n")
            print("| Design | Degrees of equivalence | Worst laboratory | Pairs |\n|---|---|---|---|")
            for row in pool.map(partial(design_row, runs=runs), designs):
                print(row, flush=True)
        if options.table != "designs":
            print(f"\nSimulated data, {runs} comparisons a cell: reference value / degrees of equivalence, in %\n")
            print("| Method |", " | ".join(scenario.title for scenario in SCENARIOS), "|")
            print("|---" * (1 + len(SCENARIOS)) + "|")
            for row in pool.map(partial(method_row, runs=runs), methods):
                print(row, flush=True)


if __name__ == "__main__":
    main()
