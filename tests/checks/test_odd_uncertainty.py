from tests.designs.helper import comparison, table, warnings_of


def test_one_reading_with_a_thousandfold_uncertainty_is_queried(tmp_path):
    rows = [
        (lab, "R1", f"2030-0{month}-0{day}", 1.0, 30 if (lab, day) == ("B", 3) else 0.03, 0.05)
        for month, lab in enumerate("ABA", 1)
        for day in range(1, 6)
    ]
    found = warnings_of(comparison(tmp_path, table("lab,standard,date,value,u_a,u_b", rows), "circulation"))
    assert [text for text in found if "line 9" in text and "some 1000 times larger than that of the rest" in text]
