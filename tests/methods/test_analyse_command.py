"""`reportgen analyse`. The PCB 28 figures are those of R's metafor and of the Consensus Builder's manual."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from reportgen.analysis import METHODS
from tests.helpers import pdf_pages, run, write_comparison
from tests.methods.helper import PCB, pcb_comparison

NCB = "lablabels=A, B, -C\nmean=10.0, 10.5, 20\nse=0.3, 0.4, 1\ndf=\nunits=mg\ncoverage=0.95\n"


@pytest.fixture(autouse=True)
def _in_a_folder_with_pcb(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("pcb.csv", PCB)


def write(name, text, encoding="utf-8"):
    Path(name).write_text(text, encoding=encoding)
    return name


def output(*words):
    done = run("analyse", *words)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def data(*words):
    return json.loads(output("--json", *words))


def refusal(*words):
    done = run("analyse", *words)
    assert (done.exit_code, done.stdout) == (2, "")
    return done.stderr


def excluded(found):
    return [lab for lab, item in found["participants"].items() if not item["in_reference"]]


def test_pcb_28_by_every_method():
    found = data("pcb.csv", "--method", "all")
    assert list(found) == [name for name in METHODS if name != "given"]
    assert found["weighted-mean"]["consistency"]["chi2"] == pytest.approx(68.2154, abs=1e-4)
    for name, value, u, tau in (
        ("weighted-mean", 33.29957, 0.18393, None),
        ("mandel-paule", 33.58534, 0.62756, 1.40519),
        ("reml", 33.58898, 0.65137, 1.46770),
    ):
        assert [found[name]["reference"][key] for key in ("value", "u", "tau")] == pytest.approx(
            [value, u, tau], abs=2e-5
        )
    assert found["dersimonian-laird"]["reference"]["tau"] == pytest.approx(1.71142, abs=1e-5)
    assert found["hierarchical-bayes"]["reference"]["u"] == pytest.approx(0.79, abs=0.005)
    assert found["reml"] == data("pcb.csv", "--method", "reml")


def test_the_table_is_rounded_as_in_the_documents():
    lines = [" ".join(line.split()) for line in output("pcb.csv").splitlines()]
    assert "Reference value 33.30 ng/g, u = 0.18 ng/g, ν = 12" in lines
    assert "NRC 35.80 0.38 2.50 0.67 3.76" in lines
    assert "mandel-paule 33.59 0.63 1.4 none" in " ".join(output("pcb.csv", "--method", "all").split())


@pytest.mark.parametrize(
    "words",
    ["pcb.csv --exclude NIST NRC", "pcb.csv --exclude NIST --exclude NRC", "--exclude=NIST NRC pcb.csv --seed 2"],
)
def test_laboratories_are_excluded_however_they_are_listed(words):
    assert excluded(data(*words.split())) == ["NIST", "NRC"]


def test_a_comparison_gives_the_whole_and_knows_aliases(tmp_path):
    found = data(pcb_comparison(tmp_path / "c", "", ""), "--exclude", "NBS", "--measurand", "m1")
    assert (found["id"], list(found["measurands"])) == ("pcb", ["m1"])
    assert excluded(found["measurands"]["m1"]) == ["NIST"]


def test_an_ncb_file_brings_its_exclusions_unit_and_coverage():
    found = data(write("a.ncb", NCB))
    assert (excluded(found), found["unit"]) == (["C"], "mg")
    assert found["participants"]["B"]["U_D"] == pytest.approx(1.959964 * 0.32)
    assert "95 % coverage by Student's t" in output("a.ncb")
    assert data("a.ncb", "--coverage-factor", "2")["participants"]["B"]["U_D"] == pytest.approx(0.64)


def test_options_settle_a_file_and_change_the_analysis():
    name = write("a.csv", "lab;value/mg;U/mg;date\nЛаб;1,000;0,600;03/04/2017\nB;1,500;0,800;04/05/2017\n", "cp1251")
    reading = ("--k", "2", "--decimal", "comma", "--dates", "day-first", "--encoding", "cp1251")
    found = data(name, *reading, "--unit", "µg", "--leave-one-out")["participants"]["Лаб"]
    assert (found["D"], found["U_D"]) == pytest.approx((-500, 1000))
    assert data("pcb.csv", "--method", "median", "--seed", "5")["reference"]["seed"] == 5


def test_a_file_of_several_measurands_needs_a_choice():
    name = write("a.csv", "measurand,lab,value,u\nPb,A,1,1\nPb,B,3,1\nCd,A,5,1\nCd,B,7,1\n")
    assert "--measurand" in refusal(name)
    assert data(name, "--measurand", "Cd")["reference"]["value"] == pytest.approx(6)


@pytest.mark.parametrize(
    ("text", "words", "expected"),
    [
        ("lab,value,u\nA,1,1\nB,2,1\nA,3,1\n", "", "a.csv, line 4: A is given twice"),
        ("lab,value,u\n", "", "holds no results"),
        ("lab,standard,phase,value,u\nA,s,initial,1,1\nA,s,return,1,1\n", "", "--scheme star"),
        (PCB, "--exclude NISR", "Did you mean 'NIST'?"),
        (PCB, "--method medain", "Did you mean 'median'?"),
        (PCB, "--method given", "names no given value"),
        (PCB, "--probability 95", "between 0 and 1"),
        (PCB, "--encoding nope", "no encoding 'nope'"),
        (PCB, "--plot a.jpg", ".pdf, .svg or .png"),
        (PCB, "--plot nowhere/a.svg", "cannot be written"),
    ],
)
def test_what_is_wrong_is_refused_with_its_mend(text, words, expected):
    assert expected in refusal(write("a.csv", text), *words.split())


def test_a_comparison_without_results_says_so(tmp_path):
    assert "no results yet" in refusal(write_comparison(tmp_path / "c", files={}))


def test_warnings_stay_out_of_the_json():
    done = run("analyse", write("a.csv", "lab,value,u,drift\nA,1,1,0.5\nB,2,1,0.7\n"), "--json", "--show")
    assert "'drift' is not known" in done.stderr
    assert excluded(json.loads(done.stdout)) == []


@pytest.mark.parametrize("method", ["mandel-paule", "all"])
def test_long_numbers_and_odd_names_stay_whole_in_80_columns(method):
    rows = "[bold]A[/bold] :smile:,1000000.000012,0.000003\nB,1000000.000032,0.000003\nC,1000000.000022,0.000003\n"
    text = output(write("a.csv", "Simulated data\nlab,value,u\n" + rows), "--method", method)
    assert max(map(len, text.splitlines())) <= 80
    for expected in ("1 000 000.000 022 0", "[bold]A[/bold] :smile:", "Simulated data"):
        assert expected in text


def test_published_degrees_of_equivalence_leave_no_choice():
    assert list(data("ccem-k4", "--method", "all")) == ["given"]
    assert "as if they were results" in run("analyse", "ccem-k4", "--method", "mean").stderr


def test_links_are_shown():
    text = output("euromet-em-k4")
    assert "Linked to CCEM-K4" in text
    assert "0.007 × 10⁻⁶, u = 0.020 × 10⁻⁶" in text


def test_graphs_are_written_in_each_format_and_never_over_the_input(tmp_path):
    output("--plot", "pcb.csv")
    assert len(pdf_pages("pcb-doe.pdf")) == 1
    output("pcb.csv", "--method", "all", "--plot", "a.png")
    assert Path("a.png").read_bytes().startswith(b"\x89PNG")
    output(pcb_comparison(tmp_path / "c", "", "reference: {method: mean}"), "--plot", "a.svg")
    assert Path("a-m0.svg").read_bytes() != Path("a-m1.svg").read_bytes()
    assert "overwrite" in refusal(write("in.svg", PCB), "--plot", "in.svg")
    assert Path("in.svg").read_text(encoding="utf-8") == PCB


def test_help_loads_nothing_heavy():
    code = "import sys, reportgen.cli; print({'numpy', 'rich', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout == "set()\n"
