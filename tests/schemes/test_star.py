"""The worked example's values were computed independently of this project, to six decimals."""

import csv
import math
from pathlib import Path

import pytest
from GTC import type_a

import reportgen
from reportgen.analysis.fits import fit_line
from tests.helpers import run, write_comparison

SERIES = (Path(__file__).parents[1] / "data/star-series.csv").read_text()
STAR = """\
format: 1
id: star
code: STAR
title: Worked example
scheme: star
pilot: P
participants: [{id: P}, {id: A}, {id: B}, {id: C}]
measurands:
  - {id: main, name: Main, unit: µF/F, series: [data/main.csv]OPTIONS}
"""
EXPECTED = {
    "independent": (
        (0.002309, 0.016299),
        {
            "P": (0.002056, 0.030981, -0.000253, 0.052693),
            "A": (0.027479, 0.028071, 0.025171, 0.045708),
            "B": (-0.014395, 0.029550, -0.016703, 0.049295),
            "C": (-0.038449, 0.056986, -0.040758, 0.109211),
        },
    ),
    "shared": (
        (0.016669, 0.016890),
        {
            "P": (0.001984, 0.035482, -0.014685, 0.062409),
            "A": (0.029792, 0.021232, 0.013122, 0.025730),
            "B": (-0.012113, 0.050406, -0.028782, 0.094984),
            "C": (-0.045028, 0.100418, -0.061697, 0.197974),
        },
    ),
}
HEADER, *ROWS = SERIES.splitlines()[1:]
STANDARDS_OF_C = sorted({row.split(",")[1] for row in ROWS if row.startswith("C,")})


def table(rows):
    return "\n".join([HEADER, *rows]) + "\n"


def analysed(folder, options="", series=SERIES, more="", files=None):
    write_comparison(folder, STAR.replace("OPTIONS", options) + more, {"data/main.csv": series, **(files or {})})
    return reportgen.analyse(folder).to_dict()["measurands"]["main"]


@pytest.mark.parametrize("type_b", EXPECTED)
def test_the_worked_example(tmp_path, type_b):
    reference, labs = EXPECTED[type_b]
    found = analysed(tmp_path, f", type_b: {type_b}")
    assert (found["reference"]["value"], found["reference"]["u"]) == pytest.approx(reference, abs=6e-7)
    for lab, numbers in labs.items():
        assert [found["participants"][lab][key] for key in ("value", "u", "D", "U_D")] == pytest.approx(
            numbers, abs=6e-7
        )


def test_a_line_agrees_with_gtc():
    times, values = [3, 8, 9, 15, 22], [1.02, 1.11, 1.09, 1.21, 1.28]
    fit = type_a.line_fit(times, values)
    peer, line = fit.intercept + 60 * fit.slope, fit_line(times, values)
    assert (line.at(60), math.sqrt(line.variance_at(60))) == pytest.approx((peer.x, peer.u))


def test_a_laboratory_without_its_return_series_is_pending(tmp_path):
    found = analysed(tmp_path, series=table(row for row in ROWS if not (row.startswith("C,") and ",return," in row)))
    assert found["pending"] == ["C"]
    assert found["participants"]["A"]["value"] == pytest.approx(0.027479, abs=6e-7)


def test_a_series_of_two_readings_is_an_error_with_its_place(tmp_path):
    with pytest.raises(reportgen.InputError, match=r"main.csv, line 2: The initial series of P-1 is too short"):
        analysed(tmp_path, series=table(ROWS[10:]))


def shifted(rows, by):
    return [",".join([*row[:4], f"{float(row[4]) + by:.4f}", *row[5:]]) for row in csv.reader(rows)]


def converted(tmp_path, convert):
    """C measures only the other measurand, where everything reads 0.5 higher."""
    own = [row for row in ROWS if row.startswith("C,")]
    main = [row for row in ROWS if row not in own or ",pilot," in row]
    more = "  - {id: other, name: Other, unit: µF/F, optional: true, series: [data/other.csv]}\n"
    found = analysed(tmp_path, f", convert: {convert}", table(main), more, {"data/other.csv": table(shifted(own, 0.5))})
    return found["participants"]["C"]


def declared(u):
    shifts = ", ".join(f"{name}: {{value: -0.5, u: {u}}}" for name in STANDARDS_OF_C)
    return f"{{source: other, shifts: {{{shifts}}}}}"


def test_a_declared_shift_moves_the_value_and_adds_its_uncertainty(tmp_path):
    exact = converted(tmp_path, declared(0))
    assert (exact["value"], exact["u"]) == pytest.approx((-0.038449, 0.056986), abs=6e-7)
    assert converted(tmp_path, declared(9))["u"] == pytest.approx(9 / math.sqrt(len(STANDARDS_OF_C)), rel=1e-3)


def test_the_shift_can_come_from_the_pilots_two_series(tmp_path):
    found = converted(tmp_path, "{source: other}")
    assert found["value"] == pytest.approx(-0.038449, abs=2e-5)
    assert 0.056986 < found["u"] < 0.0575


def test_a_standard_spelt_in_two_ways_is_refused(tmp_path):
    name = ROWS[-1].split(",")[1]
    with pytest.raises(reportgen.InputError, match=f"'{name.lower()}' is also written '{name}'"):
        analysed(tmp_path, series=table(ROWS[:-3] + [row.replace(name, name.lower()) for row in ROWS[-3:]]))


@pytest.mark.parametrize("source", ["main", "second"])
def test_simulation_leaves_no_standard_incomplete_with_two_conversions(tmp_path, source):
    more = "".join(
        f"  - {{id: {name}, name: N, unit: µF/F, series: [data/{name}.csv], convert: {{source: {start}}}}}\n"
        for name, start in (("second", "main"), ("third", source))
    )
    assert run("simulate", write_comparison(tmp_path, STAR.replace("OPTIONS", "") + more, {})).exit_code == 0
    assert [item["pending"] for item in reportgen.analyse(tmp_path).to_dict()["measurands"].values()] == [[], [], []]
