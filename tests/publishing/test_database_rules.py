"""What CIPM MRA-D-05, section 8, asks for and leaves out."""

import io
import zipfile

import docx
import openpyxl
import pytest

from reportgen.building.compose import compose
from reportgen.building.records import Request
from tests.helpers import DATA, DEFINITION, copy_bundled, edit, write_comparison


def composed(folder):
    return compose(folder, Request(only=("kcdb",)))


def cells(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(values_only=True)]


def test_a_non_signatory_is_left_out_and_the_others_keep_their_numbers(tmp_path):
    definition = DEFINITION.replace("id: C,", "id: C, signatory: false,") + "    reference: {method: weighted-mean}\n"
    definition = definition.replace("measurands:", "  - {id: D}\nmeasurands:")
    contents = composed(write_comparison(tmp_path, definition, {"data/lead.csv": DATA + "D,10.10,0.10\n"}))
    data = io.BytesIO(contents.files["kcdb/demo-k1.xlsx"].make())
    book = openpyxl.load_workbook(data)
    # The weights 100, 25, 25 and 100 give 10.1 with u² = 1/250. For B, U = 2√(0.04 − 0.004); with A, 2√0.05.
    assert cells(book["lead"])[6][:3] == ["B", 0.2, 0.38]
    assert [10.1, 0.063] in cells(book["lead results"]) and ["B", 10.3, 0.2] in cells(book["lead results"])
    assert ["B", 0.2, 0.45, 0.2, 0.45] in cells(book["lead pairs"])
    for sheet in book:
        texts = [cell for row in cells(sheet) for cell in row]
        assert "C" not in texts and "Not shown, but contributing to the reference value: C." in texts
    assert any(name.startswith("xl/media/") for name in zipfile.ZipFile(data).namelist())
    assert {figure.content.panels[0].x.categories for figure in contents.images.values()} == {("A", "B", "D")}
    assert any("C is no signatory's institute, yet contributes" in str(warning) for warning in contents.warnings)


def test_a_links_graph_leaves_out_the_non_signatories_of_both_comparisons(tmp_path):
    for name, lab in (("ccem-k4", "NIST"), ("euromet-em-k4", "BEV")):
        folder = copy_bundled(name, tmp_path)
        edit(folder / "comparison.yaml", f"{{id: {lab},", f"{{id: {lab}, signatory: false,")
    contents = composed(folder)
    shown = contents.images["kcdb/doe-graph-10pF-to-ccem-k4.png"].content.panels[0].x.categories
    assert "NRC" in shown and not {"NIST", "BEV"} & {*shown}
    sheet = openpyxl.load_workbook(io.BytesIO(contents.files["kcdb/euromet-em-k4.xlsx"].make()))["10pF to CCEM-K4"]
    assert "BEV" not in [cell.value for cell in sheet["A"]] and sheet["G5"].value.endswith("Left out: BEV, NIST.")


@pytest.mark.parametrize("kind", ["supplementary comparison", "pilot study"])
def test_other_than_key_comparisons_get_the_abstract_alone(tmp_path, kind):
    files = {"data/lead.csv": DATA, "text/abstract.md": "All *three* agree.\n"}
    contents = composed(write_comparison(tmp_path, DEFINITION + f"kind: {kind}\n", files))
    assert contents.files.keys() == {"kcdb/abstract.txt", "kcdb/abstract.docx", "results.json"} and not contents.images
    assert any(f"For a {kind}, kcdb/ has the abstract alone" in str(warning) for warning in contents.warnings)
    word = docx.Document(io.BytesIO(contents.files["kcdb/abstract.docx"].make()))
    assert [p.text for p in word.paragraphs if p.text][-1] == "All three agree."
