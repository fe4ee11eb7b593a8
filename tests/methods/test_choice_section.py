"""Draft A's advice. The PCB 28 figures are those of R's metafor and of the Consensus Builder's manual."""

import reportgen
from tests.methods.helper import PCB, SHARED, documents, pcb_comparison


def section(tmp_path, keys="", data=PCB):
    (text,) = documents(pcb_comparison(tmp_path / "c", keys, data=data), "draft-a")
    return text[text.index("This section shows how far") : text.rindex("Conclusions")]


def test_the_methods_stand_side_by_side_with_the_advice(tmp_path):
    text = section(tmp_path)
    assert "advises the hierarchical Gaussian estimate; this report uses the weighted mean" in text
    assert "Sample 0 6 68.2 < 0.001" in text
    assert "Weighted mean 33.30 0.18 NIST, NMIJ, NRC" in text
    assert "Mandel–Paule 33.59 0.63 1.4 none" in text
    assert "Hierarchical Gaussian 33.61 0.79" in text
    assert "depends on the method for NARL, NIST, NMIJ and NRC" in text


def test_the_most_influential_result_is_named_with_its_shift(tmp_path):
    rows = [[float(cell) for cell in line.split(",")[1:3]] for line in PCB.splitlines()[1:-1]]
    without_nrc = sum(x / u**2 for x, u in rows) / sum(u**-2 for _, u in rows)
    expected = f"NRC has the most influence: without it the reference value would move by −{33.29957 - without_nrc:.2f}"
    assert expected in section(tmp_path)


def test_methods_that_do_not_suit_are_left_out_with_the_reason(tmp_path):
    text = section(tmp_path / "few", data="lab,value,u\nNIST,1.0,0.1\nNRC,1.1,0.1\n")
    assert "needs at least three results" in text
    assert "the hierarchical Gaussian estimate do not suit fewer than 3 results" in text
    text = section(tmp_path / "correlated", SHARED)
    assert "cannot honour the declared correlation" in text
    assert "Generalised least-squares mean" in text


def test_equal_values_give_no_influence_and_no_spread(tmp_path):
    text = section(tmp_path, data="lab,value,u\nNIST,5.0,0.1\nNRC,5.0,0.2\nNMIJ,5.0,0.3\nNARL,5.0,0.3\n")
    assert "They give the same reference value" in text
    assert "No single result, if left out, would move" in text


def test_only_draft_a_advises_and_only_where_there_is_a_choice(tmp_path):
    assert "Choice of reference value" not in documents(pcb_comparison(tmp_path / "c", ""), "draft-b")[0]
    published = pcb_comparison(tmp_path / "p", "reference: {method: given, value: 0, u: 0.1, as_published: true}")
    assert "Choice of reference value" not in documents(published, "draft-a")[0]


def test_ce_139_gives_the_published_values():
    found = reportgen.analyse("bipm-ri-k1-ce-139").to_dict()["measurands"]["Ce-139"]
    assert (round(found["reference"]["value"], 2), round(found["reference"]["u"], 2)) == (132.77, 0.14)
    for lab, D, U, places in (("NMIJ", -0.03, 0.65, 2), ("LNE-LNHB", -0.03, 0.98, 2), ("NMISA", 1.0, 1.4, 1)):
        assert [round(found["participants"][lab][key], places) for key in ("D", "U_D")] == [D, U]
