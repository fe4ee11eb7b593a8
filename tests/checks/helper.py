"""Small comparisons with one fault each."""

import datetime

from reportgen.checks.folder import check_folder
from tests.forms.helper import new
from tests.helpers import DEFINITION, edit, write_comparison

STARTS = {
    "initial": datetime.date(2030, 1, 10),
    "pilot": datetime.date(2030, 3, 20),
    "return": datetime.date(2030, 5, 28),
}
NOISE = [0.003, -0.004, 0.001, 0.004, -0.002, -0.003, 0.002, -0.001]


def results_warnings(folder, rows, budget=None, more=""):
    """`rows` gives A, B and C their value and uncertainty."""
    files = {
        "data/lead.csv": "lab,value,u\n" + "".join(f"{lab},{row}\n" for lab, row in zip("ABC", rows, strict=False))
    }
    if budget:
        files["data/budgets.csv"] = "lab,quantity,u,half-width,distribution,sensitivity,contribution,dof\n" + budget
        more = "    budgets: data/budgets.csv\n" + more
    findings = check_folder(write_comparison(folder, DEFINITION + more, files))
    assert not findings.errors
    return list(findings.warnings)


def star_rows():
    """Each laboratory has one steady standard. A row's line in the file is its index plus 2."""
    return [
        {
            "lab": lab,
            "standard": f"{lab}1",
            "phase": phase,
            "date": start + datetime.timedelta(days=2 * n),
            "value": round(2 + index + 0.0001 * part + noise, 5),
            "u_a": 0.03,
            "u_b": 0.04,
            "u": 0.05,
            "temperature": 23,
            "frequency": 1592,
        }
        for index, lab in enumerate("ABCD")
        for part, (phase, start) in enumerate(STARTS.items())
        for n, noise in enumerate(NOISE)
    ]


def series_of(rows, lab, *phases):
    return [row for row in rows if row["lab"] == lab and row["phase"] in phases]


def star_findings(parent, rows, **other_files):
    folder = new(parent, "star")
    text = (folder / "comparison.yaml").read_text(encoding="utf-8")
    edit(folder / "comparison.yaml", text[text.index("  budget:") :], "")
    for name, table in {"all": rows, **other_files}.items():
        lines = [table[0], *(row.values() for row in table)]
        text = "".join(",".join(map(str, line)) + "\n" for line in lines)
        (folder / "data" / f"{name}.csv").write_text(text, encoding="utf-8")
    return check_folder(folder)


def said(problem):
    """The message, with plain spaces."""
    return " ".join(problem.message.split())
