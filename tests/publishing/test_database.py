import openpyxl
import pytest

from tests.disclosure import cases
from tests.helpers import DATA, DEFINITION, copy_bundled, run, write_comparison


def database(folder, out):
    result = run("build", folder, "--out", out, "--only", "kcdb")
    assert result.exit_code == 0, result.stderr
    (path,) = out.glob("*/kcdb/*.xlsx")
    return path.parent, openpyxl.load_workbook(path)


def entries(sheet):
    return {row[0]: row[1:4] for row in sheet.iter_rows(min_row=6, values_only=True) if row[0]}


def test_the_workbook_holds_numbers_with_the_digits_of_the_report(tmp_path):
    # The weighted mean is 10.10 with u² = 1/150; U = 2√(u_i² − 1/150) is 0.115 and 0.365.
    folder, book = database(write_comparison(tmp_path / "in"), tmp_path / "out")
    assert entries(book["lead"]) == {"A": (0, 0.12, "mg/kg"), "B": (0.2, 0.37, "mg/kg"), "C": (-0.2, 0.37, "mg/kg")}
    assert book["lead"]["B7"].number_format == "0.00"
    assert (folder / "doe-graph-lead.png").read_bytes().startswith(b"\x89PNG")
    again, _ = database(write_comparison(tmp_path / "elsewhere"), tmp_path / "again")
    assert all(path.read_bytes() == (again / path.name).read_bytes() for path in folder.iterdir())


def test_a_name_never_becomes_a_formula(tmp_path):
    definition = DEFINITION.replace("id: B,", "id: '=1+1',").replace("DEMO-K1", "'=A1'")
    _, book = database(
        write_comparison(tmp_path / "in", definition, {"data/lead.csv": DATA.replace("B,", "=1+1,")}), tmp_path / "out"
    )
    assert book["lead"]["A7"].value == "=1+1"
    assert all(cell.data_type != "f" for row in book["lead"] for cell in row)


def test_simulated_data_are_marked_on_the_sheet_in_the_abstract_and_in_the_graph(tmp_path):
    real, _ = database(write_comparison(tmp_path / "a"), tmp_path / "a-out")
    files = {"data/lead.csv": "# Simulated data\n" + DATA}
    folder, book = database(write_comparison(tmp_path / "b", files=files), tmp_path / "b-out")
    assert book["lead"]["A4"].value == "Simulated data"
    assert "Simulated data" in (folder / "abstract.txt").read_text(encoding="utf-8")
    assert (folder / "doe-graph-lead.png").read_bytes() != (real / "doe-graph-lead.png").read_bytes()


def test_the_abstract_is_the_final_reports_with_its_live_values(tmp_path):
    files = {"data/lead.csv": DATA, "text/abstract.md": "We found {{ results.lead.value }}; see {{ ref('method') }}.\n"}
    folder, _ = database(write_comparison(tmp_path / "in", files=files), tmp_path / "out")
    assert (folder / "abstract.txt").read_text(encoding="utf-8") == (
        "DEMO-K1: Mass fraction of lead in a reference solution\n\nWe found 10.100 mg/kg; see Section 4.\n"
    )


def test_linked_degrees_of_equivalence_have_a_sheet_and_a_graph(tmp_path):
    folder, book = database(copy_bundled("euromet-em-k4", tmp_path), tmp_path / "out")
    linked = entries(book["10pF to CCEM-K4"])
    assert len(linked) == 10
    assert linked["BEV"][:2] == (0.407, 1.403)  # Delahaye and Witt, Table 3
    assert (folder / "doe-graph-10pF-to-ccem-k4.png").exists()


@pytest.mark.parametrize("scheme", ["star", "circulation", "bilateral"])
def test_every_scheme_has_its_files_and_an_executive_report(tmp_path, scheme):
    source = cases.write(tmp_path / "in", scheme)
    folder, book = database(source, tmp_path / "out")
    assert "ALPHIX" in entries(book["volt"])
    assert "µV" in (folder / "abstract.txt").read_text(encoding="utf-8")
    cases.build(source, tmp_path / "out", "--only", "executive", "--format", "tex")
    assert "ALPHIX" in (folder.parent / "tables/capabilities-volt.csv").read_text(encoding="utf-8")


def test_two_hundred_measurands_get_a_sheet_each_and_one_graph(tmp_path):
    measurands = "".join(
        f"  - {{id: w{n}, name: At {n} nm, unit: '%', parameter: {{name: Wavelength, value: {n}, unit: nm}}}}\n"
        for n in range(400, 600)
    )
    rows = "".join(f"w{n},{line}\n" for n in range(400, 600) for line in DATA.splitlines()[1:])
    definition = DEFINITION.partition("  - id: lead")[0] + measurands
    source = write_comparison(tmp_path / "in", definition, {"data/all.csv": "measurand,lab,value,u\n" + rows})
    folder, book = database(source, tmp_path / "out")
    assert len(book.sheetnames) == 202
    assert book.sheetnames[-2:] == ["run-1 results", "run-1 graphs"]
    assert entries(book["w599"])["B"] == (0.2, 0.37, "%")
    assert len(list(folder.glob("*.png"))) == 1
