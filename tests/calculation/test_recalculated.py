"""calculation.xlsx, recalculated by LibreOffice before and after a change, against results.json."""

import io
import json
import shutil
import subprocess

import openpyxl
import pytest

import reportgen
from reportgen.building.contents.calculation import calculation
from reportgen.building.contents.records import Job
from reportgen.building.records import Request
from reportgen.exhibits.calculation import workbook
from tests.designs.helper import PETALS, PLANE, comparison, table
from tests.helpers import copy_bundled, edit, run

ROWS = {"P": (10.1, 0.1, 9), "A": (10.75, 0.2, 4.5), "B": (9.7, 0.15, ""), "C": (10.3, 0.3, 30), "D": (9.2, 0.25, 12)}
ROWS |= {"E": (10.02, 0.12, ""), "F": (11.0, 0.4, 7)}
T = {"coverage": {"probability": 0.95}}
SHARED = {"correlation": {"components": [{"name": "calibrant", "u": 0.06, "labs": ["P", "A", "D", "F"]}]}}
MATRIX = {"correlation": {"labs": ["A", "P", "D"], "matrix": [[1, 0.4, 0.2], [0.4, 1, -0.1], [0.2, -0.1, 1]]}}
DRAWN = {"u_R", "u_D", "U_exp", "E_n"}
PAIRS = {"pair D", "pair U"}
ALL = {"x_R", "D", *DRAWN}


def case(method, stale=(), *more, **reference):
    keys = {"reference": {"method": method, **reference}}
    return {key: value for part in (keys, *more) for key, value in part.items()}, set(stale)


# Each with the results that cannot follow a change.
CASES = {
    "weighted": case("weighted-mean"),
    "k3": case("weighted-mean", (), {"coverage": {"k": 3}, "relative": True}),
    "uses": case("weighted-mean", (), {"use": {"P": "reference", "C": "information", "E": "equivalence"}}),
    "student": case("weighted-mean", (), T, {"transfer": 0.05}),
    "two-terms": case("weighted-mean", (), {"coverage": {"probability": 0.95, "dof": "two-terms"}}),
    "shared": case("weighted-mean", (), SHARED, T),
    "one-out": case("weighted-mean", (), SHARED, T, leave_one_out=True),
    "gls": case("gls", (), MATRIX, {"transfer": 0.05}),
    "gls-t": case("gls", {"U_exp", "E_n", "pair U"}, MATRIX, T),
    "gls-one-out": case("gls", {"D", "u_D", "U_exp", "E_n"}, SHARED, leave_one_out=True),
    "mean": case("mean", (), T),
    "mean-shared": case("mean", (), SHARED, T),
    "mean-one-out": case("mean", {"u_D", "U_exp", "E_n"}, leave_one_out=True),
    "pmm-shared": case("power-moderated-mean", ALL, SHARED),
    "function": case("reference-function", {*ALL - {"x_R", "u_R"}, "chi_sq", "nu_test", "p_value", "Birge", *PAIRS}),
    "propagated": case("mean", (), T, uncertainty="propagated"),
    "cutoff": case("cutoff-weighted-mean", (), {"transfer": 0.05}),
    "own-cutoff": case("cutoff-weighted-mean", (), {"transfer": 0.05}, cutoff="median"),
    "set-cutoff": case("cutoff-weighted-mean", (), cutoff=0.18),
    "dark-cutoff": case("cutoff-weighted-mean", {*ALL, "pair U"}, dark="mandel-paule"),
    "given": case("given", (), T, value=10, u=0.05, dof=8),
    "pilot": case("given", (), SHARED, T),
    "mad": case("median", (), T, uncertainty="mad"),
    "agreed": case("median", (), u=0.2, origin="Agreed."),
    "median": case("median", DRAWN),
    "weighted-median": case("weighted-median", DRAWN),
    "dl": case("dersimonian-laird", DRAWN),
    "dl-shared": case("dersimonian-laird", DRAWN, SHARED),
    "pool": case("linear-pool", {"U_exp", "E_n"}),
    "mp": case("mandel-paule", {*ALL, "pair U"}, SHARED, T),
    "reml": case("reml", ALL, tau_in_doe=False),
    "pmm": case("power-moderated-mean", ALL),
    "bayes": case("hierarchical-bayes", {*ALL, "pair U"}),
    "huber": case("algorithm-a", ALL),
    "subset": case("largest-consistent-subset", ALL),
    "iterated": case("iterated-weighted-mean", ALL),
    "individual": case("individual", (), T, {"relative": True}),
    "long": case("weighted-mean", (), {"relative": "1e-9"}),
}
COLUMNS = {"D": "D", "u_D": "u_D", "U_exp": "U_D", "E_n": "En", "D_rel": "D_rel", "U_rel": "U_rel"}
SINGLES = {"x_R": ("reference", "value"), "u_R": ("reference", "u"), "chi_sq": ("consistency", "chi2")}
SINGLES |= {"nu_test": ("consistency", "dof"), "p_value": ("consistency", "p"), "Birge": ("consistency", "birge")}
HEADERS = {"x_R": "xR", "u_R": "u(xR)", "chi_sq": "χ²", "nu_test": "ν", "p_value": "p", "Birge": "RB", "tau": "τ τrms"}
HEADERS |= {"D": "Di", "u_D": "u(Di)", "U_exp": "Ui", "E_n": "En", "D_rel": "Di/xR", "U_rel": "Ui/|xR|"}
HEADERS |= {"lab": "Laboratory", "x": "xi", "u": "ulab ui", "included": "Included"}
OWN = {"individual": ",reference,u_reference", "function": ",response,u_response"}
LONG = 10**10
FEW = "lab,value,u,dof\nP,1,0.075,4\nA,1.1,0.3,\nD,1.2,0.2,8\nF,1,0.2,\n"
FAULTY = [
    {"id": name, "name": name, "unit": "mg", "series": [f"{name}.csv"], **case("weighted-mean", (), SHARED, T)[0]}
    for name in ("below", "cleared")
]


def many_methods(parent, *, changed):
    """F is excluded. The change brings it back, excludes D, moves B and widens A."""
    rows = ROWS | ({"B": (9.95, 0.15, ""), "A": (10.75, 0.35, 4.5)} if changed else {})
    files, measurands = {}, []
    for name in CASES:
        keys, own = CASES[name][0], OWN.get(name, "")
        lines = [
            (lab, f"{x + LONG * (name == 'long'):.2f}", u, dof, *(10 + n / 10, 0.07) * bool(own))
            for n, (lab, (x, u, dof)) in enumerate(rows.items())
        ]
        files[f"series/{name}.csv"] = table("lab,value,u,dof" + own, lines)
        reference = keys["reference"] | ({} if own else {"exclude": {"D" if changed else "F": "Late."}})
        common = {"id": name, "name": name, "unit": "mg", "series": [f"series/{name}.csv"]}
        measurands.append(common | keys | {"reference": reference})
    return comparison(parent, files["series/gls.csv"], top={"measurands": measurands}, files=files)


def made(folder):
    results = reportgen.analyse(folder)
    (attachment,) = calculation(Job(results, Request()))
    return attachment.content.make(), results.to_dict()["measurands"]


def cells(sheet, name):
    """Those under a header, as a reader finds them."""
    count = sum(isinstance(cell.value, int) for cell in sheet["A"])
    for row, height in ((4, 1), (7, count)):
        for header in sheet[row]:
            if str(header.value).partition("\n")[0] in HEADERS[name].split():
                return [sheet.cell(row + 1 + n, header.column) for n in range(height)]
    return []


def put(sheet, name, lab, change):
    if found := cells(sheet, name):
        cell = found[[cell.value for cell in cells(sheet, "lab")].index(lab)]
        cell.value = change(cell.value)


@pytest.fixture(scope="module")
def books(tmp_path_factory):
    """For each: as written, with its stored values, as recalculated, and what results.json has."""
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    root = tmp_path_factory.mktemp("calculation")
    data = {"before": made(many_methods(root / "a", changed=False))}
    data["after"] = data["before"][0], reportgen.analyse(many_methods(root / "b", changed=True)).to_dict()["measurands"]
    data["plane"] = made(comparison(root / "c", PLANE, complex=True))
    data["adjustment"] = made(comparison(root / "d", PETALS, "adjustment"))
    data["circulation"] = made(copy_bundled("ccem-k8", root))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(workbook, "MOST_PAIRS", 5)
        data["picked"] = made(comparison(root / "e", "lab,value,u,dof\nP,1,0.1,5\nA,2,0.3,\nB,4,0.2,8\n", **T))
    data["faulty"] = made(
        comparison(root / "f", FEW, top={"measurands": FAULTY}, files={"below.csv": FEW, "cleared.csv": FEW})
    )
    written = {name: openpyxl.load_workbook(io.BytesIO(content)) for name, (content, _) in data.items()}
    for sheet in (written["after"][name] for name in CASES):
        put(sheet, "x", "B", lambda x: x + 0.25)
        put(sheet, "u", "A", lambda u: 0.35)
        put(sheet, "included", "D", lambda _: 0)
        put(sheet, "included", "F", lambda _: 1)
    put(written["faulty"]["below"], "u", "P", lambda _: 0.05)
    put(written["faulty"]["cleared"], "x", "A", lambda _: None)
    written["picked"]["m pairs"]["C4"] = 3
    for name, book in written.items():
        book.save(root / f"{name}.xlsx")  # without any stored value, so that every formula must be computed
    command = ["soffice", f"-env:UserInstallation={(root / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    files = [root / f"{name}.xlsx" for name in written]
    subprocess.run([*command, "--outdir", root / "out", *files], check=True, capture_output=True, timeout=300)
    return {
        name: (written[name], content, openpyxl.load_workbook(root / "out" / f"{name}.xlsx", data_only=True), expected)
        for name, (content, expected) in data.items()
    }


def struck(sheet, cell):
    areas = (area for area in sheet.conditional_formatting if area.rules[0].formula == ["changes>0"])
    return any(cell.coordinate in area.sqref for area in areas)


def compared(books, which, name):
    """Yields what a cell is, whether a change strikes it out, its recalculated value and that of results.json."""
    written, _, computed, results = books[which]
    sheet, found = written[name], results[name]
    labs = [cell.value for cell in cells(sheet, "lab")]

    def entry(key, page, cell, expected):
        return key, struck(page, cell), computed[page.title][cell.coordinate].value, expected

    for key, (part, field) in SINGLES.items():
        if cells(sheet, key) and (expected := found[part][field]) is not None and (name, key) != ("long", "x_R"):
            yield entry(key, sheet, cells(sheet, key)[0], expected)
    for key in (key for key in COLUMNS if cells(sheet, key)):
        for lab, cell in zip(labs, cells(sheet, key), strict=True):
            yield entry(key, sheet, cell, found["participants"][lab].get(COLUMNS[key]))
    page, key = written[f"{name} pairs"], None
    others = [cell.value for cell in computed[page.title][5][2:]]
    for row in page.iter_rows(min_row=6):
        if row[0].value is None:
            key = (row[1].value or " ")[0]
        elif key in "DU":
            for other, cell in zip(others, row[2:], strict=False):
                if pair := found["pairs"][row[1].value].get(other):
                    yield entry(f"pair {key}", page, cell, pair["D" if key == "D" else "U_D"])


def agrees(value, expected):
    return value in (None, "") if expected is None else value == pytest.approx(expected, rel=1e-8, abs=1e-11)


@pytest.mark.parametrize("which", ["before", "plane", "adjustment", "circulation", "picked"])
def test_recalculation_gives_the_results(books, which):
    for name in books[which][3]:
        entries = list(compared(books, which, name))
        assert {"D", "U_exp", "E_n", "pair D", "pair U"} <= {entry[0] for entry in entries}
        assert [(name, *entry) for entry in entries if not agrees(*entry[2:])] == []
        assert not books[which][2][name]["A3"].value


@pytest.mark.parametrize("name", CASES)
def test_after_a_change_each_cell_is_right_or_struck_out(books, name):
    entries = list(compared(books, "after", name))
    assert {key for key, stale, *_ in entries if stale} == CASES[name][1]
    assert [entry for entry in entries if not entry[1] and not agrees(*entry[2:])] == []
    warning = books["after"][2][name]["A3"].value
    assert "has been changed" in warning
    assert ("struck out" in warning) == bool(CASES[name][1])


@pytest.mark.parametrize("which", ["before", "plane", "adjustment", "circulation"])
def test_stored_values_are_those_of_the_formulas(books, which):
    _, content, computed, _ = books[which]
    for sheet in openpyxl.load_workbook(io.BytesIO(content), data_only=True):
        for cell in (cell for row in sheet.iter_rows() for cell in row):
            found = computed[sheet.title][cell.coordinate].value
            assert not str(found).startswith("#"), (sheet.title, cell.coordinate)
            if isinstance(cell.value, int | float) and cell.value < 1e9:
                assert agrees(found, cell.value), (sheet.title, cell.coordinate)


def test_what_follows_from_a_fixed_dark_uncertainty_stays_a_formula(books):
    for name in ("mp", "reml", "pmm", "dark-cutoff", "bayes"):
        sheet = books["before"][0][name]
        assert cells(sheet, "tau")[0].data_type == "n"
        assert {cell.data_type for key in ("D", "u_D", "U_exp") for cell in cells(sheet, key)} == {"f"}


@pytest.mark.parametrize(("name", "said"), [("below", "covariances are impossible"), ("cleared", "input is empty")])
def test_an_input_that_cannot_be_is_flagged(books, name, said):
    for title in (name, f"{name} pairs"):
        assert said in books["faulty"][2][title]["A3"].value


def test_degrees_of_freedom_that_nobody_reported_are_explained(books):
    (note,) = (cell.value for cell in books["faulty"][0]["below"]["B"] if "not those it reported" in str(cell.value))
    assert "for P" in note and "its 4 are" in note


def test_formulas_use_names(books):
    assert cells(books["before"][0]["weighted"], "D")[0].value == "=C8-x_R"


def test_too_many_pairs_leave_one_laboratory_to_choose(books):
    assert [cell.value for cell in books["picked"][2]["m pairs"][5][2:] if cell.value] == ["B"]


def test_names_stay_text_and_the_same_results_give_the_same_bytes(tmp_path):
    folder = comparison(tmp_path, "lab,value,u\nP,1,0.1\nA,2,0.3\n", top={"title": "=1+1"}, unit="=A1")
    edit(folder / "comparison.yaml", "The measurand", "=2+2")
    content, _ = made(folder)
    about = openpyxl.load_workbook(io.BytesIO(content))["About"]
    assert {cell.data_type for row in about.iter_rows() for cell in row if cell.value in ("=1+1", "=2+2")} == {"s"}
    assert about["A2"].value == "Confidential"
    assert made(folder)[0] == content


def test_an_anonymous_workbook_has_codes_and_no_parts_of_uncertainties(tmp_path):
    folder = copy_bundled("ccem-k8", tmp_path)
    result = run("build", folder, "--out", tmp_path / "out", "--only", "calculation", "--anonymous", "--format", "html")
    assert result.exit_code == 0, result.stderr
    out = tmp_path / "out" / "ccem-k8-anonymous"
    book = openpyxl.load_workbook(out / "calculation.xlsx")
    words = {word for sheet in book for row in sheet.values for text in row for word in str(text).split()}
    assert not {word.strip(".,:") for word in words} & {"NPL", "PTB", "NIST", "IEN", "u_lab"}
    for name, found in json.loads((out / "results.json").read_text(encoding="utf-8"))["measurands"].items():
        assert [cell.value for cell in cells(book[name], "lab")] == list(found["participants"])
