import html
import re

import pytest
from pypdf import PdfReader

from tests.helpers import DATA, DEFINITION, copy_bundled, pdf_pages, run, write_comparison


def page(folder, name="draft-b"):
    result = run("build", folder, "--out", folder / "out", "--only", name, "--format", "html")
    assert result.exit_code == 0, result.stderr
    source = next(folder.glob(f"out/*/{name}.html")).read_text("utf-8")
    return re.sub(r"\s+", " ", html.unescape(re.sub(r"(?s)<style.*?</style>|<svg.*?</svg>|<[^>]+>", "", source)))


def test_the_prose_changes_with_the_finding(tmp_path):
    agreeing = page(write_comparison(tmp_path))
    assert "2.0 on 2 degrees of freedom" in agreeing
    assert "the results are consistent. All three results agree" in agreeing
    discrepant = page(write_comparison(tmp_path, files={"data/lead.csv": DATA.replace("10.30", "10.70")}))
    assert "the results are not consistent" in discrepant
    assert "that of B does not" in discrepant


def test_an_exclusion_is_printed_with_its_reason(tmp_path):
    write_comparison(tmp_path, DEFINITION + "    reference: {exclude: {C: Sample damaged in transit}}\n")
    assert "C: Sample damaged in transit." in page(tmp_path)


@pytest.mark.parametrize(("rows", "words"), [(3, "C has not reported yet"), (2, "too few results so far")])
def test_laboratories_that_have_not_reported_do_not_stop_a_draft(tmp_path, rows, words):
    write_comparison(tmp_path, files={"data/lead.csv": "\n".join(DATA.splitlines()[:rows])})
    assert words in page(tmp_path, "draft-a")


def test_a_protocol_builds_before_any_data_exist(tmp_path):
    folder = copy_bundled("ccem-k4-2017", tmp_path)
    for path in (folder / "data").iterdir():
        path.unlink()
    assert run("build", folder, "--out", tmp_path / "out", "--format", "html").exit_code == 0
    assert {path.stem for path in tmp_path.glob("out/*/*.html")} == {"index", "protocol"}


def test_own_text_has_live_values(tmp_path):
    text = "B is off by {{ results['lead'].labs['B'].D }} from {{ results['lead'].value }}."
    write_comparison(tmp_path, files={"data/lead.csv": DATA, "text/discussion.md": text})
    assert "B is off by 0.20 mg/kg from 10.100 mg/kg." in page(tmp_path)


def test_a_mistake_in_own_text_is_reported_with_file_and_line(tmp_path):
    write_comparison(tmp_path, files={"data/lead.csv": DATA, "text/discussion.md": "Fine.\n\nNot $\\frac{a$ fine.\n"})
    result = run("build", tmp_path, "--out", tmp_path / "out")
    assert result.exit_code == 2
    assert "text/discussion.md, line 3" in result.stderr


def test_own_look_and_own_layout(tmp_path):
    look = "look: {paper: letter, report_number: R-7, authors: [The lead group]}\ndate: 2030-02-01\n"
    layout = '<% extends "bundled/document.typ.jinja" %><% block custom %>Our own words<% endblock %>'
    write_comparison(
        tmp_path, DEFINITION + look, {"data/lead.csv": DATA, "templates/layouts/document.typ.jinja": layout}
    )
    run("build", tmp_path, "--out", tmp_path / "out", "--only", "draft-b", "--format", "pdf")
    first = " ".join(pdf_pages(tmp_path / "out/demo-k1/draft-b.pdf")[:2])
    assert all(words in first for words in ("R-7", "The lead group", "1 February 2030", "Our own words"))


def test_a_long_run_of_measurands_gets_overviews_in_place_of_sections(tmp_path):
    measurands = "".join(
        f"  - {{id: w{n}, name: At {n} nm, unit: A/W, parameter: {{name: Wavelength, value: {n}, unit: nm}}}}\n"
        for n in range(400, 412)
    )
    rows = "".join(f"w{n},{lab},{n + 9 * (lab == 'C' and n == 405)},1\n" for n in range(400, 412) for lab in "ABC")
    definition = DEFINITION[: DEFINITION.index("  - id: lead")] + measurands
    text = page(write_comparison(tmp_path, definition, {"data/all.csv": "measurand,lab,value,u\n" + rows}))
    assert "consistent at 11 of them" in text
    assert "Of 36 degrees of equivalence, 33 lie within" in text
    assert "Results: At 400" not in text
    overview = (tmp_path / "out/demo-k1/tables/overview-run-1.csv").read_text("utf-8-sig").splitlines()
    assert overview[6].startswith("405,3,408.00,0.58,54.0,")


@pytest.mark.parametrize("narrowed", ["", "    participants: [A, B]\n"])
def test_a_laboratory_that_a_correction_names_has_withdrawn_and_is_not_awaited(tmp_path, narrowed):
    definition = DEFINITION + narrowed + "corrections: [{labs: C, reason: A leak was found.}]\n"
    text = page(write_comparison(tmp_path, definition, {"data/lead.csv": DATA.replace("C,9.90,0.20\n", "")}))
    assert "The results of C were withdrawn." in text
    assert "not reported yet" not in text


def test_reported_results_are_an_appendix_of_a_report_but_in_place_in_the_summary(tmp_path):
    report = page(write_comparison(tmp_path))
    assert "in Appendix A gives the results as reported" in report
    assert report.count("the data as reported") == 1
    assert report.index("the data as reported") > report.rindex("Conclusions")
    summary = page(tmp_path, "summary")
    assert summary.index("the data as reported") < summary.index("The reference value")


def test_a_measurement_record_of_many_columns_is_one_turned_page(tmp_path):
    assert run("build", "ccem-k4-2017", "--out", tmp_path, "--only", "protocol,forms", "--format", "pdf").exit_code == 0
    assert len(pdf_pages(tmp_path / "ccem-k4-2017/forms/measurement-record.pdf")) == 1
    sheets = PdfReader(tmp_path / "ccem-k4-2017/protocol.pdf").pages
    (turned,) = (sheet.extract_text() for sheet in sheets if sheet.mediabox.width > sheet.mediabox.height)
    assert "Measurement record" in turned
    assert "AH11A" in turned
    assert re.search("• ?the voltage, frequency, ambient", " ".join(pdf_pages(tmp_path / "ccem-k4-2017/protocol.pdf")))


def test_equal_results_are_not_each_called_the_reference(tmp_path):
    data = {"data/lead.csv": "lab,value,u\nA,10.1,0.1\nB,10.1,0.2\n"}
    assert "Remark" not in page(write_comparison(tmp_path, DEFINITION + "    reference: {method: mean}\n", data))


def test_an_explanation_gives_its_formula_before_a_long_list_of_readings(tmp_path):
    text = page(copy_bundled("ccem-k4-2017", tmp_path)).split("How the degree of equivalence of BIPM arises")[1]
    assert text.index("Its square is") < text.index("2017-02-27")


def test_a_title_does_not_break_between_number_and_unit(tmp_path):
    page(write_comparison(tmp_path, DEFINITION.replace("a reference solution", "50 mL of water")))
    assert "50\u00a0mL of water</h1>" in next(tmp_path.glob("out/*/draft-b.html")).read_text("utf-8")
