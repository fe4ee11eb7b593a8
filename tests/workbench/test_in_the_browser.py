"""The pilot's way through the workbench, in Chromium. Expected numbers are worked out here from the table."""

import json
import os
import zipfile

import numpy as np
import openpyxl
import pytest

from tests.helpers import DEFINITION, pdf_pages, run, write_comparison

expect = pytest.importorskip("playwright.sync_api").expect
expect.set_options(timeout=120_000)

RESULTS = {
    "PTB": (10.12, 0.10),
    "NPL": (10.05, 0.16),
    "LNE": (10.61, 0.12),
    "NIST": (10.08, 0.20),
    "NMIJ": (9.98, 0.24),
}


def workbook(path, results):
    book = openpyxl.Workbook()
    for row in (("Laboratory", "Value (mg)", "U"), *((lab, *own) for lab, own in results.items())):
        book.active.append(row)
    book.save(path)
    return path


def mean(results, without=""):
    x, U = np.array([own for lab, own in results.items() if lab != without]).T
    return np.average(x, weights=U**-2)


def drop(page, path):
    files = page.evaluate_handle(
        """([name, bytes]) => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([new Uint8Array(bytes)], name));
            return transfer;
        }""",
        [path.name, list(path.read_bytes())],
    )
    page.dispatch_event("body", "drop", {"dataTransfer": files})


def go(page, view):
    page.get_by_role("navigation").get_by_role("link", name=view).click()


def look(page, name):
    """With SCREENSHOTS set to a folder, each view is kept there."""
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/{name}.png")


def released(folder, label):
    return json.loads((folder / "releases" / label / "results.json").read_text())["measurands"]["mass"]


def test_from_a_dropped_workbook_to_draft_a_and_through_a_correction_to_draft_b(visit, tmp_path):
    (tmp_path / "mail").mkdir()
    first, folder = workbook(tmp_path / "mail/results.xlsx", RESULTS), tmp_path / "demo.m-k1"
    with visit() as page:
        look(page, "start")
        drop(page, first)
        page.get_by_label("Which coverage factor").fill("2")
        look(page, "question")
        page.get_by_role("button", name="Read it so").click()
        expect(page.locator(".reference")).to_contain_text(f"{mean(RESULTS):.3f}")
        page.get_by_label("Title").fill("Comparison of a 10 mg weight")
        page.get_by_label("Code").fill("DEMO.M-K1")
        page.locator("[name=pilot]").select_option("PTB")
        page.get_by_label("What was measured").fill("Mass")
        look(page, "table")
        assert not folder.exists()
        page.get_by_role("button", name="Make the folder").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        expect(page.get_by_role("link", name="Draft A, PDF")).to_be_visible()
        assert (folder / "data/results.xlsx").read_bytes() == first.read_bytes()

        go(page, "Decide")
        before = (folder / "comparison.yaml").read_text()
        page.locator("rect[data-result]", has_text="LNE").click()
        expect(page.locator("#trial .reference")).to_contain_text(f"{mean(RESULTS, 'LNE'):.3f}")
        expect(page.locator("#verdicts")).to_contain_text("PTB now agrees")
        look(page, "decide")
        page.get_by_role("button", name="Adopt").click()
        page.get_by_label("Why LNE is excluded").fill("Its balance was faulty: see #3")
        look(page, "adopt")
        assert (folder / "comparison.yaml").read_text() == before
        page.get_by_role("button", name="Write it to").click()
        expect(page.get_by_role("status")).to_contain_text("Adopted")

        go(page, "Write")
        page.get_by_label("Introduction: your text").fill("The weight travelled *by hand*.")
        expect(page.frame_locator("#preview").locator("body")).to_contain_text("The weight travelled by hand.")
        expect(page.frame_locator("#preview").get_by_text("The weight travelled")).to_be_in_viewport()
        look(page, "write")
        assert not (folder / "text").exists()
        page.get_by_role("button", name="Save").click()
        expect(page.locator(".said")).to_contain_text("Saved")

        go(page, "Send")
        page.get_by_role("button", name="Release").click()
        expect(page.get_by_role("status")).to_contain_text("Released draft-a")
        assert released(folder, "draft-a")["reference"]["value"] == pytest.approx(mean(RESULTS, "LNE"))
        with page.expect_download() as download:
            page.get_by_role("link", name="Download draft-a").click()
        assert {"draft-a.pdf", "calculation.xlsx"} <= {*zipfile.ZipFile(download.value.path()).namelist()}

        go(page, "Follow")
        corrected = RESULTS | {"NPL": (10.15, 0.16)}
        second = workbook(tmp_path / "mail/results corrected.xlsx", corrected)
        drop(page, second)
        expect(page.get_by_label("It replaces")).to_have_value("data/results.xlsx")
        look(page, "returned")
        page.locator("li", has_text="changed after draft-a").get_by_role("link").click()
        expect(page.locator("#here")).to_contain_text("NPL10.15")
        look(page, "cell")
        page.get_by_role("button", name="Back").click()
        page.get_by_role("button", name="Save it").click()
        expect(page.get_by_role("status")).to_contain_text("The earlier file is kept")
        look(page, "follow")
        assert [path.read_bytes() for path in (folder / "data").iterdir()] == [second.read_bytes()]
        assert (folder / ".previous/results-1.xlsx").read_bytes() == first.read_bytes()

        go(page, "Send")
        page.get_by_label("Why the values of NPL changed").fill("A digit was mistyped.")
        look(page, "send")
        page.get_by_role("button", name="Release").click()
        expect(page.get_by_role("status")).to_contain_text("Released draft-b")

    assert released(folder, "draft-b")["reference"]["value"] == pytest.approx(mean(corrected, "LNE"))
    report = folder / "releases/draft-b/documents/draft-b.pdf"
    text = " ".join(pdf_pages(report))
    assert all(words in text for words in ("A digit was mistyped.", "Its balance was faulty: see #3", "by hand"))
    assert run("verify", folder).exit_code == 0
    assert run("build", folder, "--only", "draft-b", "--format", "pdf", "--out", tmp_path / "again").exit_code == 0
    assert (tmp_path / "again/demo.m-k1/draft-b.pdf").read_bytes() == report.read_bytes()


def tab_to(page, name):
    for _ in range(60):
        page.keyboard.press("Tab")
        label = "e => e === document.body ? '' : e.ariaLabel || (e.labels?.[0] || e).innerText"
        if name in page.evaluate(f"({label})(document.activeElement)"):
            return
    pytest.fail(f"the Tab key never reaches '{name}'")


def test_pasting_deciding_and_releasing_need_only_the_keyboard(visit, tmp_path):
    with visit() as page:
        tab_to(page, "Or paste")
        page.keyboard.insert_text("lab\tvalue (g)\tu\nA\t1,10\t0,10\nB\t1,30\t0,20\nC\t2,00\t0,10\nD\t1,20\t0,10")
        tab_to(page, "Read the table")
        page.keyboard.press("Enter")
        expect(page.locator(".reference")).to_be_visible()
        for label, typed in (("Title", "Keys"), ("Code", "K1"), ("Pilot", "A"), ("What was measured", "Mass\n")):
            tab_to(page, label)
            page.keyboard.type(typed)
        expect(page.get_by_role("link", name="Draft A, PDF")).to_be_visible()
        tab_to(page, "Decide")
        page.keyboard.press("Enter")
        expect(page.locator("#trial")).to_be_visible()
        tab_to(page, "Method")
        page.keyboard.press("ArrowDown")
        expect(page.locator("#trial .reference")).to_contain_text("1.40")
        tab_to(page, "Exclude C")
        page.keyboard.press("Space")
        expect(page.locator("#trial .reference")).to_contain_text("1.200")
        expect(page.get_by_label("Exclude C")).to_be_focused()
        tab_to(page, "Adopt")
        page.keyboard.press("Enter")
        expect(page.get_by_label("Why this method")).to_be_focused()
        page.keyboard.type("Agreed at the meeting")
        tab_to(page, "Why C")
        page.keyboard.type("It was late\n")
        expect(page.get_by_role("status")).to_contain_text("Adopted")
        tab_to(page, "Send")
        page.keyboard.press("Enter")
        expect(page.get_by_role("button", name="Release")).to_be_visible()
        tab_to(page, "Release")
        page.keyboard.press("Enter")
        expect(page.get_by_role("status")).to_contain_text("Released draft-a")
    reference = released(tmp_path / "k1", "draft-a")["reference"]
    assert (reference["method"], reference["value"]) == ("mean", pytest.approx(1.2))


def test_an_example_is_made_one_s_own_in_forms(visit, tmp_path):
    with visit() as page:
        page.get_by_label("Field").select_option("mass")
        page.get_by_label("Code").fill("M-K9")
        page.get_by_label("Title", exact=True).fill("Our kilograms")
        page.get_by_role("button", name="Start from the example").click()
        page.get_by_label("Acronym, participants row 1").fill("BIPM")
        page.get_by_label("Remove, participants row 3").check()
        page.get_by_role("button", name="Add a participant").click()
        page.keyboard.type("NEW")
        page.get_by_label("Institute, participants row 6").fill("A new institute")
        page.get_by_label("Route, standards row 1").fill("A, B, NEW, A")
        look(page, "setup")
        page.get_by_role("button", name="Save", exact=True).click()
        expect(page.get_by_role("status")).to_have_text("Saved.")
    text = (tmp_path / "m-k9/comparison.yaml").read_text(encoding="utf-8")
    for line in ("pilot: BIPM", "  - {id: NEW, name: A new institute}", "route: [BIPM, B, NEW, BIPM]}", "# two petals"):
        assert line in text
    assert "Laboratory C" not in text


def test_what_was_typed_stays_when_the_file_was_changed_meanwhile(visit, tmp_path):
    folder = write_comparison(tmp_path / "demo", DEFINITION.replace("Laboratory B", '"<img src=x onerror=fail()>"'))
    with visit(folder) as page:
        go(page, "Write")
        page.get_by_label("Introduction: your text").fill("From the page.")
        (folder / "text").mkdir()
        (folder / "text/introduction.md").write_text("From an editor.")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
        expect(page.get_by_label("Introduction: your text")).to_have_value("From the page.")
        expect(page.frame_locator("#preview").locator("body")).to_contain_text("<img src=x onerror=fail()>")
    assert (folder / "text/introduction.md").read_text() == "From an editor."
