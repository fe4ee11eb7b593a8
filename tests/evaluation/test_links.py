"""Published values are from Delahaye and Witt (BIPM, 2002) and the summary of CCEM-K8; the rest are worked by hand."""

import math

import numpy as np
import pytest

import reportgen
from tests.helpers import copy_bundled, edit, write_comparison


def link(comparison, measurand, to):
    return reportgen.analyse(comparison).to_dict()["measurands"][measurand]["links"][to]


def made(parent, name, results, *, links="", measurand="", unit="nm", aliases=""):
    """A comparison whose reference value is given as 0 with u = 0.3, unless `measurand` says otherwise."""
    labs = ", ".join(f"{{id: {lab}{aliases if lab == 'New' else ''}}}" for lab in results)
    reference = "" if "reference" in measurand else ", reference: {method: given, value: 0, u: 0.3}"
    definition = (
        f"format: 1\nid: {name}\ncode: {name.upper()}\ntitle: T\nscheme: results\npilot: {next(iter(results))}\n"
        f"participants: [{labs}]\nmeasurands: [{{id: m, name: M, unit: {unit}{reference}{measurand}}}]\n"
        f"links: [{links}]\n"
    )
    rows = "".join(f"{lab},{result[0]},{result[1]}\n" for lab, result in results.items() if result)
    return write_comparison(parent / name, definition, {"data/m.csv": "lab,value,u\n" + rows})


def test_the_capacitance_link_gives_the_published_offset_results_and_pairs():
    found = link("euromet-em-k4", "10pF", "ccem-k4")
    assert (round(found["offset"], 3), round(found["u"], 4), round(found["consistency"]["birge"], 1)) == (
        0.007,
        0.0202,
        0.9,
    )
    assert "BNM-LNE" not in found["weights"]
    assert [round(found["participants"]["GUM"][key], 3) for key in ("D", "U_D")] == [-0.393, 0.806]
    printed = {("BIPM", "BEV"): (-0.38, 1.41), ("MSL", "BEV"): (-0.43, 1.41), ("BIPM", "NPL"): (-0.22, 0.14)}
    for (first, second), pair in printed.items():
        assert tuple(round(value, 2) for value in found["pairs"][first][second].values()) == pair
    assert len(found["pairs"]) == 21


def test_without_correlation_left_over_gls_gives_the_same_offset(tmp_path):
    folder = copy_bundled("euromet-em-k4", tmp_path)
    edit(folder / "comparison.yaml", "linking-laboratories", "gls")
    found = link(folder, "10pF", "ccem-k4")
    assert (round(found["offset"], 3), round(found["u"], 4)) == (0.007, 0.0202)


def test_a_laboratory_that_took_part_twice_keeps_both_results():
    found = link("ccem-k8-1", "1000V-10V", "ccem-k8")
    earlier = reportgen.analyse("ccem-k8").to_dict()["measurands"]["1000V-10V"]["participants"]["CEM"]
    assert (round(found["participants"]["CEM"]["D"], 2), round(earlier["D"], 2)) == (0.47, 0.86)
    assert found["pairs"]["CEM"]["CEM (CCEM-K8)"]["D"] == pytest.approx(0.42 - 0.81)
    assert found["pairs"]["CEM"]["NIST"]["U_D"] == pytest.approx(1.962 * math.hypot(0.17, 0.26, 0.08), abs=1e-3)


def test_equivalent_references_change_nothing():
    own = reportgen.analyse("euromet-em-k8").to_dict()["measurands"]["100V-10V"]
    linked = own["links"]["ccem-k8"]["participants"]
    assert all(
        (item["D"], item["U_D"]) == (linked[lab]["D"], linked[lab]["U_D"]) for lab, item in own["participants"].items()
    )


def test_offsets_and_their_variances_add_along_a_chain(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    made(tmp_path, "b", {"P": (5, 0.1), "Q": (7, 0.1)}, links="{to: a, method: pilot, transfer: 0.4}")
    made(tmp_path, "c", {"Q": (20, 0.1), "R": (21, 0.1)}, links="{to: b, method: pilot, transfer: 0.5}")
    last = made(tmp_path, "d", {"R": (0, 0.1), "S": (0.5, 0.6)}, links="{to: c, method: pilot, transfer: 0.2}")
    found = link(last, "m", "a")
    assert found["via"] == ["c", "b"]
    assert found["participants"]["S"]["D"] == pytest.approx(1 + 2 + 1 + 0.5)
    assert found["participants"]["S"]["u_D"] == pytest.approx(math.hypot(0.6, 0.2, 0.5, 0.4, 0.3))
    assert found["pairs"]["S"]["X"] == pytest.approx({"D": 4.5, "U_D": 2 * math.hypot(0.6, 0.2, 0.2, 0.5, 0.4)})


def test_a_chain_through_equivalent_references_keeps_the_middle_reference_value(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)}, measurand=", reference: {method: given, value: 0, u: 9}")
    made(tmp_path, "b", {"P": (5, 0.1), "Q": (7, 0.1)}, links="{to: a, method: equivalent-references}")
    last = made(tmp_path, "c", {"Q": (20, 0.1), "R": (21, 0.1)}, links="{to: b, method: pilot, transfer: 0.5}")
    found = link(last, "m", "a")["participants"]["R"]
    assert (found["D"], found["u_D"]) == pytest.approx((8, math.hypot(0.1, 0.5, 0.3)))


def test_gls_propagates_every_covariance(tmp_path):
    """The linked result is a linear form in the six inputs, whose variance is written out here in full."""
    shared = ", reference: {method: weighted-mean}, correlation: {components: [{name: S, u: 0.1, labs: [%s]}]}"
    made(tmp_path, "a", {"P": (1.0, 0.2), "Q": (1.4, 0.3), "X": (0.8, 0.2)}, measurand=shared % "P, X")
    later = {"P": (3.1, 0.2), "Q": (3.3, 0.2), "Y": (3.6, 0.25)}
    found = link(made(tmp_path, "b", later, links="{to: a, method: gls}", measurand=shared % "P, Y"), "m", "a")
    values, u = np.array([1.0, 1.4, 0.8, 3.1, 3.3, 3.6]), np.array([0.2, 0.3, 0.2, 0.2, 0.2, 0.25])
    common = 0.1 * np.array([1, 0, 1, 1, 0, 1])
    covariance = np.outer(common, common) + np.diag(u**2 - common**2)
    differences = np.array([[1, 0, 0, -1, 0, 0], [0, 1, 0, 0, -1, 0]])
    gain = np.linalg.inv(differences @ covariance @ differences.T).sum(axis=0)
    weights = np.append(u[:3] ** -2 / np.sum(u[:3] ** -2), [0, 0, 0])
    carried = np.eye(6)[5] + gain / gain.sum() @ differences
    for form, result in (
        (carried - weights, found["participants"]["Y"]),
        (carried - np.eye(6)[2], found["pairs"]["Y"]["X"]),
    ):
        assert (result["D"], result["U_D"]) == pytest.approx((form @ values, 2 * math.sqrt(form @ covariance @ form)))


def test_a_renamed_laboratory_links_through_its_alias(tmp_path):
    made(tmp_path, "a", {"Old": (1, 0.1), "X": (0, 0.2)})
    links = "{to: a, method: linking-laboratories, laboratories: {New: {reproducibility: 0.1}}}"
    found = link(
        made(tmp_path, "b", {"New": (4, 0.1), "Y": (6, 0.1)}, links=links, aliases=", aliases: [Old]"), "m", "a"
    )
    assert (found["offset"], found["u"]) == pytest.approx((-3, 0.1 * math.sqrt(2)))


def test_a_link_waits_for_a_linking_laboratory_that_has_not_reported(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    results = reportgen.analyse(
        made(tmp_path, "b", {"P": None, "Y": (6, 0.1)}, links="{to: a, method: gls, laboratories: [P]}")
    )
    assert results.to_dict()["measurands"]["m"]["links"] == {}
    assert "P has not reported" in str(results.warnings[-1])


@pytest.mark.parametrize(
    ("links", "unit", "words"),
    [
        ("{to: nowhere, method: gls}", "nm", "There is no comparison 'nowhere'"),
        ("{to: b, method: gls}", "nm", "loop: b → b"),
        ("{to: a, method: gls}", "µm", "is µm here and nm in A"),
        ("{to: a, method: gls, laboratories: [Y]}", "nm", "Y is absent from A"),
        ("{to: a, method: gls, laboratories: [X]}", "nm", "X is absent from B"),
        ("{to: a, method: linking-laboratories}", "nm", "reproducibility of P is not stated"),
        ("{to: a, method: pilot}", "nm", "Add 'transfer'"),
    ],
)
def test_a_link_that_cannot_be_made_says_why(tmp_path, links, unit, words):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    with pytest.raises(reportgen.InputError, match=f"comparison.yaml, line 9: .*{words}"):
        reportgen.analyse(made(tmp_path, "b", {"P": (4, 0.1), "Y": (6, 0.1)}, links=links, unit=unit))


def test_a_loop_through_other_comparisons_is_named(tmp_path):
    for name, to in ("ab", "bc", "ca"):
        made(tmp_path, name, {"P": (1, 0.1), "X": (0, 0.2)}, links=f"{{to: {to}, method: gls}}")
    with pytest.raises(reportgen.InputError, match="a → b → c → a"):
        reportgen.load(tmp_path / "a")


LEAVE_ONE_OUT = ", reference: {method: weighted-mean, leave_one_out: true}"


@pytest.mark.parametrize("method", ["pilot, transfer: 0.1", "gls", "equivalent-references"])
def test_leave_one_out_moves_neither_the_offset_nor_a_pair(tmp_path, method):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.1), "Y": (-1, 0.1)}, measurand=LEAVE_ONE_OUT)
    later = {"P": (6, 0.1), "Q": (7, 0.1), "R": (2, 0.1)}
    found = link(made(tmp_path, "b", later, links=f"{{to: a, method: {method}}}", measurand=LEAVE_ONE_OUT), "m", "a")
    assert found["offset"] == pytest.approx(0, abs=1e-12)
    assert found["pairs"]["Q"]["Y"]["D"] == pytest.approx(3)


def test_gls_counts_the_dark_uncertainty_of_the_linking_results(tmp_path):
    """Three results 1 apart with u = 0.6 have τ = 0.8 by Mandel and Paule."""
    dark = ", reference: {method: mandel-paule}"
    made(tmp_path, "a", {"P": (1, 0.6), "X": (0, 0.6), "Y": (-1, 0.6)}, measurand=dark)
    later = {"P": (6, 0.6), "Q": (7, 0.6), "R": (5, 0.6)}
    found = link(made(tmp_path, "b", later, links="{to: a, method: gls}", measurand=dark), "m", "a")
    assert found["u"] == pytest.approx(math.sqrt(2))
    assert found["participants"]["Q"]["u_D"] == pytest.approx(math.sqrt(2 + 2 / 3))
    assert found["pairs"]["Q"]["X"]["U_D"] == pytest.approx(4)


def test_a_component_of_one_comparison_only_stays_in_a_reproducible_difference(tmp_path):
    """S cancels between P and Q, and leaves Q's own 0.3, the difference's 0.1·√2, and the reference value's 0.3."""
    made(tmp_path, "a", {"P": (1, 0.5), "X": (0, 0.2)})
    shared = ", correlation: {components: [{name: S, u: 0.4, labs: [P, Q]}]}"
    links = "{to: a, method: gls, laboratories: {P: {reproducibility: 0.1}}}"
    found = link(made(tmp_path, "b", {"P": (5, 0.5), "Q": (7, 0.5)}, links=links, measurand=shared), "m", "a")
    assert found["participants"]["Q"]["u_D"] == pytest.approx(math.hypot(0.3, 0.1, 0.1, 0.3))


@pytest.mark.parametrize("method", ["linking-laboratories", "gls"])
def test_a_drift_fit_cancels_between_a_linking_laboratory_and_a_linked_one(tmp_path, method):
    """The pilot's constant has u = 1, and is common to A and B. It must not be subtracted without being added."""
    made(tmp_path, "a", {"A": (1, 0.5), "X": (0, 0.2)})
    definition = (
        "format: 1\nid: b\ncode: B\ntitle: T\nscheme: circulation\npilot: P\n"
        "participants: [{id: P}, {id: A}, {id: B}]\nmeasurands: [{id: m, name: M, unit: nm, drift: constant}]\n"
        f"links: [{{to: a, method: {method}, laboratories: {{A: {{reproducibility: 0.1}}}}}}]\n"
    )
    readings = (("P", -1), ("A", 2), ("B", 3), ("P", 1))
    rows = "".join(f"{lab},S,2030-0{n}-15,{value},0.1,2\n" for n, (lab, value) in enumerate(readings, 1))
    write_comparison(tmp_path / "b", definition, {"data/m.csv": "lab,standard,date,value,u_a,u_b\n" + rows})
    found = link(tmp_path / "b", "m", "a")["participants"]["B"]
    assert (found["D"], found["u_D"]) == pytest.approx((2, math.hypot(0.1, 2, 0.1, 0.1, 0.3)))


def test_a_chain_keeps_aliases_own_pairs_and_stated_earlier_uncertainties(tmp_path):
    made(tmp_path, "a", {"Old": (1, 0.1), "X": (0, 0.2)})
    links = "{to: a, method: pilot, k: 2, transfer: 0.8, earlier: {X: {u: 0.2}}}"
    made(tmp_path, "b", {"New": (5, 0.1), "Q": (7, 0.1)}, links=links, aliases=", aliases: [Old]")
    last = made(tmp_path, "c", {"New": (20, 0.3), "R": (21, 0.4)}, links="{to: b, method: pilot, transfer: 0.5}")
    pairs = link(last, "m", "a")["pairs"]["R"]
    assert pairs["New"] == pytest.approx({"D": 1, "U_D": 1})
    assert pairs["X"] == pytest.approx({"D": 2, "U_D": 2 * math.hypot(0.4, 0.1, 0.5, 0.4)})


def test_a_second_link_to_the_same_comparison_is_refused(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    links = "{to: a, method: gls}, {to: a, method: pilot, transfer: 0.1}"
    with pytest.raises(reportgen.InputError, match="twice"):
        reportgen.analyse(made(tmp_path, "b", {"P": (5, 0.1), "Q": (7, 0.1)}, links=links))


def test_gls_refuses_a_reproducibility_beside_a_correlation_matrix(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    links = "{to: a, method: gls, laboratories: {P: {reproducibility: 0.01}}}"
    matrix = ", correlation: {labs: [P, Y], matrix: [[1, 0.5], [0.5, 1]]}"
    with pytest.raises(reportgen.InputError, match="Declare it as 'components'"):
        reportgen.analyse(made(tmp_path, "b", {"P": (4, 0.1), "Y": (6, 0.1)}, links=links, measurand=matrix))
