"""Long, very small and very large values, from the data to everything that is printed or exported."""

import csv
import datetime
import json
import re
from decimal import Decimal
from fractions import Fraction
from itertools import product

import jsonschema
import pytest

import reportgen
from reportgen.checks.folder import check_folder
from reportgen.exhibits.choice import Choice
from reportgen.exhibits.plain import plain
from reportgen.exhibits.report import Report
from reportgen.verification.verdicts import verify
from tests.checks.helper import STARTS
from tests.helpers import DEFINITION, pdf_pages, run, write_comparison
from tests.schemes.dated import BILATERAL, CIRCULATION, analysed, with_rows

HERTZ = DEFINITION.replace("mg/kg", "Hz")
BASE = 429228004229873
OPTICAL = f"lab,value,u\nA,{BASE}.0031,0.0003\nB,{BASE}.0037,0.0002\nC,{BASE}.0044,0.0004\n"
# Weights 16 : 36 : 9 give (16·31 + 36·37 + 9·44)/61 = 36.459, with u = 12/√61 = 1.54, in units of 0.0001 Hz.
MEAN = BASE + Fraction(2224, 610000)
PLANCK = "lab,value,u\nA,6.62607015e-34,2e-42\nB,6.62607019e-34,2e-42\n"
AVOGADRO = "lab,value,u\nA,6.02214076e23,2e15\nB,6.02214080e23,2e15\n"


def packed(text):
    return re.sub(r"\s", "", text)


def comparison(folder, data, definition=HERTZ, **more):
    return write_comparison(folder, definition, {"data/lead.csv": data, **more})


def analysis(tmp_path, data, *options):
    (tmp_path / "a.csv").write_text(data, encoding="utf-8")
    result = run("analyse", tmp_path / "a.csv", *options)
    assert result.exit_code == 0
    return result


def built(folder, formats=("html",)):
    return reportgen.build(folder, folder.parent / "out", formats=formats)


def table(out, name):
    return list(csv.reader((out / "tables" / f"{name}.csv").read_text(encoding="utf-8-sig").splitlines()))


def test_nineteen_digits_reach_the_documents(tmp_path):
    out = built(comparison(tmp_path / "c", OPTICAL), ("html", "tex", "pdf"))
    assert f"{BASE}.00365" in packed(" ".join(pdf_pages(out / "draft-a.pdf")))
    assert f"[{BASE}.003100−{BASE}.003646]" in packed((out / "draft-a.html").read_text(encoding="utf-8"))
    assert table(out, "doe-lead")[1][:4] == ["A", f"{BASE}.0031", "0.0003", "-0.00055"]
    assert table(out, "methods-lead")[1][1:3] == [f"{BASE}.00365", "0.00015"]


def test_results_json_and_the_frame_recover_every_digit(tmp_path):
    results = reportgen.analyse(comparison(tmp_path, OPTICAL))
    exported = results.to_dict()
    schema = reportgen.resources.COMPARISONS.parent / "docs" / "results.schema.json"
    jsonschema.validate(exported, json.loads(schema.read_text(encoding="utf-8")))
    reference = exported["measurands"]["lead"]["reference"]
    assert abs(Fraction(reference["value_exact"]) - MEAN) < 1e-15
    assert reference["value"] == float(MEAN)
    assert list(results.to_frame("lead")["value_exact"]) == [f"{BASE}.00{n}" for n in (31, 37, 44)]


def test_short_values_have_no_exact_twin(tmp_path):
    assert "_exact" not in json.dumps(reportgen.analyse(write_comparison(tmp_path)).to_dict())


def test_a_given_reference_keeps_its_digits(tmp_path):
    definition = HERTZ + f"    reference: {{method: given, value: {BASE}.00301, u: 0.00001}}\n"
    found = reportgen.analyse(comparison(tmp_path, OPTICAL, definition)).to_dict()["measurands"]["lead"]
    assert found["reference"]["value_exact"] == f"{BASE}.00301"
    assert found["participants"]["A"]["D"] == pytest.approx(0.00009, rel=1e-12)


@pytest.mark.parametrize(
    ("data", "options", "expected"),
    [
        (OPTICAL, (), f"Referencevalue{BASE}.00365,u=0.00015"),
        (OPTICAL, ("--method", "all"), f"weighted-mean{BASE}.003650.00015"),
        (OPTICAL.replace("value,u", "value/mHz,u/mHz"), ("--unit", "Hz"), "429228004229.87300365Hz"),
        (
            OPTICAL.replace("lab,", "standard,lab,")
            .replace("\nA", "\nx,A")
            .replace("\nB", "\ny,B")
            .replace("\nC", "\nz,C"),
            (),
            f"{BASE}.00365",
        ),
        (
            "lab,value,u\nA,10000000.00000013,2e-8\nB,10000000.00000015,2e-8\nC,10000000.00000014,2e-8\n",
            (),
            "10000000.000000140,u=0.000000012",
        ),
        (PLANCK, ("--unit", "J s"), "6.626070170×10⁻³⁴Js,u=1.4×10⁻⁴²Js"),
        (PLANCK, ("--unit", "J s"), "x_i/(10⁻³⁴Js)u(x_i)/(10⁻⁴²Js)D_i/(10⁻⁴²Js)"),
        (AVOGADRO, (), "6.022140780×10²³,u=1.4×10¹⁵"),
        (AVOGADRO, (), "B6.0221408022.02.80.71"),
    ],
)
def test_the_terminal_prints_every_digit_and_no_rows_of_zeros(tmp_path, data, options, expected):
    assert expected in packed(analysis(tmp_path, data, *options).stdout)


def test_angles_meet_across_their_wrap(tmp_path):
    data = "lab,value,u\nA,179.8,0.3\nB,-179.9,0.3\nC,179.9,0.3\n"
    result = analysis(tmp_path, data, "--unit", "°")
    assert "Referencevalue179.93°" in packed(result.stdout)
    (warning,) = check_folder(comparison(tmp_path / "c", data, HERTZ.replace("Hz", "°"))).warnings
    assert "-179.9 ° is taken as 180.1 °" in warning.message


def test_a_power_of_ten_goes_into_the_header_of_a_filed_table(tmp_path):
    out = built(comparison(tmp_path / "c", PLANCK + "C,6.62607017e-34,2e-42\n"))
    header, first, *_ = table(out, "doe-lead")
    assert [packed(text) for text in header[1:4]] == ["x_i/(10⁻³⁴Hz)", "u(x_i)/(10⁻⁴²Hz)", "D_i/(10⁻⁴²Hz)"]
    assert first[:5] == ["A", "6.62607015", "2", "-2.0", "3.3"]  # U = 2·2·√(2/3)
    for page in out.rglob("*.html"):
        assert "0" * 12 not in packed(page.read_text(encoding="utf-8")), page.name


def test_an_axis_of_long_values_states_its_origin(tmp_path):

    def panel(data):
        subject = Report(reportgen.analyse(comparison(tmp_path, data))).measurands["lead"].subject
        return Choice(subject, ["mean"]).methods_figure.content.panels[0]

    long, short = panel(OPTICAL), panel(OPTICAL.replace(str(BASE), "873"))
    assert packed(plain(long.x.label)) == f"(x_R−{BASE}.00Hz)/Hz"
    assert long.layers[-1].x[:2] == pytest.approx((0.0036459, 0.0037333), abs=1e-7)
    assert plain(short.x.label) == "x_R/Hz"
    assert short.layers[-1].x[:2] == pytest.approx((873.0036459, 873.0037333), abs=1e-7)


def dated(folder, definition, labs):
    """Steady standards. The pilot reads base + 0.5 on average, and each other laboratory 0.01 more than the last."""
    noise = [Decimal(n) / 1000 for n in (2, -2, -2, 2)]
    stays = [("P", 0, 0), *((lab, 20 * n, n) for n, lab in enumerate(labs, 1)), ("P", 200, 0)]
    rows = [
        (lab, name, start + day, base + Decimal(50 + step) / 100 + error, 0.002, 0.004, 23, 1013)
        for name, base in (("Z1", BASE), ("Z2", 2 * BASE))
        for lab, start, step in stays
        for day, error in enumerate(noise)
    ]
    return with_rows(folder, definition, rows)


def test_a_bilateral_comparison_adds_back_each_standards_origin(tmp_path):
    folder = dated(tmp_path / "c", BILATERAL, "A")
    second = analysed(folder)["scheme"]["standards"]["Z2"]
    assert abs(Decimal(second["value_exact"]) - 2 * BASE - Decimal("0.51")) < 1e-12
    assert second["pilot_value"] == 2 * BASE + 0.5
    assert table(built(folder), "bilateral-v")[4][3:5] == [f"{BASE}.5000", f"{2 * BASE}.5000"]
    (folder / "published").mkdir()
    (folder / "published/t.csv").write_text(f"standard,value,pilot_value\nZ1,{BASE}.5100,{BASE}.5100\n")
    assert [item.verdict.value for item in verify(folder).findings] == ["equal", "different"]


def test_a_circulation_adds_back_each_standards_origin(tmp_path):
    folder = dated(tmp_path / "c", CIRCULATION, "ABCD")
    visit = next(v for v in analysed(folder)["scheme"]["visits"] if (v["lab"], v["standard"]) == ("B", "Z2"))
    assert abs(Decimal(visit["pilot_value_exact"]) - 2 * BASE - Decimal("0.5")) < 1e-12
    assert not check_folder(folder).warnings
    assert table(built(folder), "visits-v")[1][4:7] == [f"{BASE}.5100", f"{BASE}.5000", "0.0100"]


def test_a_star_adds_back_each_standards_origin(tmp_path):
    rows = [
        f"{lab},{lab}1,{phase},{start + datetime.timedelta(days=n)},{BASE + level + size * noise},0.03,0.04"
        for size, (lab, (phase, start)) in enumerate(product("ABC", STARTS.items()), 1)
        for level in [Decimal("0.30" if phase == "pilot" else "0.31")]
        for n, noise in enumerate(Decimal(n) / 1000 for n in (1, -1, 0, 0, -1, 1))
    ]
    data = "\n".join(["lab,standard,phase,date,value,u_a,u_b", *rows])
    out = built(comparison(tmp_path / "c", data, HERTZ.replace("scheme: results", "scheme: star")))
    header, row, *_ = table(out, "differences-lead")
    cells = dict(zip(header, row, strict=True))
    assert [Decimal(cells[name]) - BASE for name in ("y_ini", "y_lab", "y_P")] == [
        Decimal(n) / 100 for n in (31, 31, 30)
    ]


def test_the_checks_see_the_last_digits(tmp_path):
    (warning,) = check_folder(comparison(tmp_path / "a", OPTICAL.replace("C,", "C,-"))).warnings
    assert "opposite sign" in warning.message
    reading = ("A", "Z1", 20, f"{BASE}.5121", 0.002, 0.004, 23, 1013)
    other = with_rows(tmp_path / "b", BILATERAL, [reading]) / "data/v.csv"
    folder = dated(tmp_path / "c", BILATERAL, "A")
    other.rename(folder / "data/again.csv")
    findings = check_folder(folder)
    assert not findings.errors
    assert any("with another value" in problem.message for problem in findings.warnings)


@pytest.mark.parametrize(("ending", "verdict"), [("00365", "equal"), ("00368", "rounding"), ("00390", "different")])
def test_verify_judges_the_last_digits(tmp_path, ending, verdict):
    folder = comparison(tmp_path, OPTICAL, **{"published/t.csv": f"quantity,printed\nreference,{BASE}.{ending}\n"})
    assert [item.verdict.value for item in verify(folder).findings] == [verdict]
    assert f"recomputed {BASE}.0036459" in run("verify", folder, "--verbose").stdout


@pytest.mark.parametrize("data", ["value/kHz,u/kHz\nA,1.2,0.1\nB,1.4,0.1", "value,u\nA,1.2e3,1e2\nB,1.4e3,1e2"])
@pytest.mark.parametrize(("printed", "verdict"), [("1349", "rounding"), ("1352", "different")])
def test_the_bound_of_verify_keeps_the_typed_digit_in_another_unit(tmp_path, data, printed, verdict):
    """Each value may be 50 Hz higher, and so may their mean of 1300 Hz."""
    files = {"published/t.csv": f"quantity,printed\nreference,{printed}\n"}
    folder = comparison(
        tmp_path,
        f"lab,{data}\n",
        HERTZ.replace("  - {id: C, name: Laboratory C}\n", "") + "    reference: {method: mean}\n",
        **files,
    )
    assert [item.verdict.value for item in verify(folder).findings] == [verdict]
