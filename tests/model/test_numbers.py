"""Errors that must cancel, and errors that must not. Each expected value is worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import reportgen
from reportgen.analysis import METHODS
from tests.evaluation.test_links import link, made
from tests.helpers import edit
from tests.model.drawn import circulation
from tests.model.helper import analysed, built, copied, findings, table


@pytest.mark.parametrize(("name", "lab", "En"), [("student-two", "B", 1.53), ("student-four", "A", 1.25)])
def test_students_t_does_not_pass_a_discrepant_result(name, lab, En):
    assert analysed(name)["participants"][lab]["En"] == approx(En, abs=0.005)


def test_two_terms_is_stated_and_questioned_where_it_decides_a_verdict(tmp_path):
    folder = copied("student-two", tmp_path)
    edit(folder / "comparison.yaml", '"probability": 0.95', '"probability": 0.95, "dof": "two-terms"')
    assert analysed(folder)["participants"]["B"]["En"] == approx(0.81, abs=0.005)
    assert "'two-terms' decides the verdict on A, B" in findings(folder)
    assert "By a declared convention, two terms are taken as independent" in built(folder, tmp_path)[1]


def test_a_star_has_the_degrees_of_freedom_of_its_lines():
    """Six lines of one degree of freedom each carry most of a result's variance."""
    for item in analysed("star-dof")["participants"].values():
        assert 1 < item["dof"] < 30
        assert item["U_D"] / item["u_D"] > stats.t.ppf(0.975, 60)


def test_the_pilots_series_cancels_in_a_converted_result():
    assert analysed("star-convert")["participants"]["C"]["u"] == approx(0.082, abs=0.0005)


def test_a_matrix_does_not_correlate_the_transfer():
    found = analysed("matrix-transfer")
    assert found["pairs"]["A"]["B"]["U_D"] == approx(2 * math.sqrt(2 * 0.01 * (1 - 0.81) + 2 * 0.09))
    assert found["consistency"]["p"] == approx(0.50, abs=0.005)


def test_a_component_larger_than_the_reported_uncertainty_does_not_eat_the_transfer(tmp_path):
    shared = ", transfer: 0.4, correlation: {components: [{name: S, u: 0.3, labs: [P, Q]}]}"
    results = reportgen.analyse(made(tmp_path, "a", {"P": (1, 0.1), "Q": (0, 0.1)}, measurand=shared))
    assert results.to_dict()["measurands"]["m"]["pairs"]["P"]["Q"]["U_D"] == approx(2 * 0.4 * math.sqrt(2))
    assert "more than the 0.1 of its own measurement" in results.warnings[0].message


def test_an_excluded_result_links_only_if_it_is_named_and_then_with_a_warning(tmp_path):
    found = analysed("link-excluded-lab/exl")["links"]["old"]
    assert (found["offset"], list(found["weights"])) == (approx(-0.0125), ["A"])
    folder = copied("link-excluded-lab", tmp_path) / "exl"
    edit(folder / "comparison.yaml", '"method": "gls"', '"method": "gls", "laboratories": ["A", "B"]')
    assert "B is used in the link of m to OLD, although its result is excluded in EXL" in findings(folder)


def test_a_link_with_only_excluded_laboratories_is_refused(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)}, measurand=", reference: {exclude: {P: Damaged}}")
    with pytest.raises(reportgen.InputError, match="each is excluded or kept"):
        reportgen.analyse(made(tmp_path, "b", {"P": (4, 0.1), "Y": (6, 0.1)}, links="{to: a, method: gls}"))


@pytest.mark.parametrize("method", ["linking-laboratories", "gls"])
def test_a_component_that_the_earlier_comparison_lacks_does_not_cancel(method):
    found = analysed(f"link-new-component/{method}")["links"]["old"]["participants"]["M"]
    assert found["u_D"] == approx(0.318, abs=0.0005)


def test_nor_does_it_through_the_pilot(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.1), "X": (0, 0.2)})
    new = ", correlation: {components: [{name: S, u: 0.5, labs: [P], added: true}]}"
    later = made(
        tmp_path, "b", {"P": (4, 0.1), "Y": (6, 0.2)}, links="{to: a, method: pilot, transfer: 0.1}", measurand=new
    )
    assert link(later, "m", "a")["participants"]["Y"]["u_D"] == approx(math.hypot(0.2, 0.5, 0.1, 0.3))


def test_what_a_matrix_lets_a_result_share_with_the_pilot_it_shares_with_the_earlier_reference_value(tmp_path):
    made(tmp_path, "a", {"P": (1, 0.4), "X": (0, 0.4)}, measurand=", reference: {method: weighted-mean}")
    matrix = ", correlation: {labs: [P, Y], matrix: [[1, 0.6], [0.6, 1]]}"
    links = "{to: a, method: pilot, transfer: 0.1}"
    found = link(made(tmp_path, "b", {"P": (4, 0.4), "Y": (6, 0.5)}, links=links, measurand=matrix), "m", "a")
    assert found["participants"]["Y"]["u_D"] ** 2 == approx(0.25 + 0.01 + 0.08 - 2 * 0.5 * 0.6 * 0.4 * 0.5)


def test_the_middle_results_of_a_chain_cancel(tmp_path):
    """P's transfer and reproducibility in the middle comparison enter the two offsets with opposite signs."""
    through = "{{to: {}, method: linking-laboratories, laboratories: {{P: {{reproducibility: 0.1}}}}}}"
    made(tmp_path, "a", {"P": (1, 0.5), "X": (0, 0.2)})
    made(tmp_path, "b", {"P": (5, 0.5), "Q": (7, 0.1)}, links=through.format("a"), measurand=", transfer: 3")
    found = link(made(tmp_path, "c", {"P": (9, 0.5), "R": (8, 0.2)}, links=through.format("b")), "m", "a")
    assert (found["u"], found["participants"]["R"]["u_D"]) == approx(
        (math.hypot(0.1, 0.1), math.hypot(0.2, 0.1, 0.1, 0.3))
    )


def test_a_calibrant_of_both_comparisons_cancels_against_an_earlier_median(tmp_path):
    shared = ", correlation: {components: [{name: S, u: 5, labs: [%s], added: true}]}"
    three = {"P": (0, 0.1), "X": (0, 0.1), "Z": (0, 0.1)}
    made(tmp_path, "a", three, measurand=", reference: {method: median}" + shared % "P, X, Z")
    links = "{to: a, method: pilot, transfer: 1}"
    found = link(made(tmp_path, "b", {"P": (4, 0.1), "Y": (6, 0.1)}, links=links, measurand=shared % "P, Y"), "m", "a")
    assert found["participants"]["Y"]["u_D"] ** 2 == approx(1 + 0.01 + 0.01 * (1 - math.sqrt(3) / math.pi), abs=0.002)


@pytest.mark.parametrize("method", [name for name, item in METHODS.items() if item.correlation and name != "given"])
def test_a_circulation_takes_every_method_that_takes_correlation(tmp_path, method):
    drawn = circulation(np.random.default_rng(3))
    drawn.settings["reference"] = {"method": method}
    found = analysed(drawn.write(tmp_path, "one", []))
    values = [item["value"] for item in found["participants"].values()]
    assert found["scheme"]["largest_correlation"] > 0.01
    assert min(values) < found["reference"]["value"] < max(values)


def test_a_dominant_result_cannot_vouch_for_itself(tmp_path):
    row = table(built("capability-dominant", tmp_path, "executive")[0] / "tables/capabilities-m.csv")["A"]
    assert (float(row["U_min"]), row["Finding"]) == (approx(math.sqrt(0.09 - 0.04 / 3), abs=0.005), "not supported")


def test_dark_uncertainty_supports_no_capability(tmp_path):
    output, text = built("capability-dark", tmp_path, "executive")
    rows = table(output / "tables/capabilities-m.csv")
    assert [row["Finding"] for row in rows.values()] == ["not supported", "cannot be tested", "not supported"]
    assert float(rows["A"]["U_min"]) == approx(math.sqrt(1.5**2 - 1), abs=0.05)
    assert "cannot test the declared CMC of B" in text


def test_a_mean_that_scatters_little_takes_nothing_from_a_result_that_links_through_all_of_it(tmp_path):
    """The earlier results cancel exactly, which leaves X's difference from the mean of the later ones."""
    made(tmp_path, "a", {"A": (0, 0.3), "B": (0.05, 0.3), "C": (-0.05, 0.3)}, measurand=", reference: {method: mean}")
    later = made(tmp_path, "b", dict.fromkeys("ABCX", (0, 0.1)), links="{to: a, method: gls}")
    assert link(later, "m", "a")["participants"]["X"]["u_D"] == approx(math.sqrt(0.01 + 0.01 / 3))


@pytest.mark.parametrize("seed", range(4))
def test_a_link_through_the_result_that_is_the_median_does_not_depend_on_the_seed(tmp_path, seed):
    earlier = {"A": (-9, 1), "B": (0, 0.5), "C": (9, 1)}
    made(tmp_path, "a", earlier, measurand=f", reference: {{method: median, seed: {seed}}}")
    later = made(tmp_path, "b", {"B": (0, 0.02), "X": (0.1, 0.02)}, links="{to: a, method: gls}")
    assert link(later, "m", "a")["participants"]["X"]["u_D"] == approx(math.hypot(0.02, 0.02), rel=1e-3)


@pytest.mark.parametrize("method", [name for name in METHODS if name != "given"])
@pytest.mark.parametrize("others", [0.02, 0.5])
def test_no_linked_result_is_more_certain_than_the_later_measurements_allow(tmp_path, method, others):
    earlier = {"A": (0, 0.02), "B": (0.01, others), "C": (-0.01, others)}
    made(tmp_path, "a", earlier, measurand=f", reference: {{method: {method}}}")
    made(
        tmp_path,
        "b",
        {"A": (0, 0.002), "X": (0.1, 0.002)},
        links="{to: a, method: gls}",
        measurand=", reference: {method: mean}",
    )
    last = made(tmp_path, "c", {"X": (0, 0.002), "Y": (0, 0.002)}, links="{to: b, method: equivalent-references}")
    assert link(tmp_path / "b", "m", "a")["participants"]["X"]["u_D"] >= math.hypot(0.002, 0.002)
    assert link(last, "m", "a")["pairs"]["Y"]["B"]["U_D"] >= 2 * 0.002


def test_a_published_uncertainty_brings_its_reference_value_once(tmp_path):
    published = ", reference: {method: given, value: 0, u: 0.08, as_published: true}"
    made(tmp_path, "a", {"A": (0.1, 0.1), "B": (0, 0.1)}, measurand=published)
    later = made(tmp_path, "b", {"A": (1, 0.1), "X": (1.22, 0.05)}, links="{to: a, method: gls}")
    assert link(later, "m", "a")["participants"]["X"]["u_D"] == approx(math.hypot(0.05, 0.1, 0.1))


@pytest.mark.parametrize(
    ("u", "r", "words"), [(0.3, 0.01, "own uncertainties are 0.3 and 0.1"), (0.1, 0.5, "exceeds its own uncertainty")]
)
def test_a_reproducibility_that_the_stated_uncertainties_rule_out_is_questioned(tmp_path, u, r, words):
    made(tmp_path, "a", {"A": (0, u), "B": (0, 0.1)})
    links = f"{{to: a, method: gls, laboratories: {{A: {{reproducibility: {r}}}}}}}"
    assert words in findings(made(tmp_path, "b", {"A": (0, 0.1), "X": (0, 0.1)}, links=links))
