"""Each generated statement follows from the fact that it states."""

import re

import pytest

from tests.disclosure.test_anonymous import anonymous
from tests.evaluation.test_links import made
from tests.helpers import DEFINITION, edit, write_comparison
from tests.model.helper import analysed, built, copied, findings


def between(text, first, last):
    return text[text.index(first) : text.rindex(last)]


def test_a_test_that_cannot_fail_is_said_to_be_one(tmp_path):
    text = built("mean-of-three", tmp_path)[1]
    for part in (between(text, "Abstract", "Introduction"), text[text.rindex("Conclusions") :]):
        assert "this test cannot fail" in part
        assert "finds them not consistent" in part


@pytest.mark.parametrize(
    ("method", "count", "said"),
    [("mean", 4, False), ("mandel-paule", 4, True), ("mandel-paule", 7, False), ("weighted-mean", 3, False)],
)
def test_that_depends_on_the_method_and_the_number_of_results(tmp_path, method, count, said):
    """A gross error has |E_n| = (N − 1)/2 under the mean, and √(N − 1)/2 under Mandel and Paule's."""
    results = {f"L{n}": (0.01 * n, 0.1) for n in range(count)}
    folder = made(tmp_path, "a", results, measurand=f", reference: {{method: {method}}}")
    assert ("cannot fail" in built(folder, tmp_path)[1]) == said


def test_agreement_that_rests_on_the_dark_uncertainty_is_named(tmp_path):
    results = {f"L{n}": (value, 0.01) for n, value in enumerate([-1, 0, 0, 0, 0, 0, 1])}
    folder = made(tmp_path, "a", results, measurand=", reference: {method: mandel-paule}")
    assert "For L0 and L6, the agreement rests on the dark uncertainty" in built(folder, tmp_path)[1]


def test_the_laboratory_that_is_the_reference_is_not_counted(tmp_path):
    text = built("all-but-one", tmp_path)[1]
    assert "The reference value is the result of A" in text
    assert "Of 3 results, 2 agree" in text


def test_a_failed_check_of_a_link_reaches_the_abstract_the_conclusions_and_check(tmp_path):
    text = built("link-check-fails/against", tmp_path)[1]
    failure = "The check of the link from AGAINST to OLD fails"
    assert failure in between(text, "Abstract", "Introduction")[:1500]
    assert failure in text[text.rindex("Conclusions") :]
    assert "6.9 times its standard uncertainty" in findings("link-check-fails/against")


def test_so_does_a_failed_chi_squared_even_further_along_a_chain(tmp_path):
    made(tmp_path, "a", {"P": (0, 0.1), "Q": (0, 0.1)})
    made(tmp_path, "b", {"P": (0, 0.1), "Q": (2, 0.1)}, links="{to: a, method: gls}")
    last = made(tmp_path, "c", {"P": (0, 0.1), "R": (0, 0.1)}, links="{to: b, method: gls}")
    text = built(last, tmp_path)[1]
    assert "The link from B to A fails its consistency test" in text[text.rindex("Conclusions") :]
    assert "the differences of P, Q are not consistent (χ² = 100.0" in findings(last)


def test_a_reproducibility_below_the_type_a_uncertainty_is_questioned(tmp_path):
    made(tmp_path, "a", {"P": (0, 0.5), "X": (0, 0.1)})
    links = "{to: a, method: linking-laboratories, laboratories: {P: {reproducibility: 0.01}}}"
    folder = made(tmp_path, "b", {"P": (0, 0.5), "Q": (0, 0.1)}, links=links)
    (folder / "data/m.csv").write_text("lab,value,u_a,u_b\nP,0,0.3,0.4\nQ,0,0.06,0.08\n")
    assert "their type A uncertainties alone come to 0.3" in findings(folder)


def test_a_caption_says_which_entries_have_which_coverage_factor(tmp_path):
    text = built("link-mixed-k/mixk", tmp_path)[1]
    for opening in ("the whole matrix:", "linked to OLDK: degrees of equivalence"):
        captions = [text[match.end() :][:330] for match in re.finditer(opening, text)]
        assert any(re.search(r"k\s=\s2; k\s=\s3 (among|for) the results of OLDK", caption) for caption in captions)


def test_a_laboratory_whose_earlier_result_stands_still_checks_the_link(tmp_path):
    assert "As a check, the results of A in both comparisons" in built("link-keep-earlier/keep", tmp_path)[1]


def test_the_true_reason_is_given_for_the_absence_of_the_other_type_b(tmp_path):
    text = built("star-variant", tmp_path)[1]
    assert "Type B cannot be taken as independent here. The shared components of A come to 0.095" in text


def test_a_difference_that_exceeds_its_uncertainty_is_printed_so(tmp_path):
    """U = 2·√(0.1² + 0.12² + 2·0.01²) = 0.31369."""
    text = built("bilateral-rounding", tmp_path)[1]
    assert re.search(r"D\s=\s0\.3139\smg.*exceeds its expanded uncertainty U\s=\s0\.3137", text)


def test_a_pilot_without_standards_of_its_own_is_not_awaited(tmp_path):
    text = built("lamps", tmp_path)[1]
    assert "not reported yet" not in text
    assert "The pilot, P, measured the standards for the others" in text
    assert analysed("lamps")["pending"] == []


def test_a_laboratory_without_its_return_series_has_reported(tmp_path):
    folder = copied("star-dof", tmp_path)
    lines = (folder / "data/d.csv").read_text().splitlines(keepends=True)
    (folder / "data/d.csv").write_text("".join(line for line in lines if not re.match("m,C,C.,return", line)))
    text = built(folder, tmp_path)[1]
    assert "The data that C reported do not give a result yet" in text
    assert "not reported yet" not in text


def test_independent_type_b_is_questioned_where_the_data_contradict_it_and_a_verdict_hangs_on_it(tmp_path):
    """Each laboratory's bias is within its type B of 1, and is the same in all its series."""
    folder = copied("star-dof", tmp_path)
    rows = [
        f"{lab},{lab}{n},{phase},2020-0{month}-1{day},{bias * (phase != 'pilot') + 0.01 * (day % 2)},0.01,{u_b}"
        for lab, bias in {"P": 0, "A": 1.5, "B": -1.5, "C": 0}.items()
        for n in range(3)
        for month, phase, u_b in ((1, "initial", 1), (2, "pilot", 0.05), (3, "return", 1))
        for day in range(4)
    ]
    (folder / "data/d.csv").write_text("\n".join(["lab,standard,phase,date,value,u_a,u_b", *rows]))
    assert "Type B is taken as new" not in findings(folder)
    edit(folder / "comparison.yaml", '"shared"', '"independent"')
    assert "agree far too well for that. With type B shared, the verdict changes for A, B" in findings(folder)


def test_a_test_that_can_fail_for_one_of_the_results_is_not_said_not_to(tmp_path):
    results = {"A": (10, 0.01), "B": (10, 0.01), "C": (10, 1)}
    folder = made(tmp_path, "a", results, measurand=", reference: {method: dersimonian-laird}")
    assert "cannot fail" not in built(folder, tmp_path)[1]


def test_equal_differences_have_an_external_uncertainty_of_zero(tmp_path):
    made(tmp_path, "a", {"P": (0.1, 0.1), "Q": (0.3, 0.1)})
    folder = made(tmp_path, "b", {"P": (7.1, 0.1), "Q": (7.3, 0.1), "R": (7, 0.1)}, links="{to: a, method: gls}")
    assert re.search(r"external standard uncertainty of 0\snm,", built(folder, tmp_path)[1])


def test_a_long_run_says_who_is_late_and_where_there_is_no_reference_value(tmp_path):
    keys = "id: w{0}, name: At {0} nm, unit: A, parameter: {{name: Wavelength, value: {0}, unit: nm}}"
    run_of = ", ".join("{" + keys.format(n) + "}" for n in range(1, 11))
    late = {("B", 10), ("C", 10), ("C", 6)}
    rows = [f"w{n},{lab},1,0.1" for n in range(1, 11) for lab in "ABC" if (lab, n) not in late]
    definition = DEFINITION[: DEFINITION.index("measurands:")] + f"measurands: [{run_of}]\n"
    folder = write_comparison(tmp_path / "in", definition, {"data/m.csv": "\n".join(["measurand,lab,value,u", *rows])})
    text = built(folder, tmp_path)[1]
    assert "found at nine points; at one other there are too few results so far" in text
    assert "no result from C at two points, nor from B at one point" in text


def test_a_reference_value_that_can_never_come_is_pointed_out(tmp_path):
    folder = copied("lamps", tmp_path)
    edit(folder / "comparison.yaml", "cutoff-weighted-mean", "given")
    assert "but P has none of its own" in findings(folder)


def test_a_pilot_without_standards_is_not_the_one_anonymous_code_without_a_result(tmp_path):
    output, key = anonymous(copied("lamps", tmp_path), tmp_path / "out", "--format", "html", name="lamps")
    texts = " ".join(path.read_text(errors="ignore") for path in output.rglob("*") if path.suffix in (".html", ".json"))
    assert key["A"] in texts
    assert key["P"] not in texts


def test_a_template_calculates_with_an_offset_and_finds_a_number_in_a_list(tmp_path):
    folder = copied("link-excluded-lab", tmp_path) / "exl"
    (folder / "text").mkdir()
    (folder / "text/discussion.md").write_text(
        "Twice: {{ (results.m.links[0].offset * 2) | fixed(3) }}; {{ 'in' if results.m.labs.A.u in [0.1] }}; "
        "{{ 'out' if results.m.labs.A.u not in [0.2] }}; {{ (429228004229873 + 0.15 - 429228004229873) | fixed(4) }}."
    )
    assert "Twice: −0.025; in; out; 0.1500." in built(folder, tmp_path)[1]
