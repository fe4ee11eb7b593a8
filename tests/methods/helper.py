"""PCB 28 in sediment (NIST Consensus Builder User's Manual, 2020), as a file and as a comparison."""

import html
import re

from tests.helpers import run, write_comparison

PCB = """\
lab,value/(ng/g),u/(ng/g),dof
IRMM,34.30,1.03,60
KRISS,32.90,0.69,4
NARL,34.53,0.83,18
NIST,32.42,0.29,2
NMIJ,31.90,0.40,13
NRC,35.80,0.38,60
"""
HEAD = """\
format: 1
id: pcb
code: PCB
title: PCB 28 in sediment
scheme: results
pilot: NIST
participants: [{id: IRMM}, {id: KRISS}, {id: NARL}, {id: NIST, aliases: NBS}, {id: NMIJ}, {id: NRC}]
measurands:
"""
SHARED = "correlation: {components: [{name: a calibrant, u: 0.2, labs: [NIST, NRC]}]}"


def pcb_comparison(folder, *measurands, data=PCB):
    """One measurand for each text, which holds its further keys."""
    lines = [
        f"  - {{id: m{i}, name: Sample {i}, unit: ng/g, series: data/m{i}.csv, {keys}}}\n"
        for i, keys in enumerate(measurands)
    ]
    return write_comparison(folder, HEAD + "".join(lines), {f"data/m{i}.csv": data for i in range(len(lines))})


def documents(folder, *names):
    """The text of each document's HTML, with plain spaces."""
    only = [word for name in names for word in ("--only", name)]
    done = run("build", folder, "--out", folder.parent / "out", "--format", "html", *only)
    assert done.exit_code == 0, done.stderr
    pages = [next((folder.parent / "out").glob(f"*/{name}.html")).read_text(encoding="utf-8") for name in names]
    bare = [re.sub(r"<(style|svg|annotation)\b.*?</\1>", "", page, flags=re.S) for page in pages]
    spaced = [re.sub(r"</t[dh]>", " ", page) for page in bare]
    return [re.sub(r"\s+", " ", html.unescape(re.sub(r"<[^>]+>", "", page))) for page in spaced]
