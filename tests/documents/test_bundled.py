"""What the pages of the bundled comparisons say. Expected numbers are the publications'."""

import csv
import json
import re
from urllib.parse import unquote

import pytest

from reportgen.definition.locate import available
from tests.helpers import pdf_pages


def table(folder, name):
    with (folder / "tables" / f"{name}.csv").open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize("name", available())
def test_no_page_shows_a_programmers_word_or_a_negative_zero(built, name):
    for path in built(name).glob("*.pdf"):
        text = " ".join(pdf_pages(path))
        assert not re.findall(r"\b(?:None|nan|inf|True|False)\b(?! needed)|[−-]0\.0+\b(?! ?\d)|\{\{|\\[a-z]+", text), (
            path
        )


@pytest.mark.parametrize("name", ["ccem-k4-2017", "ccem-k8"])
def test_the_index_links_every_file(built, name):
    folder = built(name)
    links = {unquote(link) for link in re.findall(r'href="([^"#:]+)"', (folder / "index.html").read_text("utf-8"))}
    files = {path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()}
    assert links == {name for name in files if not name.startswith("typst/")} - {"index.html"}


def test_draft_a_is_confidential_on_every_page_and_draft_b_on_none(built):
    folder = built("ccem-k4-2017")
    assert all("Confidential" in page for page in pdf_pages(folder / "draft-a.pdf"))
    assert not any("confidential" in page.lower() for page in pdf_pages(folder / "draft-b.pdf"))


def test_all_that_is_made_from_simulated_data_says_so_and_the_protocol_does_not(built):
    folder = built("ccem-k4-2017")
    for name in ("draft-a", "draft-b", "summary"):
        assert all("Simulated data" in page for page in pdf_pages(folder / f"{name}.pdf"))
    planned = {"participants", "measurands", "schedule", "schedule-chart", "scheme"}
    for path in (*folder.glob("tables/*"), *folder.glob("figures/*")):
        text = pdf_pages(path)[0] if path.suffix == ".pdf" else path.read_text("utf-8")
        assert ("Simulated data" in text) == (path.stem not in planned) or path.stem == "specification", path
    assert json.loads((folder / "results.json").read_text("utf-8"))["simulated"]
    assert "Simulated" not in " ".join(pdf_pages(folder / "protocol.pdf"))


def test_the_protocol_has_nine_annexes_and_derives_its_durations_from_the_dates(built):
    text = " ".join(pdf_pages(built("ccem-k4-2017") / "protocol.pdf"))
    assert set(re.findall(r"Annex (\d+)\. ", text)) == set("123456789")
    assert "over 5 weeks, the pilot’s over 8 weeks and the return one over 6 weeks" in text


def test_the_voltage_ratio_report_prints_the_published_reference_value_and_no_pairs(built):
    folder = built("ccem-k8")
    text = " ".join(pdf_pages(folder / "draft-b.pdf"))
    assert re.search(r"−0\.048 × 10 ?−6.{0,40}0\.062 × 10 ?−6 ?on 11 degrees", text)
    assert ["NRC", "0.17", "0.16", "0.22"] in [row[:4] for row in table(folder, "doe-1000V-10V")]
    assert not list(folder.glob("tables/pairs*"))


def test_the_summary_shows_the_family_of_four_on_one_graph_for_each_ratio(built):
    folder = built("ccem-k8")
    assert " ".join(pdf_pages(folder / "summary.pdf")).count("Link to CCEM-K8.") == 6
    for ratio in ("1000V-10V", "100V-10V"):
        graph = (folder / f"figures/family-{ratio}.svg").read_text("utf-8")
        assert all(code in graph for code in ("CCEM-K8", "EUROMET.EM-K8", "CCEM-K8.1", "EUROMET.EM-K8.1"))


def test_the_linking_report_holds_the_whole_matrix(built):
    header, *rows = table(built("euromet-em-k4"), "matrix-10pF-to-ccem-k4")
    assert (len(rows), len(header)) == (21, 1 + 2 + 2 * 21)
    assert rows[0][:7] == ["BIPM", "-0.018", "0.105", "", "", "0.20", "0.12"]
    assert rows[-1][-4:] == ["0.92", "2.41", "", ""]
