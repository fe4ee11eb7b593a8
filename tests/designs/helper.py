"""Small comparisons of any design, and ways to read what comes of them."""

import json
from pathlib import Path

import jsonschema

import reportgen
from reportgen.checks.folder import check_folder
from tests.helpers import run, write_comparison
from tests.releases.helper import words

SCHEMA = json.loads((Path(__file__).parents[2] / "docs/results.schema.json").read_text(encoding="utf-8"))

PETALS = "lab,standard,value,u_a,u_b\nP,1,12,2,4\nA,1,18,3,6\nB,1,5,4,8\nP,2,-31,2,4\nC,2,-22,5,7\nA,2,-27,3,6\n"
PLANE = """\
lab,real,imaginary,u_real,u_imaginary,r
P,0.100,0.200,0.004,0.005,0
A,0.112,0.191,0.006,0.006,0.5
B,0.093,0.208,0.008,0.005,-0.3
"""
CYLINDERS = "lab,value,u,reference,u_reference\nP,100.2,0.3,100.0,0.4\nA,98.1,1.2,99.0,0.5\nB,101.9,0.8,101.5,0.6\n"


def table(header, rows):
    return header + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def comparison(parent, data, scheme="results", *, name="demo-k1", top=None, files=None, **keys):
    """One measurand `m`. The participants are those of the first column, and the first is the pilot."""
    labs = list(dict.fromkeys(line.split(",")[0] for line in data.splitlines()[1:]))
    definition = {
        "format": 1,
        "id": name,
        "code": name.upper(),
        "title": "A comparison",
        "scheme": scheme,
        "pilot": labs[0],
        "participants": [{"id": lab} for lab in labs],
        "measurands": [{"id": "m", "name": "The measurand", "unit": "mg", "series": ["data/*"]} | keys],
    } | (top or {})
    text = json.dumps(definition, ensure_ascii=False, indent=2, default=str)
    return write_comparison(parent / name, text, {"data/m.csv": data} | (files or {}))


def evaluated(folder, measurand="m"):
    """A measurand's part of results.json, which must fit the schema."""
    results = reportgen.analyse(folder).to_dict()
    jsonschema.Draft202012Validator(SCHEMA).validate(results)
    return results["measurands"][measurand]


def column(found, key, labs=None):
    return [found["participants"][lab][key] for lab in labs or found["participants"]]


def warnings_of(folder):
    findings = check_folder(folder)
    assert not findings.errors
    return [" ".join(str(problem).split()) for problem in findings.warnings]


def refusal(folder):
    """What `check` says is wrong."""
    result = run("check", folder)
    assert result.exit_code and "error:" in result.output, result.output
    return " ".join(result.output.replace(str(folder), "").split())


def built(folder, document):
    result = run("build", folder, "--out", folder.parent / "out", "--only", document, "--format", "html")
    assert result.exit_code == 0, result.stderr
    return folder.parent / "out" / folder.name


def printed(folder, document):
    return words(built(folder, document) / f"{document}.html")
