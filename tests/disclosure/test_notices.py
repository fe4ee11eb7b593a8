import re

import pytest

from tests.disclosure.cases import LABS, build, files_in, text_of, write
from tests.helpers import write_comparison

SCHEMES = ("results", "star", "circulation", "bilateral")


def notices(tmp_path, name, scheme, formats="html", **changes):
    build(write(tmp_path / name, scheme, **changes), tmp_path / f"{name}-out", "--only", "notices", "--format", formats)
    return tmp_path / f"{name}-out" / "demo"


def contents(folder):
    return {name: path.read_bytes() for name, path in files_in(folder).items()}


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_laboratorys_files_keep_their_bytes_when_everyone_elses_data_change(tmp_path, scheme):
    formats = "html,tex,pdf,docx" if scheme == "star" else "html"
    first = notices(tmp_path, "a", scheme, formats, shifts={"ALPHIX": 3})
    others = {"PILOTIA": 6, "BRAVOX": 6.1, "CHARLIX": 6.2}
    second = notices(tmp_path, "b", scheme, formats, shifts={"ALPHIX": 3, **others}, pilots_shift=0.7)
    own = contents(first / "notices/ALPHIX")
    assert {"notice.html", "own-data.html"} <= own.keys()
    assert own == contents(second / "notices/ALPHIX")
    assert contents(first / "notices/PILOTIA") != contents(second / "notices/PILOTIA")
    assert not (first / "tables").exists()
    for path in files_in(first / "notices/ALPHIX").values():
        assert not re.search(r"BRAVOX|CHARLIX|9876[023]|index\.html|results\.json|tables/", text_of(path))


def test_the_notice_is_the_same_whatever_the_size_and_sign_of_the_anomaly(tmp_path):
    high, low = (notices(tmp_path, n, "results", shifts={"ALPHIX": s}) for n, s in (("a", 0.2), ("b", -40)))
    assert (high / "notices/ALPHIX/notice.html").read_bytes() == (low / "notices/ALPHIX/notice.html").read_bytes()


def test_only_a_result_outside_its_expanded_uncertainty_gets_a_notice(tmp_path):
    # The mean is 10.069, so ALPHIX deviates by 0.144 and the others by 0.069 at most, against U of 0.085 to 0.093.
    out = notices(tmp_path, "a", "results", shifts={"ALPHIX": 0.2})
    assert [path.parent.name for path in out.glob("notices/*/notice.html")] == ["ALPHIX"]
    assert {path.parent.name for path in out.glob("notices/*/own-data.html")} == set(LABS)


def test_a_sheet_gives_values_budget_file_and_line_as_read(tmp_path):
    page = notices(tmp_path, "a", "results", "tex") / "notices/BRAVOX/own-data.tex"
    text = page.read_text(encoding="utf-8").replace("{", "").replace("}", "")
    for expected in ("data/BRAVOX.csv", "Line", "budgets/BRAVOX.csv", "Zbridge of BRAVOX"):
        assert expected in text
    assert re.search(r"10\D{1,3}026", text)


def test_the_pilots_series_of_a_star_are_on_the_pilots_sheet_alone(tmp_path):
    out = notices(tmp_path, "a", "star", pilots_shift=67)
    assert re.search(r">77[<.]", text_of(out / "notices/PILOTIA/own-data.html"))
    assert not re.search(r">77[<.]", text_of(out / "notices/ALPHIX/own-data.html"))


def test_values_that_the_pilot_supplies_in_a_laboratorys_rows_stay_off_its_sheet(tmp_path):
    folder = write(tmp_path / "a", "circulation", measurand="    drift: supplied\n")
    for lab in list(LABS)[1:]:
        rows = "lab,standard,date,value,u_a,u_b,pilot_value,u_pilot\n"
        rows += f"{lab},Zserial,2031-02-10,10.01,0.01,0.05,10.4321,0.0789\n"
        write_comparison(folder, (folder / "comparison.yaml").read_bytes(), {f"data/{lab}.csv": rows})
    build(folder, tmp_path / "out", "--only", "notices", "--format", "html")
    sheets = tmp_path / "out/demo/notices"
    assert not re.search("4321|0789", text_of(sheets / "ALPHIX/own-data.html"))
    assert "4321" in text_of(sheets / "PILOTIA/own-data.html")
