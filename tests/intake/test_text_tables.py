import math

import pytest

from reportgen.intake.records import Column
from reportgen.intake.table import read_table
from tests.intake.helper import STAR, read, refusal, results, saved, texts

CLEAN = "lab,value,u\nNA,-0.50,0.15\n007,1.25,0.020\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        *(CLEAN.replace(",", separator) for separator in ["\t", ";", "|", " ", "    ", " , "]),
        CLEAN.replace(",", "\t").encode("utf-16"),
        "sep=~\n" + CLEAN.replace(",", "~"),
        "lab;value;u\nNA;−0,50;0,15\n007;\u00a01,25\u200b;0,020",
        'lab,value,u\n"NA","-0,50","0,15"\n"007","1,25","0,020"\n',
        'Results of the lab, first run,,\n# a "comment\n,,\nlab,value,u,\n\nNA,-0.50,0.15,\n,,\n007,+1.25,2.0e-2,\n',
        "# " + CLEAN + "Note: corrected for the cables\n",
        "Laboratory,RESULT,Std. Uncertainty\nNA,-0.50,0.15\n007,1.25,0.020\n",
        "lab,value,U,k\nNA,-0.50,0.30,2\n007,1.25,0.060,3\n",
        "lab,value,U (k=2) / ppm\nNA,-0.50,0.30\n007,1.25,0.040\n",
        "lab,x_i/10⁻⁶,Standard uncertainty u(x_i) [uF/F]\nNA,-0.50,0.15\n007,1.25,0.020\n",
        "lab,value,U (2σ)\nNA,-0.50,0.30\n007,1.25,0.040\n",
        "lab,value,u (k=2)\nNA,-0.50,0.30\n007,1.25,0.040\n",
        "lab,value,Uncertainty (k=1)\nNA,-0.50,0.15\n007,1.25,0.020\n",
        "lab,value\nNA,-0.50(15)\n007,1.25(0.020)\n",
        "lab,value in 10^-8,u_ppm\nNA,-50,0.15\n007,125,0.020\n",
        "lab,value,u\n,10^-8,10⁻⁸\nNA,-50,15\n007,125,2.0\n",
        "lab,value,u,unit\nNA,-50,15,1e-8\n007,1.25,0.020,ppm\n",
        'lab,value,u,remark\nNA,-0.50,0.15,"two,\nlines"\nlab,value,u,remark\n007,1.25,0.020\n',
        "| lab | value | u |\n|---|---|---|\n| NA | -0.50 | 0.15 |\n| 007 | 1.25 | 0.020 |\n",
    ],
)
def test_an_ordinary_table_reads_like_a_clean_one(tmp_path, content):
    table = read(tmp_path, content)
    assert texts(table, "lab") == ["NA", "007"]
    assert texts(table, "value") == ["-0.50", "1.25"]
    assert texts(table, "u") == ["0.15", "0.020"]
    assert [(row.value("value"), row.value("u")) for row in table.rows] == [(-0.5, 0.15), (1.25, 0.02)]
    assert not table.warnings


@pytest.mark.parametrize(
    ("cell", "value", "u"),
    [
        ("1 000 000.000 012(3)", "1000000.000012", "0.000003"),
        ("1.234,50(15)", "1234.50", "0.15"),
        ("1,234.5(1.2)", "1234.5", "1.2"),
        ("1’234.5(12)", "1234.5", "1.2"),
        ("6.674(15)×10⁻³", "0.006674", "0.000015"),
        ("-0.00(2)", "0.00", "0.02"),
        ("120(30) nF/F", "0.120", "0.030"),
    ],
)
def test_numbers_keep_their_digits(tmp_path, cell, value, u):
    table = read(tmp_path, f"lab;value\nA;{cell}\n")
    assert (texts(table, "value"), texts(table, "u")) == ([value], [u])


@pytest.mark.parametrize(
    "cell",
    ["abc", "nan", "inf", "1_0", "1.2.3", "1 2", "10⁻⁶", "1/2", "1e999", "0.5 ± 0.1", "<0.1", "0.5*", "#DIV/0!", "-"],
)
def test_what_is_not_a_number_is_an_error_in_its_place(tmp_path, cell):
    (problem,) = refusal(tmp_path, f"lab,value,u\nA,{cell},1\n").problems
    assert (str(problem.place), problem.lab) == ("a.csv, line 2, column 'value'", "A")


def test_a_number_that_reads_two_ways_needs_its_neighbours_or_the_setting(tmp_path):
    assert "input: {decimal: comma}" in str(refusal(tmp_path, "lab;value;u\nA;1,234;2\n"))
    assert "1.234 or 1234" in str(refusal(tmp_path, "lab;value;u\nA;1.234;0,2\n"))
    assert texts(read(tmp_path, "lab;value;u\nA;1,234;0,2\n"), "value") == ["1.234"]
    assert texts(read(tmp_path, "lab;value;u\nA;1,234;2\n", decimal="comma"), "value") == ["1.234"]
    assert texts(read(tmp_path, "lab;value;u\nA;1,234;2\n", decimal="point"), "value") == ["1234"]


def test_the_decimal_setting_leaves_a_file_with_evident_points_alone(tmp_path):
    assert texts(read(tmp_path, "lab;value;u\nA;1.234;0.2\n", decimal="comma"), "value") == ["1.234"]


def test_degrees_of_freedom_may_be_infinite_or_absent(tmp_path):
    cells = ["inf.", "∞", "Inf", "> 1000", ">1000", "12.5", "–", ""]
    table = read(tmp_path, "lab,value,u,ν_eff\n" + "".join(f"A,1,1,{cell}\n" for cell in cells))
    assert texts(table, "dof") == ["inf", "inf", "inf", "> 1000", "> 1000", "12.5", None, None]
    assert all(row.value("dof") == math.inf for row in table.rows[:5])
    assert len(refusal(tmp_path, "lab,value,u,dof\nA,1,1,> 5\nB,1,1,0\nC,1,1,many\n").problems) == 3


def dated(*cells, header="date"):
    return f"lab;value;u;{header}\n" + "".join(f"A;1;1;{cell}\n" for cell in cells)


def test_dates_are_read_in_every_usual_form(tmp_path):
    cells = ["2017-04-03", "2017/4/3 14:05", "2017-04-03T23:30:00+02:00", "20170403", "03.04.2017", "42828", "42828,6"]
    cells += ["3 April 2017", "Monday, April 3rd, 2017 2:05 PM", "03-Apr-17", "3 avril 2017", "2017年4月3日"]
    assert texts(read(tmp_path, dated(*cells)), "date") == ["2017-04-03"] * len(cells)


def test_day_or_month_first_is_decided_by_the_file_the_header_or_the_setting(tmp_path):
    assert "input: {dates: day-first}" in str(refusal(tmp_path, dated("03/04/2017")))
    assert texts(read(tmp_path, dated("03/04/2017", "13/04/2017")), "date")[0] == "2017-04-03"
    assert texts(read(tmp_path, dated("03/04/2017", "04/13/2017")), "date")[0] == "2017-03-04"
    assert texts(read(tmp_path, dated("03/04/2017"), dates="month-first"), "date") == ["2017-03-04"]
    assert texts(read(tmp_path, dated("03/04/17", header="Date (dd/mm/yy)")), "date") == ["2017-04-03"]


def test_dates_that_contradict_each_other_or_the_setting_are_refused(tmp_path):
    assert "'04/13/2017' is month-first" in str(refusal(tmp_path, dated("03/04/2017", "13/04/2017", "04/13/2017")))
    assert "said to be day-first" in str(refusal(tmp_path, dated("03/04/2017", "04/13/2017"), dates="day-first"))


@pytest.mark.parametrize("cell", ["2017-02-30", "April 2017", "2017", "57846", "17/04/03", "3 jui 2017"])
def test_what_is_not_certainly_a_date_is_refused(tmp_path, cell):
    assert refusal(tmp_path, dated(cell)).problems[0].place.column == "date"


@pytest.mark.parametrize("header", ["U", "U_c", "U(x)", "U (95 %)", "u (95 %)", "Expanded uncertainty"])
def test_an_expanded_uncertainty_needs_its_coverage_factor(tmp_path, header):
    content = f"lab,value,{header}\nA,1,0.15\nB,1,0.4\n"
    (problem,) = refusal(tmp_path, content).problems
    assert "input: {k: 2}" in problem.mend
    table = read(tmp_path, content, k=2)
    assert [texts(table, name) for name in ("u", "U", "k")] == [["0.075", "0.2"], ["0.15", "0.4"], ["2", "2"]]


def test_a_standard_uncertainty_is_never_divided(tmp_path):
    assert texts(read(tmp_path, "lab,value,u\nA,1,0.4\n", k=2), "u") == ["0.4"]
    table = read(tmp_path, "lab,value,U,u,k\nA,1,0.8,0.4,2\nB,1,0.40,0.40,2\n")
    assert texts(table, "u") == ["0.4", "0.40"]
    assert [warning.lab for warning in table.warnings] == ["B"]


def test_an_uncertainty_of_unstated_kind_is_read_with_a_warning(tmp_path):
    assert "as a standard uncertainty" in read(tmp_path, "lab,value,uncertainty\nA,1,0.4\n").warnings[0].message
    table = read(tmp_path, "lab,value,uncertainty,k\nA,1,0.4,2\n")
    assert texts(table, "u") == ["0.2"]
    assert "divided by k" in table.warnings[0].message


def test_type_a_and_type_b_combine_unless_u_is_given(tmp_path):
    start = "Lab: A\nstandard,phase,date,value,u_a,u_b,u\nS,pilot,2017-01-01,1,"
    assert read(tmp_path, start + "0.03,0.04,\n", STAR).rows[0].value("u") == pytest.approx(0.05)
    assert texts(read(tmp_path, start + "0.03,0.04,0.06\n", STAR), "u") == ["0.06"]
    assert refusal(tmp_path, start + "0.03,,\n", STAR).problems[0].place.column == "u_b"


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("value (pF),u (pF)", "'pF' cannot be converted to µF/F"),
        ("value (corrected),u", "'corrected' cannot be converted"),
        ("value (nF/F),u", "State the unit of the uncertainty"),
        ("value x 10^6,u", "cannot be converted"),
        ("value × 10⁶,u", "cannot be converted"),
        ("value,u (%)", "relative"),
    ],
)
def test_a_unit_is_never_ignored(tmp_path, header, message):
    error = refusal(tmp_path, f"lab,{header}\nA,1,1\nB,2,1\n")
    assert message in str(error)
    assert {problem.place.line for problem in error.problems} == {1}


def test_with_no_unit_asked_for_the_values_keep_theirs(tmp_path):
    table = read(tmp_path, "lab,value / µV,u / nV\nA,1.5,120\n", results(None))
    assert (table.unit, texts(table, "u")) == ("µV", ["0.120"])
    assert "value has no unit" in str(refusal(tmp_path, "lab,value,u / nV\nA,1.5,120\n", results(None)))


def test_each_measurand_of_one_file_may_have_its_own_unit(tmp_path):
    path = saved(tmp_path, "measurand,lab,value,u,unit\n10V,A,1500,20,nV\n1k,A,2,1,mΩ\n")
    columns = [*results(None), Column("measurand", "text")]
    assert texts(read_table(path, "a", columns, unit_of={"10V": "µV", "1k": "Ω"}.get), "u") == ["0.020", "0.001"]


def test_all_errors_come_in_one_run(tmp_path):
    error = refusal(tmp_path, "lab,value,u\nA,,1\n\nB,1,0\nC,1,-2\nD,1,5,0,2\n,1,1\nF\n")
    places = {(problem.place.line, problem.place.column) for problem in error.problems}
    assert places == {(2, "value"), (4, "u"), (5, "u"), (6, None), (7, "lab"), (8, "value")}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "No header row"),
        ("A,1,2\n", "No header row"),
        ("lab,value\nA,1\n", "no column 'u'"),
        ("lab,value,u,value\nA,1,1,2\n", "both give 'value'"),
        ("lab,result,mean,u\nA,1,1,2\n", "both give 'value'"),
        ('lab,value,u\n"A,1,1\nB,1,1\n', "line 2: A quotation mark"),
        ("lab,value,u\nA,1,1\nTotal,1,1\n", "line 3: 'Total' is not a laboratory"),
        ("lab,value,u\nA,1,1\nlab,value,u,dof\nB,1,1,5\n", "line 2: The row holds numbers, but stands above"),
        ("lab value u dof\nA 1 5\n", "has 3 cells"),
        ("lab,value,u,dof\nA,1,5,2,\nB,1,2,\n", "has 5 cells"),
        ("lab,value,U (k=2),k\nA,1,1,3\n", "header says k = 2"),
    ],
)
def test_a_malformed_table_is_refused(tmp_path, content, message):
    assert message in str(refusal(tmp_path, content))


def test_what_is_left_unused_is_kept_or_reported(tmp_path):
    table = read(tmp_path, "# Simulated data\nlab,value,u,dates,note\nA,1,1,,moved\n#B,1,1\n")
    assert table.simulated
    assert table.rows[0].extra == {"note": "moved"}
    assert [warning.place.line for warning in table.warnings] == [2, 4]


def test_a_header_alone_is_a_series_with_no_rows_yet(tmp_path):
    assert read(tmp_path, "lab,value,u\n").rows == ()
