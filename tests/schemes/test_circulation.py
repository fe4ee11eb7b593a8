import math
from dataclasses import replace

import numpy as np
import pytest

import reportgen
from reportgen.evaluation.measurand import evaluate_measurand
from reportgen.evaluation.simulate import simulate
from reportgen.intake.records import Number
from reportgen.schemes.circulation.diagram import rings
from tests.helpers import run, write_comparison
from tests.schemes.dated import CIRCULATION, COEFFICIENTS, HEADER, TWO_LOOPS, analysed, day, refusal, with_rows

# The laboratory, the first day of its stay, and its temperature.
ROUTE = [("P", 0, 23), ("A", 30, 21), ("B", 60, 20), ("P", 90, 23.3), ("C", 120, 25), ("A", 150, 22), ("P", 180, 23)]
U_B = {"P": 0.05, "A": 0.10, "B": 0.08, "C": 0.12}
ALPHA, U_ALPHA, TRANSFER, NOISE = 0.3, 0.04, 0.06, 0.15
SETTINGS = f"    transfer: {TRANSFER}\n    coefficients: [{{condition: temperature, value: {ALPHA}, u: {U_ALPHA}}}]\n"


def readings(chance, truth=lambda t: 0.01 * t, bias=None, alpha=ALPHA, noise=NOISE, transfer=TRANSFER):
    rows = []
    for standard in ("Z1", "Z2"):
        for lab, start, temperature in ROUTE:
            shift = (bias or {}).get(lab, 0) + (chance.normal(0, transfer) if lab != "P" else 0)
            for t in range(start, start + 12, 2):
                value = truth(t) + shift + alpha * (temperature - 23) + chance.normal(0, noise)
                rows.append((lab, standard, t, value, 0.001, U_B[lab], temperature))
    return rows


def by_gtc(rows):
    """Each laboratory's visits as uncertain numbers, without type B."""
    from GTC import type_a, ureal

    error, visits = ureal(0, U_ALPHA), {lab: [] for lab in "ABC"}
    for standard in ("Z1", "Z2"):
        table = {lab: np.array([(r[2], r[3], r[6] - 23) for r in rows if r[:2] == (lab, standard)]) for lab in U_B}
        t, y, z = table["P"].T
        line, heat = type_a.line_fit(t.tolist(), (y - ALPHA * z).tolist()), np.polyfit(t, z, 1)
        for lab, own in visits.items():
            for t, y, z in table[lab].reshape(-1, 6, 3).transpose(0, 2, 1):
                scatter = np.std(y - line.slope.x * t, ddof=1) / math.sqrt(6)
                value = ureal(np.mean(y - ALPHA * z), scatter) + ureal(0, TRANSFER)
                pilot = line.intercept + line.slope * float(t.mean())
                own.append(value - pilot - error * float(z.mean() - np.polyval(heat, t.mean())))
    return visits


def test_results_reference_value_and_pairs_agree_with_gtc(tmp_path):
    from GTC import get_covariance, ureal

    def least_squares(items):
        weights = np.linalg.inv([[get_covariance(a, b) for a in items] for b in items]).sum(axis=0)
        return sum(float(weight / weights.sum()) * item for weight, item in zip(weights, items, strict=True))

    rows = readings(np.random.default_rng(1))
    expected = {"P": ureal(0, U_B["P"])}
    for lab, visits in by_gtc(rows).items():
        type_b = ureal(0, U_B[lab])
        expected[lab] = least_squares([visit + type_b for visit in visits])
    reference = least_squares(list(expected.values()))
    found = analysed(with_rows(tmp_path, CIRCULATION + SETTINGS + "    reference: {method: gls}\n", rows))
    assert (found["reference"]["value"], found["reference"]["u"]) == pytest.approx((reference.x, reference.u))
    for lab, result in expected.items():
        own, degree = found["participants"][lab], result - reference
        assert [own[key] for key in ("value", "u", "D", "u_D")] == pytest.approx(
            [result.x, result.u, degree.x, degree.u]
        )
    assert found["pairs"]["A"]["B"]["U_D"] == pytest.approx(2 * (expected["A"] - expected["B"]).u)
    assert [visit["lab"] for visit in found["scheme"]["visits"]].count("A") == 4
    assert found["pending"] == ["D"]


def test_intervals_cover_when_every_error_is_drawn_as_declared(tmp_path):
    chance = np.random.default_rng(2)
    definition = CIRCULATION + SETTINGS + "    coverage: {probability: 0.95}\n"
    comparison = reportgen.load(with_rows(tmp_path, definition, readings(chance)))
    covered = []
    for _ in range(400):
        bias = {lab: chance.normal(0, u) for lab, u in U_B.items()}
        drawn = zip(
            comparison.series["v"], readings(chance, bias=bias, alpha=chance.normal(ALPHA, U_ALPHA)), strict=True
        )
        rows = tuple(replace(row, cells={**row.cells, "value": Number(new[3], "")}) for row, new in drawn)
        found = evaluate_measurand(replace(comparison, series={"v": rows}), comparison.definition.measurands[0])
        covered.append([degree.equivalent for degree in found.evaluated.degrees.values()])
    # Three binomial standard deviations of 400 trials.
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=0.033)


@pytest.mark.parametrize(
    ("drift", "truth"),
    [
        ("constant", lambda t: 4.0),
        ("linear", lambda t: 1e6 + 0.01 * t),
        ("{model: polynomial, degree: 3}", lambda t: 1e-6 * (t - 70) ** 3),
        (f"{{steps: [{day(120)}]}}", lambda t: 0.01 * t + 3 * (t >= 120)),
        (f"{{steps: {day(120)}, after_step: new-drift}}", lambda t: 0.01 * t if t < 120 else 5 - 0.02 * t),
        ("[{model: constant}, {standard: Z1}, {standard: Z2}]", lambda t: 0.01 * t),
    ],
)
def test_each_drift_model_recovers_known_biases(tmp_path, drift, truth):
    bias = {"P": 0.1, "A": 0.5, "B": -0.2, "C": 0.0}
    rows = readings(np.random.default_rng(0), truth, bias, noise=0, transfer=0)
    found = analysed(with_rows(tmp_path, f"{CIRCULATION}{SETTINGS}    drift: {drift}\n", rows))["participants"]
    assert {lab: found[lab]["value"] for lab in bias} == pytest.approx({k: b - 0.1 for k, b in bias.items()}, abs=1e-7)


def test_supplied_pilot_values_are_used_with_their_uncertainty(tmp_path):
    rows = [("P", "Z1", 0, 1.0, 0.1, 0.2), ("A", "Z1", 30, 2.5, 0.1, 0.4, 1.5, 0.2)]
    header = "lab,standard,date,value,u_a,u_b,pilot_value,u_pilot"
    own = analysed(with_rows(tmp_path, CIRCULATION + "    drift: supplied\n", rows, header))["participants"]["A"]
    assert (own["value"], own["u"]) == pytest.approx((1.0, math.hypot(0.1, 0.4, 0.2)))
    rows += [("P", "Z1", 1, 1.0, 0.1, 0.2), ("P", "Z1", 50, 1.0, 0.1, 0.2)]
    assert "line 3, column 'pilot_value'" in refusal(with_rows(tmp_path, CIRCULATION, rows, header))


def test_a_method_that_cannot_honour_the_correlation_needs_it_neglected(tmp_path):
    rows, definition = (
        readings(np.random.default_rng(1)),
        CIRCULATION + "    reference: {method: linear-pool}\n",
    )
    assert "fit_correlation: neglected" in refusal(with_rows(tmp_path, definition, rows))
    found = analysed(with_rows(tmp_path, definition + "    fit_correlation: neglected\n", rows))
    assert found["reference"]["method"] == "linear-pool"
    assert run("build", tmp_path, "--out", tmp_path / "out", "--only", "draft-b", "--format", "html").exit_code == 0
    assert "this correlation is neglected" in (tmp_path / "out/ring/draft-b.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(("step", "warned"), [(0.0, False), (1.0, True)])
def test_an_undeclared_step_is_warned_of(tmp_path, step, warned):
    rows = readings(np.random.default_rng(1), lambda t: 0.01 * t + step * (t >= 120))
    results = reportgen.analyse(reportgen.load(with_rows(tmp_path, CIRCULATION + SETTINGS, rows)))
    assert any("does not describe" in warning.message for warning in results.warnings) == warned


def test_a_new_loop_is_a_new_visit(tmp_path):
    rows = [("P", "Z1", t, 0.0, 0.1, 0.1) for t in (0, 1, 90)]
    rows += [("A", "Z1", t, 1.0, 0.1, 0.1, "", "", loop) for t, loop in ((30, 1), (31, 1), (60, 2))]
    visits = analysed(with_rows(tmp_path, CIRCULATION, rows, HEADER + ",loop"))["scheme"]["visits"]
    assert [(visit["loop"], visit["readings"]) for visit in visits] == [("1", 2), ("2", 1)]


@pytest.mark.parametrize(
    ("drift", "days", "words"),
    [
        ("linear", (0, 90), "line 2: The pilot's readings of Z1 are too few for its linear drift model."),
        ("linear", (0, 0, 0), "on enough different days"),
        (f"{{steps: [{day(100)}]}}", (0, 1, 2, 90), "in every piece between steps"),
        ("supplied", (0,), "line 3, column 'pilot_value'"),
        ("{standard: Z3}", (0, 1, 90), "There is no standard 'Z3'"),
        ("polynomial", (0, 1, 90), "'degree' go together"),
    ],
)
def test_too_little_for_a_model_is_a_located_error(tmp_path, drift, days, words):
    rows = [*(("P", "Z1", t, 0.0, 0.1, 0.1) for t in days), ("A", "Z1", 30, 1.0, 0.1, 0.1)]
    assert words in refusal(with_rows(tmp_path, f"{CIRCULATION}    drift: {drift}\n", rows))


@pytest.mark.parametrize(
    ("keep", "words"),
    [
        (lambda row: row[2] < 50, "For A the drift model is extrapolated"),
        (lambda row: row[:2] != ("P", "Z2"), "The pilot has no readings of Z2"),
    ],
)
def test_a_draft_builds_while_the_standards_still_travel(tmp_path, keep, words):
    folder = with_rows(tmp_path, CIRCULATION + SETTINGS, filter(keep, readings(np.random.default_rng(1))))
    assert run("build", folder, "--out", tmp_path / "out", "--only", "draft-a", "--format", "html").exit_code == 0
    assert words in (tmp_path / "out/ring/draft-a.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("schedule", ["", TWO_LOOPS])
@pytest.mark.parametrize("drift", ["linear", "supplied", "{steps: [2030-06-24, 2031-01-01]}"])
def test_simulated_results_are_consistent(tmp_path, schedule, drift):
    simulate(write_comparison(tmp_path, f"{CIRCULATION}{COEFFICIENTS}    drift: {drift}\n{schedule}", {}))
    found = analysed(tmp_path)
    assert list(found["participants"]) == list("PABCD")
    assert found["consistency"]["p"] > 0.05


def test_the_protocol_shows_each_loop_and_the_timetable_by_laboratory(tmp_path):
    folder = write_comparison(tmp_path, CIRCULATION + TWO_LOOPS, {})
    assert rings(reportgen.load(folder).definition) == [["A", "B"], ["C", "D", "A"]]
    assert run("build", folder, "--out", tmp_path / "out", "--only", "protocol", "--format", "html").exit_code == 0
    page = (tmp_path / "out/ring/protocol.html").read_text(encoding="utf-8")
    assert "will travel from laboratory to laboratory in two loops" in page
