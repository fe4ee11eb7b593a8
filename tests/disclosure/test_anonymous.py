import csv
import json
import re

import pytest

import reportgen
from reportgen.building.anonymous.codes import codes
from tests.disclosure.cases import LABS, SECRET, build, files_in, text_of, write
from tests.helpers import copy_bundled, edit, run

PRIVATE = "Zinstitute ZRMO Zdesk Zauthor Znumber Zreference Zserial Zmaker Zloop Zdescription Zprose Ztemplate Zbridge "
PRIVATE += "Zleads Zreason Zshared Zcorrection marmot"
TELLING = re.compile("|".join([*LABS, *LABS.values(), *PRIVATE.split()]), re.IGNORECASE)
KEYS = {
    "results": "    reference: {exclude: {CHARLIX: Zreason}}\n"
    "    correlation: {components: [{name: Zshared, u: 0.02, labs: [BRAVOX, ALPHIX]}]}\n",
    "star": "    reference: {method: dersimonian-laird, draws: 500, exclude: {CHARLIX: Zreason}}\n",
    "circulation": "    drift: [{standard: Zserial, model: constant}]\n"
    "    coefficients: [{standard: Zserial, condition: pressure, value: 0.01, u: 0.002, reference: 98760}]\n",
    "bilateral": "",
}


def anonymous(folder, out, *options, name="demo"):
    """The output folder, and each laboratory's code from the key."""
    build(folder, out, "--anonymous", *(options or ("--only", "summary", "--format", "tex")))
    lines = (out / f"{name}-anonymous-key.csv").read_text(encoding="utf-8").splitlines()[1:]
    return out / f"{name}-anonymous", {row["lab"]: row["code"] for row in csv.DictReader(lines)}


def assert_same_numbers(folder, output, key, *, from_reference=False):
    real = reportgen.analyse(reportgen.load(folder)).to_dict()["measurands"]
    coded = json.loads((output / "results.json").read_text(encoding="utf-8"))["measurands"]
    for name, expected in real.items():
        found = coded[name]
        assert set(found["participants"]) == {key[lab] for lab in expected["participants"]}
        assert len(key) == 2 or list(found["participants"]) == sorted(found["participants"])
        zero = expected["reference"]["value"] * from_reference
        assert found["reference"]["value"] + zero == pytest.approx(expected["reference"]["value"], rel=1e-12, abs=1e-14)
        for lab, values in expected["participants"].items():
            values["value"] -= zero
            for item in ("value", "u", "D", "U_D"):
                assert found["participants"][key[lab]][item] == pytest.approx(values[item], rel=1e-10, abs=1e-14)
            for other, pair in expected["pairs"][lab].items():
                assert found["pairs"][key[lab]][key[other]] == pytest.approx(pair, rel=1e-10, abs=1e-14)


@pytest.mark.parametrize("scheme", KEYS)
def test_no_output_identifies_a_laboratory_and_the_numbers_stay(tmp_path, scheme):
    top = (
        SECRET
        + "documents: [protocol, drafts, final, summary, kcdb]\ncorrections: [{labs: ALPHIX, reason: Zcorrection}]\n"
    )
    folder = write(tmp_path / "in", scheme, measurand=KEYS[scheme], top=top)
    formats = "html,tex,pdf,docx" if scheme == "results" else "html"
    output, key = anonymous(folder, tmp_path / "out", "--format", formats)
    files = files_in(output)
    assert {"draft-a.html", "draft-b.html", "final.html", "summary.html"} <= files.keys()
    for name, path in files.items():
        text = text_of(path)
        assert not TELLING.findall(f"{name} {text}"), name
        if scheme != "bilateral":
            assert not re.findall(r"2031-\d|[a-z]{3} 2031|(?<![\w.])98\D?76\d\b", text), name
    assert key["ALPHIX"] in text_of(output / "draft-a.html")
    assert_same_numbers(folder, output, key, from_reference=scheme == "star")


@pytest.mark.parametrize("scheme", ["results", "star"])
def test_the_pilots_code_is_not_told_where_the_scheme_can_hide_it(tmp_path, scheme):
    output, key = anonymous(write(tmp_path / "in", scheme), tmp_path / "out", "--format", "tex")
    for name in ("draft-a.tex", "summary.tex"):
        text = text_of(output / name)
        assert "the issuing institute" in text
        code = key["PILOTIA"]
        assert not re.findall(rf"(?i)pilot[^.&]{{0,30}}{code}|{code}[^.&]{{0,30}}pilot|to {code}", text)


def test_a_star_does_not_give_its_pilot_away_by_a_result_of_zero(tmp_path):
    folder = write(tmp_path / "in", "star", {"ALPHIX": 5, "BRAVOX": 7, "CHARLIX": 9})
    output, key = anonymous(folder, tmp_path / "out", "--only", "draft-a", "--format", "html")
    (found,) = json.loads((output / "results.json").read_text(encoding="utf-8"))["measurands"].values()
    assert found["reference"]["value"] == 0
    assert all(item["value"] == pytest.approx(item["D"]) for item in found["participants"].values())
    assert abs(found["participants"][key["PILOTIA"]]["value"]) > 1
    assert "counted from the reference value" in text_of(output / "draft-a.html")


def test_a_correlation_matrix_follows_its_laboratories_into_the_new_order(tmp_path):
    matrix = "    correlation: {labs: [ALPHIX, BRAVOX, CHARLIX], matrix: [[1, 0.5, 0.1], [0.5, 1, 0], [0.1, 0, 1]]}\n"
    folder = write(tmp_path / "in", "results", measurand=matrix)
    assert_same_numbers(folder, *anonymous(folder, tmp_path / "out"))


@pytest.mark.parametrize("name", ["euromet-em-k4", "ccem-k4"])
def test_linked_comparisons_and_family_are_left_out(tmp_path, name):
    output, _ = anonymous(copy_bundled(name, tmp_path), tmp_path / "out", name=name)
    for path in files_in(output).values():
        assert not re.findall(r"\b(?:BIPM|NPL|NIST|VNIIM|METAS|CSIRO)\b", text_of(path)), path
    assert json.loads((output / "results.json").read_text(encoding="utf-8"))["measurands"]["10pF"]["links"] == {}


@pytest.mark.parametrize("top", [SECRET, ""])
def test_codes_outlast_new_data_an_exclusion_and_a_new_participant(tmp_path, top):
    _, before = anonymous(write(tmp_path / "a", "results", top=top), tmp_path / "a-out")
    folder = write(tmp_path / "b", "results", {"ALPHIX": 1}, top=top, measurand=KEYS["results"])
    edit(folder / "comparison.yaml", "participants:\n", "participants:\n  - {id: DELTIX}\n")
    _, after = anonymous(folder, tmp_path / "b-out")
    assert after.pop("DELTIX") not in before.values()
    assert after == before


def test_codes_and_their_order_depend_on_the_secret_and_never_collide():
    labs = [f"lab {number}" for number in range(2000)]
    one, other = (codes(secret, "lab", labs) for secret in ("one secret", "another secret"))
    assert len(set(one.values())) == len(labs)
    assert labs != list(one) != list(other)


def test_the_pilot_is_told_where_the_key_is_and_that_a_secret_is_missing(tmp_path):
    folder = write(tmp_path / "in", "results", top="")
    options = ("--anonymous", "--only", "summary", "--format", "tex")
    said = build(folder, tmp_path / "out", *options).stderr
    assert "anonymous_secret" in said
    assert "demo-anonymous-key.csv" in said
    key = tmp_path / "out/demo-anonymous-key.csv"
    written = key.read_bytes()
    key.unlink()
    build(folder, tmp_path / "out", *options)
    assert key.read_bytes() == written


def test_another_file_in_the_keys_place_is_kept(tmp_path):
    (tmp_path / "demo-anonymous-key.csv").write_text("mine", encoding="utf-8")
    result = run("build", write(tmp_path / "in", "results"), "--out", tmp_path, "--anonymous", "--format", "tex")
    assert (result.exit_code, (tmp_path / "demo-anonymous-key.csv").read_text(encoding="utf-8")) == (2, "mine")


@pytest.mark.parametrize("name", ["protocol", "forms", "notices", "response", "executive", "link", "kcdb"])
def test_a_document_that_cannot_be_anonymous_is_refused(tmp_path, name):
    result = run("build", write(tmp_path / "in", "results"), "--out", tmp_path / "out", "--anonymous", "--only", name)
    assert result.exit_code == 2
    assert f"'{name}' cannot be anonymous" in result.stderr


def test_a_short_secret_is_refused(tmp_path):
    result = run(
        "build",
        write(tmp_path / "in", "results", top="anonymous_secret: abc\n"),
        "--out",
        tmp_path / "o",
        "--anonymous",
    )
    assert result.exit_code == 2
    assert "line 7" in result.stderr


def test_changes_since_a_release_and_warnings_name_no_one(tmp_path):
    folder = write(tmp_path / "in", "results", top=SECRET + "documents: [draft-a]\n")
    assert run("release", folder, "draft-a", "--format", "tex").exit_code == 0
    edit(folder / "data/ALPHIX.csv", "10.013", "10.113")
    output, _ = anonymous(folder, tmp_path / "out", "--format", "tex")
    assert "The pilot has the details" in text_of(output / "draft-a.tex")
    assert not any(TELLING.findall(text_of(path)) for path in files_in(output).values())


def test_a_withdrawn_result_is_neither_said_to_be_late_nor_told_apart_from_a_late_one(tmp_path):
    folder = write(tmp_path / "in", "results", top=SECRET + "corrections: [{labs: ALPHIX, reason: Zcorrection}]\n")
    for lab in ("ALPHIX", "BRAVOX"):
        (folder / f"data/{lab}.csv").unlink()
        (folder / f"budgets/{lab}.csv").unlink()
    output, key = anonymous(folder, tmp_path / "out", "--only", "draft-b", "--format", "html")
    text = text_of(output / "draft-b.html")
    assert "There is no result from {} or {}.".format(*sorted([key["ALPHIX"], key["BRAVOX"]])) in text
    assert not re.search("reported yet|withdrawn", text)
