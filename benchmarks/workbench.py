"""From a click in the workbench to the redrawn graph, as a share of a cold build of ccem-k4-2017.

    python benchmarks/workbench.py [--rounds 3]

The comparison has 20 laboratories, with simulated data. For each method, Chromium excludes one result after another,
and times the click until the new graph is on the page. That is done with the weighted mean declared, and with the
method itself declared. The status is 1 if a median exceeds a tenth of the build.
"""

from __future__ import annotations

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import Page, sync_playwright

from build import COMMAND, STAR, timed, write_spectral
from reportgen.evaluation.trial import COMPUTED

CLICK = """async index => {
  const old = document.getElementById("trial"), started = performance.now();
  document.querySelectorAll("rect[data-result]")[index].dispatchEvent(new MouseEvent("click", {bubbles: true}));
  while (old.isConnected) await new Promise(requestAnimationFrame);
  await new Promise(requestAnimationFrame);
  return document.querySelector("#trial svg") ? (performance.now() - started) / 1000 : null;
}"""


def clicks(page: Page, address: str, rounds: int) -> float:
    page.goto(address)
    return statistics.median(page.evaluate(CLICK, index) for index in range(rounds))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=3)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        builds = [timed(COMMAND, "build", STAR, "--out", Path(scratch, f"out-{n}")) for n in range(rounds + 1)]
        cold = statistics.median(builds[1:])
        definition = write_spectral(Path(scratch, "twenty"), 1, 20) / "comparison.yaml"
        usual, worst = definition.read_text(encoding="utf-8"), 0.0
        command = [COMMAND, "open", str(definition.parent), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, cwd=scratch) as server:
            try:
                address = server.stdout.readline().strip() + "decide"
                page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
                print(f"Cold build: {cold:.2f} s\n\n| Method | Tried | Declared |\n|---|--:|--:|")
                for method in COMPUTED:
                    definition.write_text(usual, encoding="utf-8")
                    tried = clicks(page, f"{address}?method={method}", rounds) / cold
                    declaring = usual.replace('"series"', f'"reference": {{"method": "{method}"}}, "series"')
                    definition.write_text(declaring, encoding="utf-8")
                    declared = clicks(page, address, rounds) / cold
                    print(f"| {method} | {tried:.3f} | {declared:.3f} |", flush=True)
                    worst = max(worst, tried, declared)
            finally:
                server.terminate()
    print(f"\nThe slowest takes {worst:.3f} of the build; the target is at most 0.1.")
    return int(worst > 0.1)


if __name__ == "__main__":
    sys.exit(main())
