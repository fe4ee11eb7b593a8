"""A small comparison that has released its Draft A, and ways to read what comes of it."""

import html
import json
import re
import shutil
from pathlib import Path

from reportgen.history import store
from reportgen.history.audit import audit_releases
from tests.helpers import run

FORMAT_1 = Path(__file__).parent / "format-1"
VERSION_0_1 = Path(__file__).parent / "version-0.1.0"
REASON = "corrections:\n  - {labs: B, reason: A dilution factor was copied wrongly}\n"


def released(parent, shelf=FORMAT_1):
    """A comparison with the release `draft-a` as the first version wrote it; by default that of `tests.helpers`."""
    shutil.copytree(shelf / "draft-a/inputs", parent, dirs_exist_ok=True)
    shutil.copytree(shelf, parent / "demo-k1/releases")
    return parent / "demo-k1"


def release(folder, label):
    result = run("release", folder, label, "--format", "html")
    assert result.exit_code == 0, result.stderr
    return folder / "releases" / label


def append(folder, text):
    with (folder / "comparison.yaml").open("a", encoding="utf-8") as file:
        file.write(text)


def squeezed(text):
    return re.sub(r"\s+", " ", text)


def words(page):
    text = re.sub(r"<(style|svg|script|annotation)\b.*?</\1>", "", page.read_text(encoding="utf-8"), flags=re.S)
    return squeezed(html.unescape(re.sub(r"<[^>]+>", "", re.sub(r"</(t[dh]|p|li|h\d)>", " ", text))))


def build(folder, document, *options):
    result = run("build", folder, "--out", folder.parent / "out", "--only", document, "--format", "html", *options)
    assert result.exit_code == 0, result.stderr
    return folder.parent / "out/demo-k1" / f"{document}.html"


def diff(folder, *labels):
    result = run("diff", folder, *labels, "--out", folder.parent / "out")
    assert result.exit_code == 0, result.stderr
    return squeezed(result.stdout)


def audited(folder):
    return [str(problem) for audit in audit_releases(folder) for problem in audit.problems]


def reseal(kept, monkeypatch, version="0.1.0"):
    with monkeypatch.context() as patch:
        patch.setattr(store, "__version__", version)
        store.write_manifest(kept, "demo-k1", kept.name, simulated=False, previous=None)


def forge(kept, path, change):
    results = part = json.loads((kept / "results.json").read_bytes())
    *keys, last = ("measurands", *path.split("/"))
    for key in keys:
        part = part[key]
    part[last] = change(part.get(last))
    (kept / "results.json").write_text(json.dumps(results), encoding="utf-8")
