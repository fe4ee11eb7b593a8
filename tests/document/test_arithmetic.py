"""The numbers of the results in a template's calculations."""

import pytest

import reportgen
from reportgen.exhibits.plain import plain
from reportgen.exhibits.report import Report
from tests.helpers import DEFINITION, write_comparison

# x_R = 2.95/3, D = 1/60, −5/60 and 4/60, U = 0.1·√(2/3) = 0.08165, En = 0.2041, −1.0206 and 0.8165, χ² = 14/3.
DATA = "lab,value,u\nA,1.00,0.05\nB,0.90,0.05\nC,1.05,0.05\n"
LONG = "lab,value,u\nA,429228004229873.0031,0.0003\nB,429228004229873.0037,0.0003\nC,429228004229873.0043,0.0003\n"


def values(folder, data=DATA, more=""):
    source = write_comparison(folder.path / "source", DEFINITION + more, {"data/lead.csv": data})
    m = Report(reportgen.analyse(source)).measurands["lead"]
    return {"m": m, "labs": list(m.labs.values()), **m.labs}


def printed(folder, expression, *source):
    return " ".join(plain(folder.text(f"{{{{ {expression} }}}}", **values(folder, *source))).split())


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("B.D ~ '; ' ~ B.En ~ '; ' ~ m.test.p ~ m.dof ~ m.tau", "−0.083 mg/kg; −1.02; = 0.097"),
        ("B.En | float | fixed(4)", "−1.0206"),
        ("(B.D / 0.05) | fixed(3)", "−1.667"),
        ("(2 * B.U - B.D + 1) | fixed(4)", "1.2466"),
        ("(A.D + C.D) | fixed(5)", "0.08333"),
        ("(-B.En) | fixed(3) ~ ' ' ~ (B.En ** 2) | fixed(4)", "1.021 1.0417"),
        ("(B.En // 1) | int ~ ' ' ~ (B.En % 1) | fixed(2)", "−2 0.98"),
        ("m.test.chi2 | fixed(3) ~ ' ' ~ m.test.birge | round(3) ~ ' ' ~ m.test.p | fixed(4)", "4.667 1.528 0.0970"),
        ("m.value | round(2, 'ceil') ~ ' ' ~ m.u | fixed(5) ~ ' ' ~ B.En | abs | int", "0.99 0.02887 1"),
        ("'%+.3f %s %d %%' | format(C.En, C.En, m.test.chi2)", "+0.816 0.82 4 %"),
        ("'%.2e' % B.D ~ ' {:.3f} {}'.format(B.D, B.D)", "-8.33e-02 -0.083 −0.083 mg/kg"),
        ("labs | sum(attribute='value') | fixed(2)", "2.95"),
        ("labs | map(attribute='En') | min ~ ' ' ~ (labs | max(attribute='D')).value", "−1.02 1.05 mg/kg"),
        ("labs | sort(attribute='En') | join(' ', attribute='En')", "−1.02 0.20 0.82"),
        ("m.labs.items() | sort(attribute='1.D', reverse=true) | map('first') | join", "CAB"),
        ("labs | selectattr('En', 'gt', 0.5) | join(attribute='En')", "0.82"),
        ("'yes' if B.En < -1.0205 < A.En < C.En and A.u == 0.05 and A.u >= 0.05 and m.dof > 1000 else 'no'", "yes"),
        ("'yes' if B.En == '−1.02' and B.En < '0' and m.dof == '' and not m.tau else 'no'", "yes"),
        ("'En = ' + B.En | replace('−', '-')", "En = -1.02"),
        ("('−1.5' | float + 'abc' | float(2) + '7' | int + 'ff' | int(base=16)) | fixed(1)", "262.5"),
    ],
)
def test_a_number_prints_rounded_and_calculates_unrounded(folder, expression, expected):
    assert printed(folder, expression) == expected


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("(C.value | float - A.value | float) | fixed(6)", "0.001 200"),
        ("(m.value - 429228004229873.0001) | fixed(4)", "0.0036"),
        ("'%.4f' | format(labs | sum(attribute='value') / 3)", "429228004229873.0037"),
        ("labs | selectattr('value', 'gt', 429228004229873.0036) | list | length", "2"),
        ("labs | map(attribute='value') | max | round(3)", "429 228 004 229 873.004"),
    ],
)
def test_long_values_keep_every_digit(folder, expression, expected):
    assert printed(folder, expression, LONG) == expected


@pytest.mark.parametrize(
    ("expression", "said"),
    [
        ("'abc' | float", "needs a number, not the text 'abc'"),
        ("'10³' | int", "needs a number"),
        ("none | float", "absent"),
        ("A.En | float", "absent"),
        ("m.tau * 2", "absent"),
        ("labs | sort(attribute='En')", "absent"),
        ("m.dof | int", "not finite"),
        ("B.D / A.D", "divides by zero"),
        ("B.D ** 0.5", "not a real number"),
        ("C.value ** 99999", "too large"),
        ("B.D * m.name", "needs a number"),
        ("m.name - 1", "cannot take the text"),
        ("-m.name", "needs a number"),
        ("B.En > 'high'", "needs a number"),
        ("m.name > 1", "cannot take the text"),
        ("[B.En, 'a'] | max", "cannot be put in order"),
        ("B.D / 0.05", "no stated rounding"),
        ("'%f %f' | format(B.D)", "does not fit"),
        ("B.D | format('%f')", "follows the format"),
        ("B.D | fixed", "called wrongly"),
        ("B.En | sum", "needs a list"),
        ("B.D | max", "needs a list"),
    ],
)
def test_what_cannot_be_worked_out_is_said_plainly(folder, expression, said):
    error = folder.error(f"\n{{{{ {expression} }}}}", **values(folder, DATA, "    reference: {method: given}\n"))
    assert error.startswith("templates/main.md, line 2: ")
    assert said in error
    assert "Error" not in error
