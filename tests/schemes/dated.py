"""Definitions with dated readings, for the bilateral and circulation tests."""

import datetime

import pytest

import reportgen
from reportgen.errors import InputError
from tests.helpers import write_comparison

COMMON = """\
format: 1
id: {id}
code: DEMO-K11
title: Comparison of voltage standards
scheme: {scheme}
pilot: P
participants: [{participants}]
conditions:
  temperature: {{unit: °C, value: 23.0, tolerance: 1.0}}
  pressure: {{unit: hPa, value: 1013, tolerance: 30}}
standards: [{{id: Z1, description: Zener standard}}, {{id: Z2, description: Zener standard}}]
measurands:
  - id: v
    name: DC voltage
    unit: µV
    simulation: {{value: -30, u: 0.5}}
"""
BILATERAL = COMMON.format(id="two", scheme="bilateral", participants="{id: P}, {id: A}")
CIRCULATION = COMMON.format(id="ring", scheme="circulation", participants="{id: P}, {id: A}, {id: B}, {id: C}, {id: D}")
COEFFICIENTS = """\
    coefficients:
      - {standard: Z1, condition: temperature, value: 0.30, u: 0.05}
      - {standard: Z1, condition: pressure, value: 0.018, u: 0.002}
      - {standard: Z2, condition: temperature, value: -0.20, u: 0.04}
"""
TWO_LOOPS = """\
schedule:
  - {lab: P, start: 2030-01-07, end: 2030-01-27}
  - {lab: A, loop: 1, start: 2030-02-11, end: 2030-03-03}
  - {lab: B, loop: 1, start: 2030-03-18, end: 2030-04-07}
  - {lab: P, start: 2030-04-22, end: 2030-05-12}
  - {lab: C, loop: 2, start: 2030-05-27, end: 2030-06-16}
  - {lab: D, loop: 2, start: 2030-07-01, end: 2030-07-21}
  - {lab: A, loop: 2, start: 2030-08-05, end: 2030-08-25}
  - {lab: P, start: 2030-09-09, end: 2030-09-29}
"""
HEADER = "lab,standard,date,value,u_a,u_b,temperature,pressure"


def day(number):
    return datetime.date(2030, 1, 1) + datetime.timedelta(days=int(number))


def with_rows(folder, definition, rows, header=HEADER, files=None):
    """Each row's third cell is a day number. Short rows are filled with empty cells."""
    width = header.count(",") + 1
    cells = ([*row[:2], day(row[2]), *row[3:], *[""] * (width - len(row))] for row in rows)
    text = "\n".join([header, *(",".join(map(str, row)) for row in cells)]) + "\n"
    return write_comparison(folder, definition, {"data/v.csv": text} | (files or {}))


def analysed(folder):
    return reportgen.analyse(reportgen.load(folder)).to_dict()["measurands"]["v"]


def refusal(folder):
    with pytest.raises(InputError) as caught:
        analysed(folder)
    return str(caught.value)
