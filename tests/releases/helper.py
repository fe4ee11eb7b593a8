"""A small comparison that has released its Draft A, and ways to read what comes of it."""

import html
import re
import shutil
from pathlib import Path

from reportgen.releases.audit import audit_releases
from tests.helpers import run

FORMAT_1 = Path(__file__).parent / "format-1"
REASON = "corrections:\n  - {labs: B, reason: A dilution factor was copied wrongly}\n"


def released(parent):
    """The lead comparison of `tests.helpers`, with the release `draft-a` as the first version wrote it."""
    folder = Path(shutil.copytree(FORMAT_1 / "draft-a/inputs/demo-k1", parent / "demo-k1"))
    shutil.copytree(FORMAT_1, folder / "releases")
    return folder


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
