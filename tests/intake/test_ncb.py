import pytest

from reportgen.errors import InputError
from reportgen.intake.ncb import read_ncb
from tests.intake.helper import saved, texts

FILE = "NICOB version=1.3\nlablabels=NA, -LNE-LNHB,007\nmean=1.50, -2,3e-1\nse=0.1, 0.20, 3\ndf=5, Inf, 9\n"
FILE += "units=mg/kg\ncoverage=0.95\nbootrep=NA\n"


def read(folder, content):
    return read_ncb(saved(folder, content, "a.ncb"), "a.ncb")


def test_lists_become_rows_and_a_minus_sign_excludes(tmp_path):
    file = read(tmp_path, FILE)
    assert texts(file, "lab") == ["NA", "LNE-LNHB", "007"]
    assert texts(file, "value") == ["1.50", "-2", "0.3"]
    assert texts(file, "u") == ["0.1", "0.20", "3"]
    assert texts(file, "dof") == ["5", "inf", "9"]
    assert (file.excluded, file.unit, file.probability) == (("LNE-LNHB",), "mg/kg", 0.95)


def test_only_values_and_uncertainties_are_needed(tmp_path):
    file = read(tmp_path, "lablabels=\nmean=1,2\nse=3,4\ndf=\nunits=\n")
    assert (texts(file, "lab"), texts(file, "dof")) == (["1", "2"], [None, None])
    assert (file.excluded, file.unit, file.probability) == ((), None, None)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.20, 3", "0.20", "line 4: 'se' has 2 items, but 'mean' has 3"),
        ("0.20", "0", "line 4: Item 2 of 'se': .*not positive"),
        ("-2", "x", "line 3: Item 2 of 'mean': 'x' is not a number"),
        ("0.95", "95", "line 7: The coverage"),
        ("mean=", "average=", "no list 'mean'"),
        ("bootrep=NA", "se=1,2,3", "line 8: 'se' is given twice"),
    ],
)
def test_errors_name_the_line_and_the_item(tmp_path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, FILE.replace(old, new))
