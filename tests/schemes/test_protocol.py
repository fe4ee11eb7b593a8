"""The stages reach a scheme through its protocol alone. import-linter keeps its classes from them."""

import ast
from importlib import import_module
from pathlib import Path

import pytest

import reportgen
from reportgen.checks import WARNINGS
from reportgen.definition.measurand import Measurand
from reportgen.definition.schemes import SCHEMES
from reportgen.history.errata import ERRATA
from reportgen.resources import TEMPLATES

PACKAGE = Path(reportgen.__file__).parent
# This one is also an ordinary word, so only a comparison with a `scheme` gives it away.
NAMES = set(SCHEMES) - {"results"}


def holds(nodes, names):
    return any(isinstance(item, ast.Constant) and item.value in names for node in nodes for item in ast.walk(node))


def is_called(node, name):
    return getattr(node, "attr", getattr(node, "id", None)) == name


def is_branch(node):
    match node:
        case ast.Compare(left=left, comparators=others):
            sides = [left, *others]
            return holds(sides, SCHEMES if any(is_called(side, "scheme") for side in sides) else NAMES)
        case ast.Match(subject=subject):
            return is_called(subject, "scheme") or is_called(subject, "detail")
        case ast.Dict(keys=keys):
            return holds(filter(None, keys), NAMES)
        case ast.Call(func=ast.Name(id="isinstance"), args=[subject, kind]):
            return is_called(subject, "detail") and not is_called(kind, "Exported")
    return False


def branches(source):
    return [node.lineno for node in ast.walk(ast.parse(source)) if is_branch(node)]


@pytest.mark.parametrize(
    "source",
    [
        "definition.scheme != 'results'",
        "name in ('star', 'bilateral')",
        "{'star': one}.get(name)",
        "isinstance(results.detail, Star)",
        "match results.detail:\n case Star(): pass",
    ],
)
def test_the_search_finds_a_branch(source):
    assert branches(source) == [1]


def test_no_stage_branches_on_a_scheme():
    own = [PACKAGE / "definition/schemes.py", *(PACKAGE / "schemes" / name for name in SCHEMES)]
    stages = [path for path in PACKAGE.rglob("*.py") if not any(map(path.is_relative_to, own))]
    assert [f"{path}:{line}" for path in stages for line in branches(path.read_text("utf-8"))] == []


def test_every_folder_is_in_the_table_and_in_the_help():
    assert {path.parent.name for path in PACKAGE.glob("schemes/*/scheme.py")} == set(SCHEMES)
    assert "|".join(SCHEMES) in (PACKAGE / "cli/new.py").read_text("utf-8")


@pytest.mark.parametrize("name", SCHEMES)
def test_a_scheme_is_whole(name):
    scheme = import_module(f"reportgen.schemes.{name}.scheme").SCHEME
    assert issubclass(Measurand, SCHEMES[name])
    assert set(scheme.checks) <= set(WARNINGS)
    assert set(scheme.errata) <= {erratum.name for erratum in ERRATA}
    assert (TEMPLATES / f"documents/schemes/{name}.md").is_file()
    assert (TEMPLATES / f"new/{name}.yaml.jinja").is_file()
