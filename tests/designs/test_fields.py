"""Each field's example from `new` to its documents, returned workbooks, and changes since a release."""

import datetime
import json
import math

import jsonschema
import pytest
from pytest import approx

from reportgen.building.compose import compose
from reportgen.building.records import Request
from reportgen.document.walk import find
from tests.designs.helper import CYLINDERS, PETALS, PLANE, SCHEMA, column, comparison, evaluated
from tests.forms.helper import fill, opened
from tests.helpers import edit, run
from tests.releases.helper import diff, release

FIELDS = ["mass", "length", "photometry", "gas", "chemistry", "rf", "electricity", "activity"]


def new(parent, field):
    assert run("new", parent / field, "--field", field).exit_code == 0
    return parent / field


@pytest.fixture(scope="module", params=FIELDS)
def simulated(request, tmp_path_factory):
    folder = new(tmp_path_factory.mktemp("field"), request.param)
    assert run("simulate", folder).exit_code == 0
    return folder


def test_simulated_data_pass_the_checks(simulated):
    result = run("check", simulated)
    assert result.stdout.startswith("Nothing found"), result.output


def test_the_documents_compose_and_the_results_fit_the_schema(simulated):
    contents = compose(simulated, Request())
    names = {document.name for document in contents.documents}
    assert {"protocol", "draft-a", "draft-b", "summary"} <= names
    assert ("relative-data" in names) == (simulated.name == "photometry")
    assert not contents.warnings
    jsonschema.Draft202012Validator(SCHEMA).validate(json.loads(contents.files["results.json"].make()))


def test_an_anonymous_draft_names_no_participant(simulated):
    (document,) = compose(simulated, Request(only=("draft-a",), anonymous=True)).documents
    assert not any("Laboratory B" in text for text in find(document.blocks, str))


def test_the_database_gets_a_workbook_and_graphs(simulated):
    contents = compose(simulated, Request(only=("kcdb",)))
    (workbook,) = (file for path, file in contents.files.items() if path.endswith(".xlsx"))
    assert workbook.make().startswith(b"PK")
    assert contents.images


def test_the_workbooks_of_an_adjustment_are_read_back(tmp_path):
    folder = new(tmp_path, "mass")
    edit(folder / "comparison.yaml", "transfer: 3", "transfer: 1.5")
    rows = [line.split(",") for line in PETALS.splitlines()[1:]]
    for lab, source in zip("ABCD", "PABC", strict=True):
        book = opened(folder, lab)
        common = {"Date": datetime.date(2030, 2, 1), "Ambient": 20}
        typed = [
            common | {"Standard": f"M{name}", "Deviation": int(value), "Type A": int(u_a), "Type B": int(u_b)}
            for owner, name, value, u_a, u_b in rows
            if owner == source
        ]
        fill(book["1kg"], typed)
        book.save(folder / "data" / f"{lab}.xlsx")
    found = evaluated(folder, "1kg")
    assert column(found, "D", "ABCD") == approx([-1.5062, 3.4938, -8.4604, 7.4481], abs=5e-5)
    assert column(found, "u_D", "ABCD") == approx([3.0464, 5.6374, 8.3939, 8.0331], abs=5e-5)
    assert found["pending"] == ["E"]


def test_the_workbooks_of_gas_mixtures_are_read_back_with_the_pilots_sheet(tmp_path):
    folder = new(tmp_path, "gas")
    references = {"A": 100.0, "B": 99.0, "C": 101.5, "D": 100.7}
    for lab, value in zip("ABCD", (100.1, 98.8, 101.5, 101.0), strict=True):
        book = opened(folder, lab)
        assert ("co pilot" in book) == (lab == "A")
        fill(book["co"], [{"Ambient": 23, "Value": value, "Type A": 0.06, "Type B": 0.08}])
        for name, reference, u, *_ in book["co pilot"].iter_rows() if lab == "A" else ():
            if name.value in references:
                reference.value, u.value = references[name.value], 0.05
        book.save(folder / "data" / f"{lab}.xlsx")
    found = evaluated(folder, "co")
    assert column(found, "D") == approx([0.1, -0.2, 0, 0.3])
    assert column(found, "u_D") == approx([math.hypot(0.1, 0.05)] * 4)


def test_the_workbooks_of_complex_results_are_read_back(tmp_path):
    folder = new(tmp_path, "rf")
    titles = ("Real", "Imaginary", "Uncertainty of the real", "Uncertainty of the imaginary", "Correlation")
    for lab, line in zip("ABC", PLANE.splitlines()[1:], strict=True):
        book = opened(folder, lab)
        fill(book["s11-9"], [{"Ambient": 23} | dict(zip(titles, map(float, line.split(",")[1:]), strict=True))])
        book.save(folder / "data" / f"{lab}.xlsx")
    found = evaluated(folder, "s11-9")
    assert column(found, "D") == approx([0.004943, 0.010335, 0.015178], abs=5e-7)
    assert column(found, "U_D") == approx([0.006992, 0.007838, 0.015038], abs=1e-6)


@pytest.mark.parametrize(
    ("keys", "old", "changed"),
    [
        ({"data": PETALS.replace("-27", "-27.25"), "scheme": "adjustment"}, "27.25", "21.75"),
        ({"data": PLANE, "unit": "1", "complex": True}, "0.191", "0.197"),
        ({"data": CYLINDERS, "reference": {"method": "individual"}}, "101.5", "103.7"),
    ],
    ids=["adjustment", "complex", "individual"],
)
def test_a_row_changed_since_a_release_shows_in_the_diff(tmp_path, keys, old, changed):
    folder = comparison(tmp_path, **keys)
    release(folder, "draft-a")
    assert "Nothing has changed" in diff(folder)
    edit(folder / "data/m.csv", old, changed)
    shown = diff(folder)
    assert old in shown
    assert changed in shown
