"""Whole comparisons, drawn at random and read from files, against the GUM Tree Calculator on the same errors."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import reportgen
from tests.model import drawn as draw


def analysed(folder):
    return reportgen.analyse(folder).to_dict()["measurands"]["m"]


def mandel_paule(quantities):
    values, matrix = np.array([item.x for item in quantities]), draw.covariance(quantities)

    def excess(tau):
        inverse = np.linalg.inv(matrix + tau**2 * np.eye(len(values)))
        residuals = values - inverse.sum(axis=0) @ values / inverse.sum()
        return residuals @ inverse @ residuals - (len(values) - 1)

    return optimize.brentq(excess, 0, 100, xtol=1e-14) if excess(0) > 0 else 0.0


def variance_of_the_mean(quantities):
    """The scatter, and what the results share, which it cannot show."""
    count = len(quantities)
    shared = np.triu(draw.covariance(quantities), 1).sum() / math.comb(count, 2)
    return np.var([item.x for item in quantities], ddof=1) / count + shared


@pytest.mark.parametrize("seed", range(160))
def test_every_uncertainty_of_a_comparison(tmp_path, seed):
    chance = np.random.default_rng([1, seed])
    drawn = draw.SCHEMES[seed % 4](chance)
    correlation, method = draw.share(drawn, chance, draw.new(1)), draw.choose_reference(drawn, chance)
    # GTC has no degrees of freedom for a declared matrix, nor for a mean whose uncertainty is the scatter.
    student = correlation != "matrix" and method != "mean"
    drawn.settings["coverage"] = {"probability": 0.95} if student else {"k": 2}
    found = analysed(drawn.write(tmp_path, "one", []))

    def expanded(quantity):
        return quantity.u * (stats.t.ppf(0.975, quantity.df) if student and quantity.u > 1e-12 else 2)

    stated, labs = {lab: own + drawn.rest[lab] for lab, own in drawn.own.items()}, draw.included(drawn)
    tau = mandel_paule([stated[lab] for lab in labs]) if method == "mandel-paule" else 0.0
    x = {lab: result + draw.new(tau) for lab, result in stated.items()}
    reference = draw.reference_value(method, x, labs)
    beyond = variance_of_the_mean([x[lab] for lab in labs]) - reference.v if method == "mean" else 0.0
    assert found["reference"]["value"] == approx(reference.x)
    assert found["reference"]["u"] == approx(math.sqrt(reference.v + beyond))
    for lab, item in found["participants"].items():
        deviation = x[lab] - reference
        assert (item["value"], item["u"]) == approx((stated[lab].x, stated[lab].u))
        assert (item["D"], item["u_D"]) == approx((deviation.x, math.sqrt(deviation.v + beyond)), abs=1e-9)
        assert item["U_D"] == approx(2 * item["u_D"] if beyond else expanded(deviation), rel=1e-4, abs=1e-9)
    for lab, other in itertools.permutations(x, 2):
        pair = x[lab] - x[other]
        assert found["pairs"][lab][other] == approx({"D": pair.x, "U_D": expanded(pair)}, rel=1e-4)


class Member:
    """One comparison of a chain. A laboratory's own error is its bias, which all of them know, and noise."""

    def __init__(self, chance, calibrant):
        self.drawn = draw.SCHEMES[chance.integers(4)](chance)
        while True:
            before = dict(self.drawn.own), dict(self.drawn.rest)
            if draw.share(self.drawn, chance, calibrant) != "matrix":
                break
            self.drawn.own, self.drawn.rest = before
            del self.drawn.settings["correlation"]
        self.method = draw.choose_reference(self.drawn, chance, ("weighted-mean", "gls", "given", "pilot"))
        self.unit = {lab: draw.new(1) for lab in self.drawn.own}
        self.noise = dict.fromkeys(self.drawn.own, 0.0)

    def finish(self):
        self.bias = {
            lab: math.sqrt(own.v - self.noise[lab] ** 2) * self.unit[lab] for lab, own in self.drawn.own.items()
        }
        self.x = {lab: bias + draw.new(self.noise[lab]) + self.drawn.rest[lab] for lab, bias in self.bias.items()}
        self.reference = draw.reference_value(self.method, self.x, draw.included(self.drawn))


R, TRANSFER = 0.15, 0.25


@pytest.mark.parametrize("seed", range(120))
def test_every_uncertainty_across_links_and_chains(tmp_path, seed):
    chance, calibrant = np.random.default_rng([2, seed]), draw.new(1)
    members = [Member(chance, calibrant) for _ in range(2 + seed % 3)]
    # A laboratory's noise is the same thing to both links of a comparison, so a chain has only one kind of it.
    kinds = ["gls", "equivalent-references", "linking-laboratories" if seed % 2 else "pilot"]
    methods = [str(chance.choice(kinds)) for _ in members[1:]]
    recurs = {"linking-laboratories": "PA", "pilot": "P"}
    for method, (earlier, here) in zip(methods, itertools.pairwise(members), strict=True):
        for lab in recurs.get(method, ""):
            here.unit[lab] = earlier.unit[lab]
            here.noise[lab] = earlier.noise[lab] = R * (method != "pilot")
    links = []
    for number, (member, method) in enumerate(zip(members, [*methods, None], strict=True)):
        member.finish()
        folder = member.drawn.write(tmp_path, f"k{number}", links)
        stated = {
            "linking-laboratories": {"laboratories": {lab: {"reproducibility": R} for lab in "PA"}},
            "pilot": {"transfer": TRANSFER},
        }
        links = [{"to": f"k{number}", "method": method, "measurands": ["m"], **stated.get(method, {})}]
    found, last = analysed(folder)["links"], members[-1]
    shift, offsets = 0.0, draw.new(0)
    for number in reversed(range(len(methods))):
        method, earlier, here = methods[number], members[number], members[number + 1]
        if method != "equivalent-references":
            usable = [lab for lab in draw.included(here.drawn) if lab in draw.included(earlier.drawn)]
            differences = [
                earlier.x[lab] - here.x[lab] - (earlier.bias[lab] - here.bias[lab]) * (method in recurs)
                for lab in recurs.get(method, usable)
            ]
            differences = [item + draw.new(TRANSFER * (method == "pilot")) for item in differences]
            offset = draw.total(draw.least_squares(differences), differences)
            shift, offsets = shift + offset + here.reference - earlier.reference, offsets + offset
        link = found[f"k{number}"]
        assert (link["offset"], link["u"]) == approx((getattr(shift, "x", 0.0), offsets.u))
        for lab, item in link["participants"].items():
            if item["linked"]:
                deviation = last.x[lab] - last.reference + shift
                assert (item["D"], item["u_D"]) == approx((deviation.x, deviation.u), abs=1e-9)
                for other in earlier.x:
                    label = other if f"{other} (K{number})" not in link["pairs"] else f"{other} (K{number})"
                    if label != other or other not in last.x:
                        pair = deviation - (earlier.x[other] - earlier.reference)
                        assert link["pairs"][lab][label] == approx({"D": pair.x, "U_D": 2 * pair.u}, abs=1e-9)
