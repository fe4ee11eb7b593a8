"""Results of different travelling standards are not averaged in silence."""

import pytest

from tests.helpers import DEFINITION, run, write_comparison


def table(title, names):
    return f"lab,{title},value,u\n" + "".join(f"{lab},{name},10,1\n" for lab, name in zip("ABC", names, strict=True))


@pytest.mark.parametrize(
    ("data", "found", "scheme"),
    [
        (table("standard,loop", ["G1,1", "G1,1", "G2,2"]), "standards (G1, G2) and loops (1, 2)", "circulation"),
        (table("Petal", "122"), "different loops (1, 2)", "circulation"),
        (table("Serial no.", "XYZ"), "different travelling standards (X, Y, Z)", "star"),
    ],
)
def test_different_standards_or_loops_name_the_scheme_to_use(tmp_path, data, found, scheme):
    folder = write_comparison(tmp_path / "demo-k1", files={"data/lead.csv": data})
    checked, analysed = run("check", folder), run("analyse", folder / "data/lead.csv")
    assert (checked.exit_code, analysed.exit_code) == (1, 0)
    for said in (checked.stdout, analysed.stderr):
        assert found in " ".join(said.split())
        assert f"'scheme: {scheme}'" in " ".join(said.split())


@pytest.mark.parametrize(
    ("data", "settings"),
    [
        (table("standard", ["G1", "g 1", ""]), ""),
        (table("loop", "122"), "    reference: {method: given, value: 0, u: 1, as_published: true}\n"),
    ],
)
def test_one_standard_and_published_deviations_are_not_questioned(tmp_path, data, settings):
    folder = write_comparison(tmp_path / "demo-k1", DEFINITION + settings, {"data/lead.csv": data})
    assert run("check", folder).exit_code == 0
