import csv

import pytest

from reportgen.exhibits.table import Column, Table
from reportgen.writers.csv import write_csv
from tests.writers.sample import equivalence_table


def read(table):
    data = write_csv(table)
    assert data.startswith(b"\xef\xbb\xbf")
    return list(csv.reader(data.decode("utf-8-sig").splitlines()))


def test_there_is_one_header_row_and_every_row_carries_the_marks():
    header, *rows = read(equivalence_table())
    assert header[:2] == ["Laboratory", "Degree of equivalence D_i/10⁻⁶"]
    assert rows[0] == ["BIPM", "-0.012", "0.098", "12", "0.12", "yes", "Simulated data"]
    assert {row[-1] for row in rows} == {"Simulated data"}


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("−1\u202f234.567\u202f80", "-1234.56780"),
        ("-0.5", "-0.5"),
        ("−1.2 × 10⁻¹⁵", "-1.2e-15"),
        ("007", "007"),
        ("=1+1", "'=1+1"),
        ("-1+A1", "'-1+A1"),
        ("+A1", "'+A1"),
        ("@A1", "'@A1"),
        (" =A1", "' =A1"),
        ('a, "b"', 'a, "b"'),
    ],
)
def test_numbers_are_plain_and_text_is_never_a_formula(cell, expected):
    assert read(Table(name="t", columns=(Column("=x"),), rows=((cell,),))) == [["'=x"], [expected]]
