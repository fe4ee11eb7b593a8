"""One table, written in many ways at random, gives the same results or a message that names the place."""

import random

import openpyxl
import pytest
from openpyxl.styles import Font

from reportgen.errors import InputError
from reportgen.intake.records import Column, Settings
from reportgen.intake.table import read_table
from tests.intake.helper import results

SEEDS = range(120)
PER_GRAM = {"g": 1, "mg": 1000, "kg": 0.001}


def write(path, seed):
    """Returns the results in g, and the setting that the table needs, if it needs one."""
    pick = random.Random(seed)
    truth = {
        f"Lab {n}": (pick.randint(9000, 11000) / 1000, pick.randint(10, 90) / 1000) for n in "ABCDE"[: 3 + seed % 3]
    }
    doubt = pick.choice([None, None, "hidden", "struck"])
    rows = [*truth.items(), *[("Gone", (50.0, 0.05))] * bool(doubt)]
    unit, u_unit = pick.choice(list(PER_GRAM)), pick.choice(list(PER_GRAM))
    kind = pick.choice(["u", "U (k=2)", "U", "u_rel"])
    where = pick.choice(["title", "above", "below", "format", "text"])
    across = where in ("title", "format", "text") and pick.random() < 0.3
    u_unit = "%" if kind == "u_rel" else u_unit

    def stated(value, u):
        size = 100 * u / value if kind == "u_rel" else u * PER_GRAM[u_unit] * (2 if kind[0] == "U" else 1)
        numbers = [float(f"{value * PER_GRAM[unit]:.12g}"), float(f"{size:.12g}")]
        return [f"{numbers[0]} {unit}", f"±{numbers[1]} {u_unit}"] if where == "text" else numbers

    titles = [pick.choice(["lab", "Laboratory", "NMI"]), pick.choice(["value", "Result"]), kind, *["k"] * (kind == "U")]
    if where == "title":
        titles[1:3] = [
            pick.choice(["{} / {}", "{} [{}]"]).format(*pair) for pair in zip(titles[1:], (unit, u_unit), strict=False)
        ]
    header = {"above": [[None, unit, u_unit], titles], "below": [titles, [None, unit, u_unit]]}.get(where, [titles])
    lines = [*header, *([lab, *stated(*result), *[2] * (kind == "U")] for lab, result in rows)]
    book = openpyxl.Workbook()
    sheet, top = book.active, pick.choice([1, 3])
    sheet["A1"] = "Mass of the sample"

    def cell(line, position):
        return sheet.cell(top + position, 1 + line) if across else sheet.cell(top + line, 1 + position)

    for line, contents in enumerate(lines):
        for position, content in enumerate(contents):
            cell(line, position).value = content
            if line >= len(header) and position in (1, 2):
                shown = f'" {(unit, u_unit)[position - 1]}"' * (where == "format")
                cell(line, position).number_format = pick.choice(["0.000", "0.00E+00", "0.0000000"]) + shown
    last = len(lines) - 1
    if kind == "U" and pick.random() < 0.6:
        sheet.merge_cells(f"{cell(len(header), 3).coordinate}:{cell(last, 3).coordinate}")
    if doubt == "struck":
        for position in range(pick.choice([1, 3])):
            cell(last, position).font = Font(strike=True)
    elif doubt:
        (
            sheet.column_dimensions[cell(last, 0).column_letter] if across else sheet.row_dimensions[top + last]
        ).hidden = True
    book.save(path)
    return truth, doubt


@pytest.fixture(scope="module", params=["xlsx", "xls", "ods"])
def tables(request, converted, tmp_path_factory):
    folder = tmp_path_factory.mktemp("ways")
    expected = [write(folder / f"{seed}.xlsx", seed) for seed in SEEDS]
    return list(zip(converted([folder / f"{seed}.xlsx" for seed in SEEDS], request.param), expected, strict=True))


def test_every_way_gives_the_same_results(tables):
    columns = [*results("g"), Column("measurand", "text")]
    for path, (truth, doubt) in tables:
        if doubt:
            with pytest.raises(InputError, match=rf"row \d+.*{doubt}: skip"):
                read_table(path, path.name, columns)
        table = read_table(path, path.name, columns, Settings(**{doubt: "skip"} if doubt else {}))
        assert not table.warnings, path
        found = {row.text("lab"): pytest.approx((row.value("value"), row.value("u")), rel=1e-10) for row in table.rows}
        assert truth == found, path
