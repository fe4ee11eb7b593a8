"""Simulated comparisons drawn at random, each with its physical model written out in the GUM Tree Calculator.

Nothing here calls reportgen. A scheme gives, for each laboratory, its own error and the rest of its result.
"""

import datetime
import json
import math
from dataclasses import dataclass, field

import numpy as np
from GTC import constant, get_covariance, set_correlation, type_a, ureal

from tests.helpers import write_comparison

LABS = "PABCD"
METHODS = ("weighted-mean", "gls", "cutoff-weighted-mean", "mandel-paule", "mean", "given", "pilot")


def day(number):
    return (datetime.date(2030, 1, 1) + datetime.timedelta(days=int(number))).isoformat()


def new(u, dof=math.inf):
    return ureal(0.0, float(u), float(dof)) if u else constant(0.0)


def covariance(quantities):
    return np.array([[get_covariance(a, b) for b in quantities] for a in quantities])


def total(weights, quantities):
    return sum(float(weight) * quantity for weight, quantity in zip(weights, quantities, strict=True))


def least_squares(quantities):
    weights = np.linalg.solve(covariance(quantities), np.ones(len(quantities)))
    return weights / weights.sum()


def by_variance(quantities):
    weights = np.array([1 / quantity.v for quantity in quantities])
    return weights / weights.sum()


def line_at(times, values, time):
    fit = type_a.line_fit([float(t) for t in times], [float(y) for y in values])
    return fit.intercept + fit.slope * float(time)


@dataclass
class Drawn:
    """`own` and `rest` add up to each result. `settings` are the measurand's keys."""

    scheme: str
    header: str
    rows: list = field(default_factory=list)
    settings: dict = field(default_factory=dict)
    own: dict = field(default_factory=dict)
    rest: dict = field(default_factory=dict)
    extra: dict = field(default_factory=dict)
    more_measurands: list = field(default_factory=list)

    def write(self, parent, name, links):
        definition = {
            **{"format": 1, "id": name, "code": name.upper(), "title": "Simulated data", "scheme": self.scheme},
            **{"pilot": "P", "participants": [{"id": lab} for lab in self.own], "links": links, **self.extra},
            "measurands": [{"id": "m", "name": "M", "unit": "nm", **self.settings}, *self.more_measurands],
        }
        data = "\n".join(["# Simulated data", self.header, *(",".join(map(str, row)) for row in self.rows)])
        return write_comparison(parent / name, json.dumps(definition), {"data/m.csv": data + "\n"})


def results(chance):
    drawn = Drawn("results", "lab,value,u,dof,visits")
    transfer = chance.choice([0, 0.3])
    drawn.settings |= {"transfer": float(transfer)} if transfer else {}
    for lab in LABS:
        value, u, dof = chance.normal(10, 1.5), chance.uniform(0.6, 1.5), chance.choice([6, 30, math.inf])
        visits = chance.integers(1, 4)
        drawn.rows.append((lab, value, u, dof, visits))
        drawn.own[lab], drawn.rest[lab] = new(u, dof), value + new(transfer / math.sqrt(visits))
    return drawn


def star(chance):
    drawn = Drawn("star", "measurand,lab,standard,phase,date,value,u_a,u_b")
    shared, converting = chance.random() < 0.5, chance.choice(["", "D"])
    drawn.settings["type_b"] = "shared" if shared else "independent"
    if converting:
        drawn.settings["convert"] = {"source": "s"}
        drawn.more_measurands = [{"id": "s", "name": "S", "unit": "nm", "optional": True}]
    u_a, u_b = ({lab: chance.uniform(*span) for lab in LABS} for span in ((0.1, 0.3), (1.2, 2)))

    def series(measurand, lab, standard, phase, start):
        who, times = "P" if phase == "pilot" else lab, start + 4 * np.arange(chance.integers(3, 7))
        times = 50 + 4 * np.arange(5) if phase == "pilot" else times
        values = chance.normal(0.01 * times + LABS.index(who), u_a[who])
        drawn.rows += [
            (measurand, lab, standard, phase, day(t), y, u_a[who], u_b[who]) for t, y in zip(times, values, strict=True)
        ]
        return line_at(times, values, 58) + new(u_a[who]), new(0 if shared else u_b[who])

    for lab in LABS:
        owns, rests, measurand = [], [], "s" if lab == converting else "m"
        for standard in (f"{lab}{number}" for number in range(chance.integers(1, 3))):
            ends = [sum(series(measurand, lab, standard, *when)) for when in (("initial", 0), ("return", 90))]
            line, type_b = series("m", lab, standard, "pilot", 50)
            shift = line - series("s", lab, standard, "pilot", 50)[0] if lab == converting else 0
            owns.append(total(by_variance(ends), ends))
            rests.append(new(abs(ends[0].x - ends[1].x) / math.sqrt(12) * (lab != "P")) + shift - line - type_b)
        weights = by_variance([own + rest for own, rest in zip(owns, rests, strict=True)])
        own = total(weights, owns) + new(u_b[lab] * shared)
        drawn.own[lab], drawn.rest[lab] = own - own.x, total(weights, rests) + own.x
    return drawn


def circulation(chance):
    drawn = Drawn("circulation", "lab,standard,date,value,u_b,warmth")
    transfer, coefficient = chance.choice([0, 0.3]), ureal(0.2, 0.1)
    drawn.settings |= {"transfer": float(transfer)} if transfer else {}
    drawn.settings["coefficients"] = [{"condition": "warmth", "value": 0.2, "u": 0.1, "reference": 20}]
    drawn.extra["columns"] = {"warmth": {"unit": "K"}}
    u_b, warmth = ({lab: chance.uniform(*span) for lab in LABS} for span in ((0.8, 1.5), (15, 25)))
    visits = {lab: [] for lab in LABS[1:]}

    def readings(lab, standard, times):
        values = chance.normal(0.01 * times + LABS.index(lab) + 0.2 * (warmth[lab] - 20), 0.6)
        drawn.rows += [(lab, standard, day(t), y, u_b[lab], warmth[lab]) for t, y in zip(times, values, strict=True)]
        return values

    for standard in ("Z1", "Z2")[: chance.integers(1, 3)]:
        pilots = np.array([0, 4, 8, 200, 204, 208])
        fit = type_a.line_fit(pilots.tolist(), readings("P", standard, pilots).tolist())
        for turn, lab in enumerate(visits):
            times = 30 + 40 * turn + 3 * np.arange(chance.integers(3, 6))
            values = readings(lab, standard, times)
            own = type_a.estimate((values - fit.slope.x * times).tolist())
            pilot = fit.intercept + fit.slope * float(times.mean()) + coefficient * (warmth[lab] - warmth["P"])
            visits[lab].append((own - own.x, float(values.mean()) - pilot + new(transfer)))
    drawn.own["P"], drawn.rest["P"] = new(u_b["P"]), constant(0.0)
    for lab, parts in visits.items():
        weights = least_squares([own + rest for own, rest in parts])
        owns, rests = zip(*parts, strict=True)
        drawn.own[lab], drawn.rest[lab] = total(weights, owns) + new(u_b[lab]), total(weights, rests)
    return drawn


def bilateral(chance):
    drawn = Drawn("bilateral", "lab,standard,date,value,u_b")
    u_b, differences = {lab: chance.uniform(0.8, 1.5) for lab in "PA"}, []
    for standard in ("Z1", "Z2", "Z3")[: chance.integers(1, 4)]:
        sides = []
        for lab, times in (("A", np.array([40, 44, 48, 52])), ("P", np.array([0, 5, 10, 90, 95]))):
            values = chance.normal(0.01 * times + (lab == "A"), 0.5)
            drawn.rows += [(lab, standard, day(t), y, u_b[lab]) for t, y in zip(times, values, strict=True)]
            sides.append(line_at(times, values, 46))
        differences.append(sides[0] - sides[1])
    mean, dof = total(by_variance(differences), differences), len(differences) - 1
    chi2 = sum((item.x - mean.x) ** 2 / item.v for item in differences)
    if dof and chi2 > dof:
        mean = mean.x + new(mean.u * math.sqrt(chi2 / dof), dof)
    drawn.own, drawn.rest = {lab: new(u) for lab, u in u_b.items()}, {"P": constant(0.0), "A": mean}
    return drawn


SCHEMES = (results, star, circulation, bilateral)


def share(drawn, chance, calibrant):
    """Declare a correlation, if chance will. `calibrant` is one error of unit variance for all comparisons."""
    kind = chance.choice(["none", "stated", "added", "matrix"])
    labs = [str(lab) for lab in chance.choice(list(drawn.own), 2 + (len(drawn.own) > 2), replace=False)]
    if kind == "matrix":
        r = chance.uniform(-0.3, 0.8)
        drawn.settings["correlation"] = {"labs": labs[:2], "matrix": [[1, r], [r, 1]]}
        first, second = (ureal(0.0, drawn.own[lab].u, independent=False) for lab in labs[:2])
        set_correlation(r, first, second)
        drawn.own |= dict(zip(labs, (first, second), strict=False))
    elif kind != "none":
        component = {"name": "calibrant", "u": 0.3, "labs": labs, "added": bool(kind == "added")}
        drawn.settings["correlation"] = {"components": [component]}
        for lab in labs:
            own = drawn.own[lab]
            if kind == "stated":
                u = math.sqrt(own.v - 0.3**2)
                drawn.own[lab] = new(u, max(own.df * (u / own.u) ** 4, 1) if own.df * (u / own.u) ** 4 >= 1 else own.df)
            drawn.rest[lab] += 0.3 * calibrant
    return kind


def choose_reference(drawn, chance, methods=METHODS):
    """Declare a method, and perhaps exclude C."""
    method = "pilot" if drawn.scheme == "bilateral" else str(chance.choice(methods))
    if drawn.scheme != "bilateral":
        stated = {"given": {"method": "given", "value": 1.0, "u": 0.4, "dof": 8}, "pilot": {"method": "given"}}
        drawn.settings["reference"] = stated.get(method, {"method": method})
        drawn.settings["reference"] |= {"exclude": {"C": "Damaged"}} if chance.random() < 0.5 else {}
    return method


def included(drawn):
    return [lab for lab in drawn.own if lab not in drawn.settings.get("reference", {}).get("exclude", {})]


def reference_value(method, x, labs):
    """Of the results `x` of the included `labs`, which have any dark effect in them already."""
    used = [x[lab] for lab in labs]
    if method in ("given", "pilot"):
        return ureal(1.0, 0.4, 8) if method == "given" else x["P"]
    u = np.array([item.u for item in used])
    weights = {
        "weighted-mean": u**-2,
        "cutoff-weighted-mean": np.maximum(u, u[u <= np.median(u)].mean()) ** -2,
        "mean": np.ones(len(u)),
    }.get(method, least_squares(used))
    return total(weights / weights.sum(), used)
