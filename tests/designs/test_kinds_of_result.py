"""Labels, uses, limits, relative results and dropped standards, and what has no meaning with them."""

import math

import numpy as np
import openpyxl
import pytest
from pytest import approx

from tests.designs.helper import (
    CYLINDERS,
    PETALS,
    PLANE,
    built,
    column,
    comparison,
    evaluated,
    printed,
    refusal,
    table,
    warnings_of,
)

KINDS = """\
lab,label,value,u,use
A,,10.0,0.2,
B,,10.3,0.2,
B,second,10.5,0.3,equivalence
C,,10.0,0.2,reference
D,,10.9,0.2,information
E,,<12,,
F,,10.4,,
"""
PLAIN = "lab,value,u\nP,10.0,0.2\nA,10.3,0.2\nB,10.0,0.2\n"
TWICE = "lab,label,value,u\nA,,10.0,0.2\nB,one,10.3,0.2\nB,two,10.0,0.2\nC,,10.2,0.2\n"


def test_a_results_use_decides_its_part(tmp_path):
    found = evaluated(comparison(tmp_path, KINDS))
    assert (found["reference"]["value"], found["reference"]["u"]) == approx((10.1, 0.2 / math.sqrt(3)))
    assert {lab for lab, result in found["participants"].items() if result["in_reference"]} == {"A", "B", "C"}
    assert column(found, "D", ["A", "B", "B/second"]) == approx([-0.1, 0.2, 0.4])
    assert found["participants"]["B/second"]["u_D"] == approx(math.sqrt(0.09 + 0.04 / 3))
    assert column(found, "use", "CDEF") == ["reference", "information", "information", "information"]
    assert {value for key in ("D", "u_D", "U_D", "En") for value in column(found, key, "CDEF")} == {None}
    assert set(found["pairs"]) == {"A", "B", "B/second"}
    assert found["pending"] == []


def test_the_definitions_use_prevails_and_a_laboratory_means_all_its_results(tmp_path):
    found = evaluated(comparison(tmp_path, KINDS, use={"B": "information", "D": "equivalence"}))
    assert column(found, "D", ["B", "B/second", "D"]) == [None, None, approx(0.9)]


def test_check_names_limits_and_bare_values_until_they_are_confirmed(tmp_path):
    def about_information(**keys):
        return [text for text in warnings_of(comparison(tmp_path, KINDS, **keys)) if "information" in text]

    limit, bare = about_information()
    assert "limit" in limit or "<12" in limit
    assert "uncertainty" in bare
    assert about_information(use={"E": "information", "F": "information"}) == []


def test_two_contributing_results_of_a_laboratory_get_a_warning_unless_correlated(tmp_path):
    assert any("independent" in text for text in warnings_of(comparison(tmp_path, TWICE)))
    folder = comparison(tmp_path, TWICE, correlation={"components": [{"name": "a calibrant", "u": 0.1, "labs": ["B"]}]})
    assert not any("taken as independent" in text for text in warnings_of(folder))
    assert evaluated(folder)["pairs"]["B/one"]["B/two"]["U_D"] == approx(2 * math.sqrt(0.06))


def test_excluding_a_laboratory_excludes_all_its_results(tmp_path):
    found = evaluated(comparison(tmp_path, TWICE, reference={"exclude": {"B": "Contaminated"}}))
    assert column(found, "in_reference", ["A", "B/one", "B/two", "C"]) == [True, False, False, True]


def test_the_database_gets_only_results_with_a_degree_of_equivalence(tmp_path):
    (path,) = built(comparison(tmp_path, KINDS), "kcdb").glob("kcdb/*.xlsx")
    sheet = openpyxl.load_workbook(path)["m"]
    rows = {row[0]: row[1:3] for row in sheet.iter_rows(min_row=6, values_only=True) if row[0]}
    assert rows == {"A": (-0.1, 0.33), "B": (0.2, 0.33), "B/second": (0.4, 0.64)}


def test_a_report_prints_a_limit_as_a_limit(tmp_path):
    assert "<12" in printed(comparison(tmp_path, KINDS), "draft-b").replace(" ", "")


ORGANISER = {"pilot": "O", "participants": [{"id": "O", "measures": False}, *({"id": lab} for lab in "PAB")]}


def test_no_result_is_awaited_from_an_organiser(tmp_path):
    folder = comparison(tmp_path, PLAIN, top=ORGANISER)
    found = evaluated(folder)
    assert (list(found["participants"]), found["pending"], warnings_of(folder)) == (["P", "A", "B"], [], [])


@pytest.mark.parametrize(("relative", "scale"), [(True, 100), ("1e-6", 1e6), ("mW/W", 1e3)])
def test_relative_degrees_are_divided_by_the_reference_value(tmp_path, relative, scale):
    found = evaluated(comparison(tmp_path, PLAIN, unit="W", relative=relative))
    assert column(found, "D") == approx([-0.1, 0.2, -0.1])
    assert column(found, "D_rel") == approx(np.array([-0.1, 0.2, -0.1]) / 10.1 * scale)
    assert column(found, "U_rel") == approx([0.4 * math.sqrt(2 / 3) / 10.1 * scale] * 3)


# The pilot's value of each lamp, and by how many % the owner's lie above it before and after.
LAMPS = {
    ("P", "P1"): (100, 0.02, -0.04),
    ("P", "P2"): (120, 0.03, 0.01),
    ("A", "A1"): (30, 0.5, 0.3),
    ("A", "A2"): (250, 0.2, 0.26),
    ("B", "B1"): (40, -0.3, -0.2),
    ("B", "B2"): (200, -0.1, -0.9),
}


def lamps(parent, scale_of_a=1, **keys):
    """Every value has a relative uncertainty of 0.2 %."""
    rows = []
    for (lab, name), (size, before, after) in LAMPS.items():
        own = size * (scale_of_a if lab == "A" else 1)
        phases = {"initial": own * (1 + before / 100), "pilot": size, "return": own * (1 + after / 100)}
        rows += [(lab, name, phase, f"{value:.7f}", f"{size * 0.002:.4f}") for phase, value in phases.items()]
    return comparison(parent, table("lab,standard,phase,value,u", rows), "star", unit="cd", relative=True, **keys)


def from_lamps(lab, dropped=()):
    own = np.array([lamp[1:] for (owner, name), lamp in LAMPS.items() if owner == lab and name not in dropped])
    transport = (own[:, 0] - own[:, 1]) ** 2 / 12 * (lab != "P")
    weights = 1 / (0.2**2 / 2 + transport + 0.2**2)
    return np.average(own.mean(axis=1), weights=weights), weights.sum() ** -0.5


def test_lamps_of_different_size_are_combined_as_fractions(tmp_path):
    found = evaluated(lamps(tmp_path))
    assert found["unit"] == "%"
    for lab in "PAB":
        assert (found["participants"][lab]["value"], found["participants"][lab]["u"]) == approx(from_lamps(lab))


@pytest.mark.parametrize("name", ["B2", "B/B2"])
def test_a_dropped_lamp_leaves_the_result(tmp_path, name):
    result = evaluated(lamps(tmp_path, drop={name: "Unstable"}))["participants"]["B"]
    assert (result["value"], result["u"]) == approx(from_lamps("B", ["B2"]))


def test_the_reason_for_dropping_is_printed(tmp_path):
    assert "Filament sagged" in printed(lamps(tmp_path, drop={"B/B2": "Filament sagged"}), "draft-b")


def test_dropping_an_unknown_standard_is_refused(tmp_path):
    assert "B/B3" in refusal(lamps(tmp_path, drop={"B/B3": "Unstable"}))


@pytest.mark.parametrize("scale", [1.002, 1.05])
def test_relative_data_do_not_show_how_a_laboratory_stands(tmp_path, scale):
    def tables(folder):
        return {path.name: path.read_text(encoding="utf-8") for path in built(folder, "relative-data").rglob("*.csv")}

    first = tables(lamps(tmp_path / "first"))
    assert any("A2" in text for text in first.values())
    assert tables(lamps(tmp_path / "scaled", scale_of_a=scale)) == first


PAIR = "lab,standard,date,value,u_a,u_b\nP,Z,2030-01-01,10,0.1,0.2\nA,Z,2030-02-01,10.1,0.1,0.2\n"
ROUND = PAIR + "B,Z,2030-03-01,10,0.1,0.2\nP,Z,2030-04-01,10.1,0.1,0.2\nP,Z,2030-05-01,10,0.1,0.2\n"
STAR = table("lab,standard,phase,value,u", [(lab, lab, p, 10, 0.1) for lab in "PAB" for p in ("initial", "pilot")])
DESIGNS = {
    "complex": {"data": PLANE, "unit": "1", "complex": True},
    "adjustment": {"data": PETALS, "scheme": "adjustment"},
    "individual": {"data": CYLINDERS, "reference": {"method": "individual"}},
    "function": {"data": CYLINDERS.replace("reference", "response"), "reference": {"method": "reference-function"}},
    "bilateral": {"data": PAIR, "scheme": "bilateral"},
    "circulation": {"data": ROUND, "scheme": "circulation"},
    "star": {"data": STAR, "scheme": "star"},
    "results": {"data": PLAIN},
}
COEFFICIENTS = {
    "coefficients": [{"condition": "temperature", "value": 0.3, "u": 0.05}],
    "top": {"conditions": {"temperature": {"unit": "°C", "value": 23}}},
}
UNWEIGHED = ("complex", "adjustment", "individual", "function")
REFUSED = [
    ("complex", {"reference": {"method": "median"}}, "median"),
    ("complex", {"correlation": {"components": [{"name": "a kit", "u": 0.001, "labs": ["A", "B"]}]}}, "correlation"),
    ("complex", {"unit": "dB"}, "Decibels"),
    ("adjustment", {"reference": {"method": "median"}}, "method"),
    ("adjustment", {"drift": "supplied"}, "supplies"),
    ("adjustment", COEFFICIENTS, "coefficients"),
    ("adjustment", {"relative": True}, "near zero"),
    *((design, {"reference": {"leave_one_out": True}}, "leave_one_out") for design in UNWEIGHED),
    *((design, {"coverage": {"probability": 0.95, "dof": "two-terms"}}, "two-terms") for design in UNWEIGHED),
    ("bilateral", {"relative": True}, "relative"),
    ("bilateral", {"use": {"A": "information"}}, "use"),
    ("bilateral", {"drop": {"Z": "Unstable"}}, "drop"),
    (
        "circulation",
        COEFFICIENTS | {"relative": True, "data": ROUND.replace("\n", ",23\n").replace("b,23", "b,temperature")},
        "coefficients",
    ),
    ("results", {"relative": True, "data": PLAIN.replace("10.", "0.")}, "near zero"),
]


@pytest.mark.parametrize("design", DESIGNS)
def test_each_design_is_accepted_as_it_stands(tmp_path, design):
    warnings_of(comparison(tmp_path, **DESIGNS[design]))


@pytest.mark.parametrize(("design", "keys", "named"), REFUSED, ids=[f"{case[0]}-{case[2]}" for case in REFUSED])
def test_what_has_no_meaning_in_a_design_is_refused_by_name(tmp_path, design, keys, named):
    reference = DESIGNS[design].get("reference", {}) | keys.get("reference", {})
    keys = DESIGNS[design] | keys | ({"reference": reference} if reference else {})
    assert named in refusal(comparison(tmp_path, **keys))


@pytest.mark.parametrize("design", ["star", "circulation", "bilateral"])
def test_a_scheme_that_rests_on_the_pilot_refuses_one_that_does_not_measure(tmp_path, design):
    lines = [line for line in DESIGNS[design]["data"].splitlines(keepends=True) if not line.startswith(("P,", "B,"))]
    top = {"pilot": "P", "participants": [{"id": "P", "measures": False}, {"id": "A"}]}
    assert "measures" in refusal(comparison(tmp_path, "".join(lines), design, top=top))


def test_complex_results_cannot_be_linked(tmp_path):
    comparison(tmp_path, name="earlier", **DESIGNS["complex"])
    link = {"to": "earlier", "method": "linking-laboratories", "laboratories": {"P": {"reproducibility": 0.001}}}
    assert "complex" in refusal(comparison(tmp_path, top={"links": [link]}, **DESIGNS["complex"]))
