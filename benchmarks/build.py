"""The speed of `reportgen build` and `reportgen watch`, as ratios of times taken side by side.

    python benchmarks/build.py [--rounds 15] [--only star|spectral|adjustment|laboratories]

Every time is that of the real command, start-up included. Each round takes every time once and forms the ratios;
their medians are compared with the targets.
A cold build has no output folder; an untimed build comes first, so that the installation has its bytecode.
The status is 1 if a target is missed. It needs latexmk, and Linux for the memory.
"""

from __future__ import annotations

import argparse
import compileall
import csv
import http.client
import json
import os
import platform
import random
import re
import resource
import shutil
import socket
import statistics
import subprocess
import sys
import sysconfig
import tempfile
import time
from collections import defaultdict
from contextlib import closing, suppress
from pathlib import Path

from pypdf import PdfReader

from reportgen.resources import COMPARISONS, PACKAGE

STAR = "ccem-k4-2017"
DOCUMENTS = ("protocol", "draft-a", "draft-b")
COMMAND = shutil.which("reportgen", path=sysconfig.get_path("scripts")) or "reportgen"
LABORATORIES = 40

Row = tuple[str, float, str, float]


def timed(*command: str | Path, cwd: Path | None = None, **settings: str) -> float:
    """Seconds that a command takes."""
    started = time.perf_counter()
    done = subprocess.run(command, cwd=cwd, env=os.environ | settings, capture_output=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{(done.stdout + done.stderr).decode()[-2000:]}")
    return time.perf_counter() - started


def change_a_value(folder: Path) -> None:
    """Alter the last digit of the first reading."""
    for path in sorted(folder.glob("data/**/*.csv")):
        lines = path.read_text(encoding="utf-8").splitlines()
        rows = list(csv.reader(lines))
        for number, header in enumerate(rows[:-1]):
            if columns := [index for index, name in enumerate(header) if re.match(r"value\b", name)]:
                old = rows[number + 1][columns[0]]
                lines[number + 1] = lines[number + 1].replace(old, old[:-1] + str((int(old[-1]) + 5) % 10), 1)
                path.write_text("\n".join(lines) + "\n", encoding="utf-8")
                return
    sys.exit(f"{folder} has no series to change")


def fetch(port: int, path: str) -> str:
    """A page from the watch server, or "" while that is starting."""
    with suppress(ConnectionError), closing(http.client.HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", path)
        return connection.getresponse().read().decode()
    time.sleep(0.05)
    return ""


def wait_for(port: int, sentence: str) -> None:
    """Reload Draft A as the page's own script does, until it shows the sentence."""
    deadline = time.monotonic() + 120
    while sentence not in (page := fetch(port, "/draft-a.html")):
        if time.monotonic() > deadline:
            sys.exit(f"watch never showed '{sentence}'")
        if seen := re.search(r'const seen = "(\w+)"', page):
            fetch(port, f"/.changes/{seen[1]}/draft-a.html")


def changed_sentence(folder: Path, out: Path) -> float:
    """Seconds from saving a sentence until the page that holds it has been fetched."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    text = folder / "text" / "conclusions.md"
    text.parent.mkdir(exist_ok=True)
    text.write_text("The first wording.\n", encoding="utf-8")
    command = [COMMAND, "watch", str(folder), "--out", str(out), "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as watcher:
        try:
            wait_for(port, "The first wording.")
            time.sleep(2)  # as a writer would
            started = time.perf_counter()
            text.write_text("The second wording.\n", encoding="utf-8")
            wait_for(port, "The second wording.")
            return time.perf_counter() - started
        finally:
            watcher.terminate()


def star_round(scratch: Path) -> dict[str, float]:
    """Each time for the star comparison, once."""
    folder, out = shutil.copytree(COMPARISONS / STAR, scratch / STAR), scratch / "out"
    build = (COMMAND, "build", folder, "--out", out)
    times = {"cold build": timed(*build), "nothing changed": timed(*build), "--help": timed(COMMAND, "--help")}
    sources = shutil.copytree(out / STAR, scratch / "latex")
    for name in DOCUMENTS:
        (sources / f"{name}.pdf").unlink()
    change_a_value(folder)
    times["one value"] = timed(*build)
    times["latexmk"] = timed("latexmk", "-pdf", "-halt-on-error", *(f"{name}.tex" for name in DOCUMENTS), cwd=sources)
    times["one sentence"] = changed_sentence(folder, out)
    return times


def write_spectral(folder: Path, wavelengths: int, laboratories: int = LABORATORIES) -> Path:
    """Simulated data: laboratories that each have an offset, a slope and noise, at every wavelength."""
    draw = random.Random(1)
    labs = {f"L{n:02}": (draw.uniform(0.1, 0.4), draw.gauss(0, 0.6), draw.gauss(0, 0.6)) for n in range(laboratories)}
    points = [300 + index * (1000 // wavelengths) for index in range(wavelengths)]
    definition = {
        "format": 1,
        "id": folder.name,
        "code": "SPECTRAL",
        "title": "Spectral responsivity",
        "scheme": "results",
        "pilot": "L00",
        "participants": [{"id": lab, "name": f"Laboratory {lab}"} for lab in labs],
        "measurands": [
            {
                "id": f"{point}nm",
                "name": f"Responsivity at {point} nm",
                "unit": "mA/W",
                "parameter": {"name": "Wavelength", "value": point, "unit": "nm"},
                "series": ["data/results.csv"],
            }
            for point in points
        ],
    }
    rows = [
        f"{point}nm,{lab},{point / 2 + u * (offset + slope * (point - 800) / 500 + draw.gauss(0, 0.6)):.3f},{u:.3f}\n"
        for point in points
        for lab, (u, offset, slope) in labs.items()
    ]
    (folder / "data").mkdir(parents=True)
    (folder / "comparison.yaml").write_text(json.dumps(definition, indent=1), encoding="utf-8")
    head = "# Simulated data: no laboratory measured these values.\nmeasurand,lab,value,u\n"
    (folder / "data" / "results.csv").write_text(head + "".join(rows), encoding="utf-8")
    return folder


def resident(pid: int) -> int:
    """Bytes of memory that a process and its descendants hold now; pages that they share count for each."""
    total = 0
    with suppress(OSError):
        total = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")
        for children in Path(f"/proc/{pid}/task").glob("*/children"):
            total += sum(resident(int(child)) for child in children.read_text().split())
    return total


def spectral_round(scratch: Path, sizes: tuple[tuple[int, int], ...] = ((40, 20), (40, 200))) -> dict[str, float]:
    """Seconds and peak gigabytes for the cold build of each size, once."""
    figures = {}
    for labs, size in sizes:
        folder = write_spectral(scratch / f"spectral-{labs}-{size}", size, labs)
        log, peak, started = scratch / "log", 0, time.perf_counter()
        with log.open("wb") as errors:
            build = subprocess.Popen([COMMAND, "build", folder, "--out", scratch / "out"], stdout=errors, stderr=errors)
            while build.poll() is None:
                peak = max(peak, resident(build.pid))
                time.sleep(0.02)
        if build.returncode:
            sys.exit(log.read_text(encoding="utf-8")[-2000:])
        figures[f"{labs} × {size}"] = time.perf_counter() - started
        figures[f"{labs} × {size}, GB"] = peak / 1e9 or float("nan")
    return figures


def laboratories_round(scratch: Path) -> dict[str, float]:
    """Three measurands, with few laboratories and with ten times as many."""
    figures = spectral_round(scratch, ((20, 3), (200, 3)))
    for name in ("draft-a", "draft-b"):
        figures[f"200 × 3, pages of {name}"] = len(PdfReader(scratch / "out/spectral-200-3" / f"{name}.pdf").pages)
    return figures


def write_adjustment(folder: Path, others: int = 6) -> Path:
    """Simulated data: the pilot measures each of 100 standards before and after so many other laboratories."""
    draw = random.Random(1)
    labs = [f"L{n:02}" for n in range(LABORATORIES)]
    u_b = {lab: draw.uniform(3, 12) for lab in labs}
    bias = {lab: draw.gauss(0, u) for lab, u in u_b.items()}
    rows = []
    for standard in range(100):
        value = draw.gauss(0, 200)
        for lab in (labs[0], *draw.sample(labs[1:], others), labs[0]):
            rows.append(f"{lab},M{standard:02},{value + bias[lab] + draw.gauss(0, 5):.1f},4,{u_b[lab]:.1f}\n")
    definition = {
        "format": 1,
        "id": folder.name,
        "code": "ADJUSTMENT",
        "title": "Mass standards",
        "scheme": "adjustment",
        "pilot": labs[0],
        "participants": [{"id": lab, "name": f"Laboratory {lab}"} for lab in labs],
        "measurands": [{"id": "mass", "name": "Mass", "unit": "µg", "transfer": 3, "series": ["data/results.csv"]}],
    }
    (folder / "data").mkdir(parents=True)
    (folder / "comparison.yaml").write_text(json.dumps(definition, indent=1), encoding="utf-8")
    head = "# Simulated data: no laboratory measured these values.\nlab,standard,value,u_a,u_b\n"
    (folder / "data" / "results.csv").write_text(head + "".join(rows), encoding="utf-8")
    return folder


def processor_time() -> float:
    """CPU seconds of all the commands that have ended, and of the processes that they waited for."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def adjustment_round(scratch: Path) -> dict[str, float]:
    """Seconds on the clock and of CPU for the cold builds of the star and of a large adjustment, once."""
    times = {}
    for name, comparison in (("star", STAR), ("adjustment", write_adjustment(scratch / "adjustment"))):
        before = processor_time()
        times[name] = timed(COMMAND, "build", comparison, "--out", scratch / f"out-{name}")
        times[f"{name}, CPU"] = processor_time() - before
    return times


def ratios(times: dict[str, float]) -> list[Row]:
    """Each ratio of one round, with its target."""
    rows: list[Row] = []
    if "cold build" in times:
        targets = {"cold build": 1.5, "nothing changed": 10, "one sentence": 10}
        rows += [(f"latexmk / {name}", times["latexmk"] / times[name], "≥", least) for name, least in targets.items()]
    if small := times.get("40 × 20"):
        rows.append(("40 × 200 / 40 × 20", times["40 × 200"] / small, "≤", 11))
        rows.append(("40 × 200, peak memory in GB", times["40 × 200, GB"], "≤", 1.5))
    if small := times.get("20 × 3"):
        rows.append(("200 × 3 / 20 × 3", times["200 × 3"] / small, "≤", 15))
        rows.append(("200 × 3, peak memory in GB", times["200 × 3, GB"], "≤", 1))
        rows += [(name, pages, "≤", 30) for name, pages in times.items() if "pages" in name]
    if "adjustment" in times:
        for kind in ("", ", CPU"):
            rows.append((f"adjustment / star{kind}", times[f"adjustment{kind}"] / times[f"star{kind}"], "≤", 3))
    return rows


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--rounds", type=int, default=15)
    parts = {
        "star": star_round,
        "spectral": spectral_round,
        "adjustment": adjustment_round,
        "laboratories": laboratories_round,
    }
    parser.add_argument("--only", choices=list(parts))
    options = parser.parse_args()
    if options.only in (None, "star") and not shutil.which("latexmk"):
        sys.exit("Install latexmk, or choose another part with --only.")
    compileall.compile_dir(PACKAGE, quiet=1)  # as installing does
    with tempfile.TemporaryDirectory() as scratch:
        timed(COMMAND, "build", STAR, "--out", scratch)
    taken = defaultdict(list)
    for _ in range(options.rounds):
        for part, measure in parts.items():
            if options.only in (None, part):
                with tempfile.TemporaryDirectory() as scratch:
                    for name, value in measure(Path(scratch)).items():
                        taken[name].append(value)
    median = {name: statistics.median(values) for name, values in taken.items()}
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {options.rounds} rounds")
    print("\n| Seconds, unless marked | Median | Range |\n|---|---|---|")
    for name, values in taken.items():
        print(f"| {name} | {median[name]:.2f} | {min(values):.2f} to {max(values):.2f} |")
    print("\n| Ratio | Median | Range | Target | Met |\n|---|---|---|---|---|")
    missed = False
    rounds = [ratios(dict(zip(taken, values, strict=True))) for values in zip(*taken.values(), strict=True)]
    for rows in zip(*rounds, strict=True):
        (name, _, sign, target), values = rows[0], [row[1] for row in rows]
        value = statistics.median(values)
        met = value >= target if sign == "≥" else value <= target
        missed |= not met
        spread = f"{min(values):.3g} to {max(values):.3g}"
        print(f"| {name} | {value:.3g} | {spread} | {sign} {target} | {'yes' if met else 'NO'} |")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
