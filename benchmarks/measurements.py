"""Simulated measurements for each scheme and link, written as a pilot's files. `coverage.py` analyses them.

Every error is drawn as the definition declares it, so each laboratory's true degree of equivalence is zero.
"""

from __future__ import annotations

import datetime
import json
import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.random import Generator

LABS = "PABCDE"
# Writes one or more comparisons into a folder, and returns that of the latest.
Design = Callable[[Path, Generator], Path]


def write(folder: Path, scheme: str, header: str, rows: Iterable[Sequence[object]], **keys: Any) -> Path:
    """`keys` are the measurand's, but for `labs` and the comparison's own under `beside`."""
    beside, labs = keys.pop("beside", {}), keys.pop("labs", LABS)
    measurand = {"id": "m", "name": "M", "unit": "nm", "coverage": {"probability": 0.95}, **keys}
    definition = {"format": 1, "id": folder.name, "code": folder.name, "title": "Simulated data", "scheme": scheme}
    definition |= {"pilot": "P", "participants": [{"id": lab} for lab in labs], **beside}
    definition["measurands"] = [measurand, *beside.get("measurands", [])]
    (folder / "data").mkdir(parents=True, exist_ok=True)
    (folder / "comparison.yaml").write_text(json.dumps(definition))
    (folder / "data/m.csv").write_text("\n".join(["# Simulated data", header, *(",".join(map(str, r)) for r in rows)]))
    return folder


def day(number: float) -> str:
    return (datetime.date(2030, 1, 1) + datetime.timedelta(days=int(number))).isoformat()


def sizes(chance: Generator, low: float, high: float, labs: str = LABS) -> dict[str, float]:
    return {lab: chance.uniform(low, high) for lab in labs}


def results(folder: Path, chance: Generator, *, dof: float = math.inf, shared: str = "", **keys: Any) -> Path:
    """A, B and C may share a calibrant, declared as a component or a matrix. A stated u scatters as `dof` says."""
    u, common = sizes(chance, 0.8, 2), 0.6 * np.array([bool(shared) and lab in "ABC" for lab in LABS])
    calibrant, rows = chance.normal(), []
    for lab, share in zip(LABS, common, strict=True):
        own = math.sqrt(u[lab] ** 2 - share**2)
        value = chance.normal(0, math.hypot(own, keys.get("transfer", 0))) + share * calibrant
        rows.append((lab, value, u[lab] * math.sqrt(chance.chisquare(dof) / dof) if dof < math.inf else u[lab], dof))
    matrix = [[1 if i == j else 0.36 / u[i] / u[j] for j in "ABC"] for i in "ABC"]
    declared = {"component": {"components": [{"name": "calibrant", "u": 0.6, "labs": [*"ABC"]}]}}
    declared["matrix"] = {"labs": [*"ABC"], "matrix": matrix}
    return write(folder / "k", "results", "lab,value,u,dof", rows, correlation=declared.get(shared), **keys)


def star(
    folder: Path, chance: Generator, *, type_b: str, truly: str = "", readings: int = 8, convert: bool = False
) -> Path:
    """Two drifting standards each, which change in transport. `truly` is how type B behaves, if not as declared.

    The equations add a single measurement's uncertainty to each line's, so each series is off by such an error.
    """
    u_a, u_b, rows = sizes(chance, 0.1, 0.3), sizes(chance, 0.3, 1.5), []
    bias = {lab: chance.normal(0, u) for lab, u in u_b.items()}
    for lab, standard in ((lab, f"{lab}{number}") for lab in LABS for number in (1, 2)):
        value, drift, step = chance.normal(0, 20), chance.normal(0, 0.02), chance.normal(0, 0.5) * (lab != "P")
        other, between = "s" if convert and lab == "E" else "m", chance.uniform()
        plan = [(other, "initial", 0, 0), ("m", "pilot", 45, between), (other, "return", 90, 1)]
        plan += [("s", "pilot", 45, between)] * (other == "s")
        for measurand, phase, start, moved in plan:
            who = "P" if phase == "pilot" else lab
            b = bias[who] if (truly or type_b) == "shared" else chance.normal(0, u_b[who])
            level = value + step * moved + 5 * (measurand == "s") + b + chance.normal(0, u_a[who])
            for t in start + np.linspace(0, 28, readings).round():
                y = chance.normal(level + drift * t, u_a[who])
                rows.append((measurand, lab, standard, phase, day(t), y, u_a[who], u_b[who]))
    source = {"measurands": [{"id": "s", "name": "S", "unit": "nm", "optional": True}]}
    keys = {"convert": {"source": "s"}, "beside": source} if convert else {}
    header = "measurand,lab,standard,phase,date,value,u_a,u_b"
    return write(folder / "k", "star", header, rows, type_b=type_b, **keys)


def circulation(folder: Path, chance: Generator, *, tau: float = 0.0, **keys: Any) -> Path:
    """Two drifting standards go round once. They share a temperature coefficient that is not known exactly."""
    u_b, coefficient, rows = sizes(chance, 0.2, 0.8), chance.normal(0.2, 0.1), []
    bias = {lab: chance.normal(0, math.hypot(u, tau)) for lab, u in u_b.items()}
    warmth = sizes(chance, 17, 23)
    for standard in ("Z1", "Z2"):
        value, drift = chance.normal(0, 20), chance.normal(0, 0.02)
        for turn, lab in enumerate(LABS + "P"):
            level = value + bias[lab] + coefficient * (warmth[lab] - 20) + chance.normal(0, 0.3) * (lab != "P")
            rows += [
                (lab, standard, day(t), chance.normal(level + drift * t, 1.0), u_b[lab], warmth[lab])
                for t in 30 * turn + 3 * np.arange(5)
            ]
    keys |= {"transfer": 0.3, "coefficients": [{"condition": "warmth", "value": 0.2, "u": 0.1, "reference": 20}]}
    header, beside = "lab,standard,date,value,u_b,warmth", {"columns": {"warmth": {"unit": "K"}}}
    return write(folder / "k", "circulation", header, rows, beside=beside, **keys)


def bilateral(folder: Path, chance: Generator) -> Path:
    u_b, rows = sizes(chance, 0.1, 0.4, "PA"), []
    bias = {lab: chance.normal(0, u) for lab, u in u_b.items()}
    for standard in ("Z1", "Z2", "Z3"):
        value, drift = chance.normal(0, 20), chance.normal(0, 0.02)
        for turn, lab in enumerate("PAP"):
            times = 30 * turn + 3 * np.arange(6)
            rows += [(lab, standard, day(t), chance.normal(value + bias[lab] + drift * t), u_b[lab]) for t in times]
    return write(folder / "k", "bilateral", "lab,standard,date,value,u_b", rows, labs="PA")


def adjustment(folder: Path, chance: Generator, *routes: str, drift: bool = False, recurring: float = 0.0) -> Path:
    """One standard takes each route. With `recurring`, rows state only u, and that share of u² is the type B."""
    labs = "".join(dict.fromkeys("".join(routes)))
    u_a, u_b, rows = sizes(chance, 0.2, 0.6, labs), sizes(chance, 0.3, 1.2, labs), []
    if recurring:
        u_a = {lab: u * math.sqrt(1 / recurring - 1) for lab, u in u_b.items()}
    bias = {lab: chance.normal(0, u) for lab, u in u_b.items()}
    for number, route in enumerate(routes):
        value, slope = chance.normal(0, 20), chance.normal(0, 0.02) * drift
        for turn, lab in enumerate(route):
            y = chance.normal(value + slope * 30 * turn + bias[lab], math.hypot(u_a[lab], 0.3))
            stated = [math.hypot(u_a[lab], u_b[lab])] if recurring else [u_a[lab], u_b[lab]]
            rows.append((lab, f"M{number}", day(30 * turn), y, *stated))
    keys: dict[str, Any] = {"drift": "linear"} if drift else {}
    keys |= {"recurring": recurring} if recurring else {}
    header = "lab,standard,date,value," + ("u" if recurring else "u_a,u_b")
    return write(folder / "k", "adjustment", header, rows, labs=labs, transfer=0.3, **keys)


def individual(folder: Path, chance: Generator) -> Path:
    """Each laboratory analyses a mixture of its own, whose value the pilot knows from preparing it."""
    u, u_reference, rows = sizes(chance, 0.8, 2), sizes(chance, 0.3, 1), []
    for lab, value in sizes(chance, 90, 110).items():
        rows.append(
            (lab, chance.normal(value, u[lab]), u[lab], chance.normal(value, u_reference[lab]), u_reference[lab])
        )
    return write(folder / "k", "results", "lab,value,u,reference,u_reference", rows, reference={"method": "individual"})


def reference_function(folder: Path, chance: Generator, *, degree: int = 1) -> Path:
    """Each laboratory prepares a mixture. Its true value is a polynomial in the analyser's true response."""
    u, u_response, rows = sizes(chance, 0.2, 0.8), sizes(chance, 0.002, 0.008), []
    for lab, response in zip(LABS, chance.permutation(np.linspace(0.5, 1.5, len(LABS))), strict=True):
        value = chance.normal(2 + 100 * response + 8 * response**2 * (degree > 1), u[lab])
        rows.append((lab, value, u[lab], chance.normal(response, u_response[lab]), u_response[lab]))
    reference = {"method": "reference-function", "degree": degree}
    return write(folder / "k", "results", "lab,value,u,response,u_response", rows, reference=reference)


def complex_results(folder: Path, chance: Generator, **reference: str) -> Path:
    """The two parts have different uncertainties, and are correlated."""
    rows = []
    for lab in LABS:
        (u_real, u_imaginary), r, (a, b) = chance.uniform(0.8, 2, 2), chance.uniform(-0.6, 0.6), chance.normal(size=2)
        rows.append(
            (lab, 30 + u_real * a, 40 + u_imaginary * (r * a + math.sqrt(1 - r**2) * b), u_real, u_imaginary, r)
        )
    header = "lab,real,imaginary,u_real,u_imaginary,r"
    return write(folder / "k", "results", header, rows, complex=True, reference=reference)


def lamps(folder: Path, chance: Generator, *, tau: float = 0.0, **reference: str) -> Path:
    """Three lamps each, of different sizes, with one value for each phase. Errors are in %; nobody states `tau`."""
    u_a, u_b, rows = sizes(chance, 0.03, 0.1), sizes(chance, 0.1, 0.5), []
    bias = {lab: chance.normal(0, math.hypot(u, tau)) for lab, u in u_b.items()}
    for lab, standard in ((lab, f"{lab}{number}") for lab in LABS for number in (1, 2, 3)):
        value, step = chance.uniform(100, 400), chance.normal(0, 0.15) * (lab != "P")
        for phase, who, moved in (("initial", lab, 0), ("pilot", "P", chance.uniform()), ("return", lab, 1)):
            y = value * (1 + chance.normal(bias[who] + step * moved, u_a[who]) / 100)
            rows.append((lab, standard, phase, y, y * u_a[who] / 100, y * u_b[who] / 100))
    reference = {"method": "cutoff-weighted-mean", "cutoff": "median", **reference}
    header = "lab,standard,phase,value,u_a,u_b"
    return write(folder / "k", "star", header, rows, relative=True, type_b="shared", reference=reference)


def linked(folder: Path, chance: Generator, *methods: str) -> Path:
    """P, A and B take part in every comparison, with two others. In the latest, A and B have a new calibrant."""
    u, r = sizes(chance, 0.6, 1.2, "PAB"), 0.4
    own = {
        lab: chance.normal(0, math.sqrt(size**2 - r**2)) + np.array([0, chance.normal(0, r)]) for lab, size in u.items()
    }
    links: list[dict[str, Any]] = []
    for number, (method, following) in enumerate(pairwise(["", *methods, ""])):
        for lab, size in u.items() if method else ():
            bias = own[lab][0]
            if method == "pilot" and lab == "P":
                own[lab] = own[lab] + chance.normal(0, 0.1)
            else:
                bias = bias if method == "linking-laboratories" else chance.normal(0, math.sqrt(size**2 - r**2))
                own[lab] = bias + np.array([0, chance.normal(0, r)])
        guests = {f"G{number}{n}": chance.uniform(0.3, 1.2) for n in (1, 2)}
        errors = {lab: own[lab][1] for lab in u} | {lab: chance.normal(0, size) for lab, size in guests.items()}
        calibrant, value = chance.normal(0, 0.7) * (not following), chance.normal(0, 20)
        rows = [
            (lab, value + error + chance.normal(0, 0.5) + calibrant * (lab in "AB"), (u | guests)[lab])
            for lab, error in errors.items()
        ]
        new = {"components": [{"name": "new calibrant", "u": 0.7, "labs": ["A", "B"], "added": True}]}
        keys = {"labs": errors, "transfer": 0.5, "correlation": None if following else new, "beside": {"links": links}}
        latest = write(folder / f"k{number}", "results", "lab,value,u", rows, **keys)
        stated = {"linking-laboratories": {"laboratories": {lab: {"reproducibility": r} for lab in u}}}
        stated["pilot"] = {"transfer": 0.1}
        links = [{"to": latest.name, "method": following, **stated.get(following, {})}]
    return latest


def _linked(*methods: str) -> Design:
    return lambda folder, chance: linked(folder, chance, *methods)


def _adjustment(*routes: str, **keys: Any) -> Design:
    return lambda folder, chance: adjustment(folder, chance, *routes, **keys)


# A design's place here seeds it, so add new ones at the end. † marks those at or beyond the limits.
DESIGNS: dict[str, Design] = {
    "`results`": results,
    "`results`, 10 degrees of freedom each": partial(results, dof=10),
    "`results`, a component, an exclusion, `gls`": partial(
        results, shared="component", reference={"method": "gls", "exclude": {"C": "Simulated"}}
    ),
    "`results`, a matrix and a transfer": partial(results, shared="matrix", transfer=1.0),
    "`results`, `cutoff-weighted-mean`, leave-one-out": partial(
        results, reference={"method": "cutoff-weighted-mean", "leave_one_out": True}
    ),
    "`results`, `mean`": partial(results, reference={"method": "mean"}),
    "`star`, type B `independent`": partial(star, type_b="independent"),
    "`star`, type B `shared`": partial(star, type_b="shared"),
    "`star`, `shared`, with `convert`": partial(star, type_b="shared", convert=True),
    "`star`, `shared`, three readings a series": partial(star, type_b="shared", readings=3),
    "`circulation`": circulation,
    "`circulation`, `gls`": partial(circulation, reference={"method": "gls"}),
    "`bilateral`": bilateral,
    **{f"link `{name}`": _linked(name) for name in ("linking-laboratories", "gls", "pilot", "equivalent-references")},
    "chain of two `linking-laboratories`": _linked("linking-laboratories", "linking-laboratories"),
    "chain of `pilot`, `equivalent-references`, `gls`": _linked("pilot", "equivalent-references", "gls"),
    "† `results`, 3 degrees of freedom each": partial(results, dof=3),
    "† `results`, 10 degrees of freedom, `dof: two-terms`": partial(
        results, dof=10, coverage={"probability": 0.95, "dof": "two-terms"}
    ),
    "† `star` declared `independent`, truly shared": partial(star, type_b="independent", truly="shared"),
    "† `circulation`, dark scatter, `dersimonian-laird`": partial(
        circulation, tau=1.0, reference={"method": "dersimonian-laird", "draws": 2000}
    ),
    "`adjustment`, three petals": _adjustment("PABP", "PCDP", "PEFP"),
    "`adjustment`, two loops, `recurring`": _adjustment("PABC", "PADE", recurring=0.6),
    "`adjustment`, linear `drift`": _adjustment("PABCDEP", "PEDCBAP", drift=True),
    "`individual`": individual,
    "`reference-function`, a line": reference_function,
    "`reference-function`, a parabola": partial(reference_function, degree=2),
    "`complex`": partial(complex_results, method="weighted-mean"),
    "`complex`, `mean`": partial(complex_results, method="mean"),
    "`complex`, `mean`, `propagated`": partial(complex_results, method="mean", uncertainty="propagated"),
    "`star` of lamps, `cutoff`": lamps,
    "`star` of lamps, `cutoff`, `dark`": partial(lamps, dark="mandel-paule"),
    "`star` of lamps, dark scatter, `cutoff`, `dark`": partial(lamps, tau=0.4, dark="mandel-paule"),
    "`results`, `mean`, `propagated`": partial(results, reference={"method": "mean", "uncertainty": "propagated"}),
    "`results`, `median`, `mad`": partial(results, reference={"method": "median", "uncertainty": "mad"}),
    "`results`, `algorithm-a`": partial(results, reference={"method": "algorithm-a"}),
    "`results`, `iterated-weighted-mean`": partial(results, reference={"method": "iterated-weighted-mean"}),
}
