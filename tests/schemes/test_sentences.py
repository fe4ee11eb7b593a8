"""What the documents say of a circulation or a bilateral comparison follows from its data and its timetable."""

import pytest

from tests.helpers import run
from tests.releases.helper import words
from tests.schemes.dated import BILATERAL, CIRCULATION, COEFFICIENTS, HEADER, TWO_LOOPS, with_rows

NO_STANDARDS = "standards: [{id: Z1, description: Zener standard}, {id: Z2, description: Zener standard}]\n"


def stay(lab, start, standard="Z1", more=(), shift=0.0):
    noise = (0.0, 0.1, -0.1)
    return [(lab, standard, start + 2 * n, shift + noise[n], 0.1, 0.2, 23.4, 1013, *more) for n in range(3)]


def text(tmp_path, definition, rows, document="draft-b", *options, header=HEADER):
    folder = with_rows(tmp_path / "in", definition, rows, header)
    result = run("build", folder, "--out", tmp_path / "out", "--only", document, "--format", "html", *options)
    assert result.exit_code == 0, result.stderr
    (page,) = (tmp_path / "out").glob(f"[!.]*/{document}.html")
    return words(page).replace("’", "'")


OPEN = [*stay("P", 0), *stay("A", 30), *stay("P", 60), *stay("B", 90)]


def test_a_circulation_that_has_not_returned_does_not_end_at_the_pilot(tmp_path):
    page = text(tmp_path, CIRCULATION.replace(NO_STANDARDS, ""), OPEN)
    assert "The standard travelled from laboratory to laboratory. The first readings reported are those of P, " in page
    assert "and the last are those of B." in page
    assert "ending at" not in page


def test_a_circulation_ends_at_the_pilot_only_if_every_standard_does(tmp_path):
    closed = [*OPEN, *stay("P", 120)]
    assert "to laboratory, starting and ending at P." in text(tmp_path / "a", CIRCULATION + TWO_LOOPS, closed)
    page = text(tmp_path / "b", CIRCULATION, [*closed, *stay("P", 0, "Z2"), *stay("C", 20, "Z2")])
    assert "reported of each are those of P, and the last are those of P or C." in page


def test_an_anonymous_report_does_not_say_who_was_last(tmp_path):
    page = text(tmp_path, CIRCULATION, OPEN, "draft-a", "--anonymous")
    assert "travelled from laboratory to laboratory. Each laboratory's value" in page


@pytest.mark.parametrize("returns", [True, False])
def test_a_protocol_promises_the_return_that_its_timetable_has(tmp_path, returns):
    timetable = TWO_LOOPS if returns else TWO_LOOPS.rpartition("  - {lab: P")[0]
    page = text(tmp_path, CIRCULATION + timetable, [], "protocol")
    assert ("in two loops, starting and ending at P." in page) == returns
    assert ("The timetable does not yet list some of the stays at the pilot." in page) != returns


def test_supplied_values_are_not_said_to_be_fitted_or_corrected(tmp_path):
    rows = [*stay("A", 30, more=(0.1, 0.05)), *stay("B", 60, more=(0.2, 0.05))]
    definition = CIRCULATION + COEFFICIENTS + "    drift: supplied\n"
    page = text(tmp_path, definition, rows, header=f"{HEADER},pilot_value,u_pilot")
    assert "for the same date, which the pilot supplied." in page
    assert "is taken to be at reference conditions already" in page
    assert "own result, if it reports readings, is zero" in page
    assert not any(false in page for false in ("is fitted", "repeated measurements", "both sets of readings"))


def test_a_bilateral_report_says_where_its_dates_differ(tmp_path):
    rows = [
        *stay("A", 30, shift=-5),
        ("P", "Z1", 0, 0.0, 0.1, 0.2),
        *stay("A", 60, "Z2", shift=-5),
        *stay("P", 0, "Z2"),
    ]
    page = text(tmp_path, BILATERAL, rows)
    assert "The pilot's value of Z1 is for 1 January 2030, not for the participant's mean date" in page
    assert "Each standard is compared on its own mean date, and 17 February 2030 is the mean of those." in page
    assert "for the same date" not in page
    assert "in magnitude: the laboratories do not agree" in page
    assert "budget or, failing that, the mean of its reported type B uncertainties." in page


def test_a_bilateral_report_counts_the_standards_that_both_measured(tmp_path):
    both = [*stay("A", 30), *stay("P", 0), *stay("P", 60)]
    page = text(tmp_path / "a", BILATERAL.replace(NO_STANDARDS, ""), both)
    assert "A and P measured the same travelling standard, each against its own reference." in page
    assert "A and P were to measure the same" in text(tmp_path / "b", BILATERAL, [*both, *stay("P", 0, "Z2")])


def test_a_bilateral_summary_says_that_its_table_leaves_out_a_correlation(tmp_path):
    shared = "    correlation: {components: [{name: Calibration, u: 0.1, labs: [A, P]}]}\n"
    rows = [*stay("A", 30), *stay("P", 0), *stay("P", 60)]
    assert "above, and not in these lines." in text(tmp_path / "a", BILATERAL + shared, rows, "summary")
    assert "its own reference" not in text(tmp_path / "b", BILATERAL + shared, rows)


def test_a_bilateral_protocol_promises_no_return_that_its_timetable_lacks(tmp_path):
    one_way = "".join(TWO_LOOPS.replace(" loop: 1,", "").splitlines(keepends=True)[:3])
    assert "after they return" in text(tmp_path / "a", BILATERAL, [], "protocol")
    assert "after they return" not in text(tmp_path / "b", BILATERAL + one_way, [], "protocol")
