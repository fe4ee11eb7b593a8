"""Each method describes itself in the protocol and the reports, and the description follows the settings."""

import shutil

import pytest

from reportgen.analysis import METHODS
from reportgen.analysis.estimators.draws import DRAWS
from tests.helpers import pdf_pages, run, write_comparison
from tests.methods.helper import SHARED, documents, pcb_comparison

SOURCES = {
    "weighted-mean": "Metrologia 39",
    "mean": "JCGM 100",
    "given": "JCGM 100",
    "gls": "Aitken",
    "median": "Metrologia 39",
    "weighted-median": "Metrologia 39",
    "largest-consistent-subset": "Metrologia 44",
    "algorithm-a": "ISO 13528",
    "iterated-weighted-mean": "Cox",
    "cutoff-weighted-mean": "Cox",
    "dersimonian-laird": "Control. Clin. Trials 7",
    "mandel-paule": "R. C. Paule",
    "reml": "Harville",
    "power-moderated-mean": "Keightley",
    "hierarchical-bayes": "Metrologia 54",
    "hierarchical-laplace": "126007",
    "hierarchical-skew-student": "Azzalini",
    "linear-pool": "The opinion pool",
}
STAR = """\
format: 1
id: star
code: STAR
title: A star
scheme: star
pilot: P
participants: [{id: P}, {id: A}, {id: B}, {id: C}]
standards: [{id: p1, owner: P}, {id: a1, owner: A}, {id: b1, owner: B}, {id: c1, owner: C}]
measurands:
"""


def analysis_of(text):
    return text[text.rindex("Laboratory i contributes") : text.rindex("Between two laboratories")]


@pytest.mark.parametrize("name", METHODS)
def test_a_method_names_and_cites_itself_in_the_right_tense(tmp_path, name):
    method = METHODS[name]
    protocol, draft = documents(pcb_comparison(tmp_path / "c", f"reference: {{method: {name}}}"), "protocol", "draft-a")
    for text in (protocol, draft):
        analysis = analysis_of(text)
        assert method.title in analysis
        assert SOURCES[name] in text
        assert (f"{DRAWS:,} trials".replace(",", " ") in analysis) == method.random
        assert ("the seed 1," in analysis) == method.random
        assert ("Ui=k" in analysis.replace(" ", "")) != method.random
        assert ("includes the dark uncertainty" in analysis) == ("τ" in analysis and method.tau_in_doe)
    assert " was " not in analysis_of(protocol)
    assert "will be" not in analysis_of(draft)


def test_every_method_serves_a_star_comparison(tmp_path):
    lines = [
        f"  - {{id: {m}, name: By {m}, unit: uF/F, series: data/{m}.csv, reference: {{method: {m}}}}}\n"
        for m in METHODS
    ]
    folder = write_comparison(tmp_path / "c", STAR + "".join(lines), {})
    assert run("simulate", folder).exit_code == 0
    for text in documents(folder, "protocol", "draft-a"):
        for name, method in METHODS.items():
            assert method.title in text.split(f"For By {name}. ", 1)[1][:150]


def test_the_paragraph_follows_the_settings(tmp_path):
    settings = "reference: {method: dersimonian-laird, tau_in_doe: false, leave_one_out: true, seed: 7, draws: 500}"
    (text,) = documents(pcb_comparison(tmp_path / "c", settings + ", coverage: {probability: 0.99}"), "protocol")
    for phrase in ("leave-one-out", "leaves out the dark uncertainty", "500 trials", "the seed 7,", "99 % of them"):
        assert phrase in text
    assert "τ" not in text[text.index("Between two laboratories") :]


@pytest.mark.parametrize("name", ["weighted-mean", "mean", "cutoff-weighted-mean", "mandel-paule", "reml"])
def test_correlated_forms_appear_only_with_a_correlation(tmp_path, name):
    for keys, correlated in (("", False), (", " + SHARED, True)):
        folder = pcb_comparison(tmp_path / "c", f"reference: {{method: {name}}}{keys}")
        assert ("hold for independent results" in documents(folder, "protocol")[0]) == correlated


def test_many_measurands_are_counted_and_not_listed(tmp_path):
    folder = pcb_comparison(tmp_path / "c", *["reference: {method: mean}"] * 30, "reference: {method: median}")
    analysis = analysis_of(documents(folder, "protocol")[0])
    assert "For 30 measurands" in analysis
    assert "Sample 17" not in analysis
    assert "For Sample 30, the expanded uncertainty comes instead from the simulation" in analysis


@pytest.mark.skipif(not shutil.which("latexmk"), reason="needs latexmk")
def test_the_latex_of_a_report_with_every_method_compiles(tmp_path):
    keys = [f"reference: {{method: {m.name}}}" + f", {SHARED}" * m.correlation for m in METHODS.values()]
    folder = pcb_comparison(tmp_path / "c", *keys)
    for number in range(2, len(keys)):  # The paragraphs need no data; two measurands show the results.
        (folder / f"data/m{number}.csv").unlink()
    done = run("build", folder, "--out", tmp_path, "--only", "draft-a", "--format", "pdf", "--engine", "latex")
    assert done.exit_code == 0, done.stderr
    text = " ".join(pdf_pages(tmp_path / "pcb" / "draft-a.pdf"))
    assert "Choice of reference value" in text
    assert "Azzalini" in text
    assert "??" not in text
