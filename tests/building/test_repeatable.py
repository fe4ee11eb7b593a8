"""The same inputs give the same bytes, whatever was built before and wherever the build runs."""

import os
import random
import shutil
import subprocess
import sys
import tempfile
from contextlib import suppress
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from reportgen.building.engine import build_folder
from reportgen.building.records import Request
from reportgen.errors import InputError
from reportgen.resources import COMPARISONS
from tests.building.toy import Toy, files_in

LINES = st.lists(
    st.sampled_from(["Text", "table t 1", "table t 2", "table u 1", "figure f 1", "figure g 1", "picture p", "broken"]),
    max_size=4,
)
EDITS = st.one_of(
    st.tuples(st.just("write"), st.sampled_from(["a.doc", "b.doc", "x.file", "data/y.csv"]), LINES.map("\n".join)),
    st.tuples(st.just("remove"), st.sampled_from(["a.doc", "b.doc", "x.file", "data/y.csv"])),
    st.tuples(st.just("remove"), st.sampled_from(["../out/toy/manifest.json", "../out/toy/tables/t.csv"])),
    st.tuples(st.just("forget")),
    st.tuples(st.just("build"), st.sampled_from([(), ("a",)]), st.sampled_from([("html",), ("tex",)])),
)


def differing(one, other):
    one, other = files_in(one), files_in(other)
    assert one
    return sorted(name for name in one | other if one.get(name) != other.get(name))


@settings(derandomize=True, deadline=None, max_examples=15, database=None, suppress_health_check=list(HealthCheck))
@given(st.lists(EDITS, min_size=4, max_size=10))
def test_after_any_edits_and_builds_the_output_is_a_clean_builds(toy, edits):
    toy = Toy(Path(tempfile.mkdtemp(dir=toy.root))).write({"comparison.yaml": "toy", "a.doc": "table t 1\nfigure f 1"})
    both = ("html", "tex")
    toy.build(formats=both)
    for kind, *details in edits:
        if kind == "write":
            toy.write(dict([details]))
        elif kind == "remove":
            (toy.source / details[0]).unlink(missing_ok=True)
        elif kind == "forget" and (toy.folder / "manifest.json").exists():
            shutil.rmtree(toy.work, ignore_errors=True)
        elif kind == "build":
            with suppress(InputError):
                toy.build(only=details[0], formats=details[1])
        if kind != "build":
            with suppress(InputError):
                toy.build(formats=both)
    toy.write({path.name: path.read_text().replace("broken", "Mended") for path in toy.source.glob("*.doc")})
    assert differing(toy.build(formats=both).folder, toy.build(toy.root / "clean", formats=both).folder) == []


def swap_text(path, one, other):
    text = path.read_text(encoding="utf-8")
    assert one in text or other in text
    path.write_text(text.replace(one, other) if one in text else text.replace(other, one), encoding="utf-8")


def add_or_remove(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.unlink() if path.exists() else path.write_text(text, encoding="utf-8")


def test_a_linked_comparison_edited_in_every_way_builds_as_from_clean(tmp_path):
    definition = """format: 1
id: {0}
code: {0}
title: Lead
scheme: results
pilot: A
participants: [{{id: A}}, {{id: B}}, {{id: C}}]
measurands: [{{id: lead, name: Lead, unit: mg/kg, series: [lead.csv]}}]
documents: [draft-a, summary]
"""
    earlier, later = tmp_path / "earlier", tmp_path / "later"
    for folder, links in ((earlier, ""), (later, "links: [{to: earlier, method: gls}]\n")):
        folder.mkdir()
        (folder / "comparison.yaml").write_text(definition.format(folder.name) + links)
        (folder / "lead.csv").write_text("lab,value,u\nA,1.0,0.1\nB,1.1,0.2\nC,0.9,0.3\n")
    edits = [
        lambda: swap_text(later / "lead.csv", "B,1.1", "B,1.4"),
        lambda: swap_text(earlier / "lead.csv", "C,0.9", "C,0.5"),
        lambda: swap_text(later / "comparison.yaml", "[draft-a, summary]", "[draft-a]"),
        lambda: add_or_remove(later / "text/conclusions.md", "Our own words."),
        lambda: add_or_remove(later / "templates/layouts/document.css.jinja", "body { color: navy }"),
    ]
    random.Random(1).shuffle(edits)
    build_folder(later, tmp_path / "out", Request())
    for number, edit in enumerate(edits):
        edit()
        built = build_folder(later, tmp_path / "out", Request())
        assert {path.name for path in built.written} > {"manifest.json"}
        assert differing(built.folder, build_folder(later, tmp_path / f"clean{number}", Request()).folder) == []


def test_directory_clock_time_zone_locale_and_hash_seed_change_no_byte(tmp_path):
    settings = {
        "one": {"TZ": "UTC0", "LC_ALL": "C.UTF-8", "PYTHONHASHSEED": "1", "REPORTGEN_JOBS": "2"},
        "other/deeper place": {
            "TZ": "LINT-14",
            "LC_ALL": "C",
            "PYTHONUTF8": "0",
            "PYTHONCOERCECLOCALE": "0",
            "PYTHONHASHSEED": "2",
            "REPORTGEN_JOBS": "1",
        },
    }
    for place, environment in settings.items():
        shutil.copytree(COMPARISONS / "ccem-k4-2017", tmp_path / place / "comparisons" / "ccem-k4-2017")
        command = [sys.executable, "-c", "from reportgen.cli import main; main()", "build", "ccem-k4-2017"]
        subprocess.run(
            [*command, "--only", "protocol,forms,draft-a", "--format", "pdf,tex,html,docx"],
            cwd=tmp_path / place,
            env=os.environ | environment,
            check=True,
        )
    assert differing(*(tmp_path / place / "build" / "ccem-k4-2017" for place in settings)) == []
