import pytest
from openpyxl import Workbook

from reportgen.errors import InputError
from reportgen.verification.records import Verdict
from reportgen.verification.verdicts import verify
from tests.helpers import DEFINITION, write_comparison
from tests.verification.helper import published

# Weights 100, 25 and 25: the reference value is 10.10, and B has D = 0.20 with U = 2·√(0.04 − 1/150) = 0.365.


@pytest.mark.parametrize(
    "table",
    [
        "measurand,quantity,lab,printed\nlead,D,B,0.20\nlead,U_D,B,0.37\n",
        "lab,D,U\nB,0.20,0.37\nC,-,\n",
        "Table 3 of the report\nmeasurand: lead\nLaboratory;D/(mg/kg);U (µg/kg)\nB;0,20;365\n",
        "lab\tquantity\tprinted\tunit\nB\tD\t200\tµg/kg\nB\tU\t3.7e-1\t\n".encode("utf-16"),
        "lab: B\nD,U,note\n0.20,0.37,bold in print\n",
    ],
)
def test_the_long_and_wide_forms_say_the_same(tmp_path, table):
    findings = verify(published(tmp_path, table)).findings
    assert [(f.printed.subject.lab, f.printed.quantity[0], f.verdict) for f in findings] == [
        ("B", "D", Verdict.EQUAL),
        ("B", "U", Verdict.EQUAL),
    ]


def test_a_workbook_is_read_sheet_by_sheet(tmp_path):
    book = Workbook()
    for row in (["lab", "other", "D"], ["B", "C", "0.40"]):
        book.active.append(row)
    second = book.create_sheet("Text")
    for row in (["quantity", "printed"], ["chi2", 2]):
        second.append(row)
    (write_comparison(tmp_path) / "published").mkdir()
    book.save(tmp_path / "published" / "report.xlsx")
    assert [(str(f.printed.number), f.verdict) for f in verify(tmp_path).findings] == [
        ("0.40", Verdict.EQUAL),
        ("2", Verdict.EQUAL),
    ]


def test_a_laboratory_may_go_by_an_alias(tmp_path):
    definition = DEFINITION.replace("{id: B,", "{id: B, aliases: [Old B],")
    assert verify(published(tmp_path, "lab,D\nOld B,0.20\n", definition)).count(Verdict.EQUAL) == 1


@pytest.mark.parametrize(
    ("table", "line", "words"),
    [
        ("quantity,printed\nrefrence,10.1\n", 2, "no quantity 'refrence' for lead. Use one of: reference, u_reference"),
        ("lab,D\nB,0.2\nBB,0.2\n", 3, "no laboratory 'BB'. Did you mean 'B'?"),
        ("lab,other,D\nB,Z,0.2\n", 2, "no laboratory 'Z'"),
        ("lab,other,D\n,B,0.2\n", 2, "needs both laboratories"),
        ("lab,D\nB,0.2\n,0.2\n", 3, "no quantity 'D' for lead"),
        ("measurand,lab,D\nled,B,0.2\n", 2, "Did you mean 'lead'?"),
        ("link,lab,D\nother,B,0.2\n", 2, "not linked to 'other'"),
        ("standard,lab,D\nZ1,B,0.2\n", 2, "standard 'Z1'"),
        ("lab,value - blank\nB,0.2\n", 2, "no number 'blank'"),
        ("lab,D\nB,o.2\n", 2, "'o.2' is not a number"),
        ("lab,D\nB,1e999\n", 2, "too large"),
        ("lab,D\nB,0.20(18)\n", 2, "holds two numbers"),
        ("lab,D\nB,0.2 V\n", 2, "'V' cannot be converted"),
        ("lab,D\nB,0,2\n", 2, "under no header"),
        ("lab,D\nA,0.0\n#B,0.2\n", 3, "begins with #"),
        ("quantity,printed\nreference,\n", 2, "no printed number"),
        ("quantity,printed\n,10.1\n", 2, "does not say what this number is"),
        ("quantity,value\nreference,10.1\n", 2, "belongs in a column 'printed'"),
        ("lab,D,U,misprint\nB,0.2,0.4,Wrong sign\n", 2, "a row of its own"),
        ("10.1,0.08\n", None, "No header row"),
    ],
)
def test_what_cannot_be_verified_is_an_error_with_its_place(tmp_path, table, line, words):
    with pytest.raises(InputError) as raised:
        verify(published(tmp_path, table))
    (problem,) = raised.value.problems
    assert (problem.place.file, problem.place.line) == ("published/table.csv", line)
    assert words in str(problem)
