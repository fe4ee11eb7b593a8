"""What the pages refuse, and what they store. The browser's part is in `test_in_the_browser`."""

import html
import http.client
import io
import re
from contextlib import closing
from urllib.parse import urlencode, urlsplit

import pytest

import reportgen
from reportgen import limits
from reportgen.checksums import checksum
from reportgen.workbench import start
from reportgen.workbench.app import opened
from tests.helpers import DATA, DEFINITION, copy_bundled, edit, run, write_comparison

FACTS = {"title": "A title", "code": "K1", "pilot": "A", "measurand": "Mass", "unit.0": "g"}


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def upload(text, name="t.csv"):
    return io.BytesIO(text.encode() if isinstance(text, str) else text), name


def hidden(page):
    return dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', page))


def keys(page):
    return {lab: key for key, lab in re.findall(r'name="out" value="([^"]*)".*?aria-label="Exclude ([^"]*)"', page)}


@pytest.fixture
def demo(client):
    return write_comparison(client.session.home / "demo")


@pytest.fixture(autouse=True)
def no_first_build(monkeypatch):
    monkeypatch.setattr(start, "start_build", lambda folder: None)


def test_only_the_key_from_this_computer_and_this_page_is_answered(demo, tmp_path):
    with opened(str(demo), tmp_path / "out", 0) as address:
        host, path = urlsplit(address)[1:3]

        def status(path, method="GET", **headers):
            with closing(http.client.HTTPConnection(host, timeout=60)) as connection:
                connection.request(method, path, headers=headers)
                return connection.getresponse().status

        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/[\w-]{24}/of/demo/", address)
        assert status(path) == status(path, Origin=f"http://{host}") == 200
        assert status("/") == status("/of/demo/") == status("/x" + path[2:].replace("/", "x/", 1)) == 403
        assert status(path, Host="other.invalid") == 403
        for origin in ("http://other.invalid", "null", "http://127.0.0.1:1"):
            assert status(f"{path}send/build", "POST", Origin=origin) == 403
        assert status(f"{path}send/build") == 405
    assert not (tmp_path / "out").exists()


def test_looking_changes_nothing(client, demo):
    staged = client.post("/of/demo/returned", file=upload(DATA.replace("10.30", "10.35"), "new.csv"))
    before = files(client.session.home)
    for path in ("", "setup", "decide", "decide/trial?method=median", "write", "send", "cell?file=data/lead.csv"):
        client.get(f"/of/demo/{path}")
    client.get(staged)
    client.post("/of/demo/write/preview", 200, text="Words.")
    assert files(client.session.home) == before


def test_no_path_leads_out_of_the_folder(client, demo, tmp_path):
    (tmp_path / "secret.csv").write_text("secret")
    (demo / "data/link.txt").symlink_to(tmp_path / "secret.csv")
    for path in (
        "cell?file=../../secret.csv",
        "cell?file=data/link.txt",
        "built/../../../secret.csv",
        "write?section=../x",
    ):
        client.get(f"/of/demo/{path}", 404)
    client.get("/of/../", 404)
    (demo / "data/link.txt").unlink()
    staged = client.post("/of/demo/returned", file=upload("lab,value,u\n", "../../out.csv"))
    client.post(staged, **hidden(client.get(staged)))
    assert (demo / "data/out.csv").is_file()
    (demo / "text").symlink_to(tmp_path)
    assert "leads out" in client.post("/of/demo/write", 422, text="x", seen="none")


def test_uploads_keep_to_the_limit_and_to_tables(client):
    assert "limit of 20 MB" in client.post("/table", 413, file=upload(b"0" * (limits.MAX_FILE_BYTES + 1)))
    assert "This is no table" in client.post("/table", 422, file=upload("x", "a.exe"))


def test_names_stay_text(client):
    staged = client.post("/table", cells="lab\tvalue\tu\t<b>\n<i>x</i>\t1\t0.1\tq\nB\t2\t0.1\tq\n")
    pages = [client.get(staged)]
    client.post(staged, **FACTS | {"pilot": "B", "title": "<i>x</i>"})
    pages += [client.get(f"/of/k1/{view}") for view in ("", "setup", "decide")]
    assert all("&lt;i&gt;x" in page and "<i>x" not in page and "<b>" not in page for page in pages)


def test_unknown_titles_and_ambiguous_dates_are_asked_about_and_the_answers_kept(client):
    staged = client.post(
        "/table", file=upload("Institut;Mittel;Fehler;date\nA;1,5;0,1;03/04/2030\nB;2,5;0,1;04/04/2030\n")
    )
    assert "What is “Mittel”?" in client.words(staged)
    answers = {"title:Institut": "lab", "title:Mittel": "value", "title:Fehler": "u"}
    asked = client.words(f"{staged}?{urlencode(answers)}")
    assert "Which comes first in a date?" in asked
    assert "input:" not in asked
    client.post(f"{staged}?{urlencode(answers | {'dates': 'month-first'})}", **FACTS)
    mass = reportgen.analyse(client.session.home / "k1").measurands["mass"]
    assert mass.evaluated.reference.value == pytest.approx(2.0)
    assert mass.results["A"].date.month == 3


@pytest.mark.parametrize(
    "cells",
    [
        "measurand,lab,value,u,unit\n1 kg,A,1,0.1,mg\n1 kg,B,3,0.1,mg\n2 g,A,5,0.1,µg\n2 g,B,7,0.1,µg\n",
        "lab,1 kg (mg),u,2 g (µg),u\nA,1,0.1,5,0.1\nB,3,0.1,7,0.1\n",
    ],
)
def test_a_table_of_several_measurands_becomes_one_comparison(client, cells):
    client.post(client.post("/table", file=upload(cells)), **FACTS)
    found = reportgen.analyse(client.session.home / "k1").measurands.values()
    assert [(m.measurand.name, m.measurand.unit, round(m.evaluated.reference.value, 9)) for m in found] == [
        ("1 kg", "mg", 2),
        ("2 g", "µg", 6),
    ]


def test_a_folder_that_is_there_is_not_touched(client):
    before = files(write_comparison(client.session.home / "k1"))
    assert "already" in client.post(client.post("/table", file=upload(DATA)), 422, **FACTS)
    assert files(client.session.home) == before


def test_a_finding_leads_to_its_cell(client):
    definition = DEFINITION + "conditions: {temperature: {value: 23, tolerance: 1, unit: °C}}\n"
    data = "lab,value,u,temperature\nA,10.1,0.1,23.0\nB,10.3,0.2,24.6\nC,9.9,0.2,23.1\n"
    folder = write_comparison(client.session.home / "demo", definition, {"data/lead.csv": data})
    for shown in ("24.6", "1O.3"):
        link = html.unescape(re.search(r'class="place" href="([^"]*)#here', client.get("/of/demo/"))[1])
        assert f'aria-current="true">{shown}<' in client.get(link)
        (folder / "data/lead.csv").write_text(data.replace("10.3", "1O.3"))


def test_adopting_changes_only_the_reference_value_and_never_a_file_edited_meanwhile(client, demo):
    edit(demo / "comparison.yaml", "    unit: mg/kg\n", "    unit:   mg/kg   # as agreed\n")
    before, page = (demo / "comparison.yaml").read_text(), client.get("/of/demo/decide")
    code = keys(page)["C"]
    address, reasons = f"/of/demo/decide/adopt?method=mean&out={code}", {"reason": "Agreed", f"reason.{code}": "Late"}
    seen = hidden(page)
    assert "reason is missing" in client.post(address, 422, **seen, reason="Agreed")
    assert "changed elsewhere" in client.post(address, 422, **seen | {"seen": checksum(b"earlier")}, **reasons)
    (demo / "data/lead.csv").write_text(DATA.replace("10.10", "10.70"))
    assert "data were changed" in client.post(address, 422, **seen, **reasons)
    (demo / "data/lead.csv").write_text(DATA)
    assert (demo / "comparison.yaml").read_text() == before
    client.post(address, **seen, **reasons)
    added = "    reference:\n      method: mean\n      reason: Agreed.\n      exclude: {C: Late}\n"
    assert (demo / "comparison.yaml").read_text() == before + added

    def adopt(query, why):
        client.post(
            f"/of/demo/decide/adopt?{query}", **hidden(client.get("/of/demo/decide")), **{f"reason.{code}": why}
        )
        return reportgen.analyse(demo).measurands["lead"]

    back = adopt("method=mean", "It came")
    assert back.evaluated.reference.value == pytest.approx(10.1)
    assert back.measurand.reference.reason == "Agreed.\nThe result of C was included again: It came."
    assert adopt(f"method=mean&out={code}", "Faulty").measurand.reference.reason == "Agreed."


def test_the_result_without_a_label_can_be_left_out_alone(client):
    rows = "lab,label,value,u,include\nA,,1,0.1,no\nA,second,2,0.1,yes\nB,,4,0.1,yes\nC,,6,0.1,yes\n"
    staged = client.post("/table", file=upload(rows))
    assert "4.000 u" in client.words(staged)
    client.post(staged, **FACTS)
    codes = keys(client.get("/of/k1/decide"))
    assert "4.000 g" in client.words("/of/k1/decide")
    assert "3.667 g" in client.words(f"/of/k1/decide/trial?method=weighted-mean&out={codes['A/second']}")
    folder = client.session.home / "k1"
    edit(folder / "comparison.yaml", "format: 1", "format: 1\nanonymous_secret: five quite random words")
    out = reportgen.build(folder, folder.parent / "out", only=["summary"], formats=["html"], anonymous=True)
    assert "4.000" in (out / "summary.html").read_text(encoding="utf-8")


def set_up(client, field, status=303, **typed):
    """Start from a field's example, and retype some fields; `a_0_b` is the field a.0.b."""
    client.post("/example", field=field, code="K1", title="Ours")
    form = {key.replace("_", "."): value for key, value in typed.items()}
    answer = client.post("/of/k1/setup", status, seen=hidden(client.get("/of/k1/setup"))["seen"], **form)
    return reportgen.load(client.session.home / "k1").definition if status == 303 else answer


def test_coefficients_follow_their_standards(client):
    swapped = set_up(client, "electricity", standards_0_id="R2", standards_1_id="R1")
    assert [item.standard for item in swapped.measurands[0].coefficients] == ["R2", "R1"]


def test_a_removed_laboratory_leaves_its_period_to_no_other(client):
    refusal = set_up(client, "electricity", 422, participants_1_remove="on", participants_2_id="B")
    assert "B is removed, but the timetable still names it" in refusal


def test_the_blocks_keep_their_shared_keys_when_the_first_goes(client):
    blocks = set_up(client, "length", measurands_0_remove="on", measurands_1_parameter="50").measurands
    assert [(item.id, item.parameter.value, item.unit) for item in blocks[:2]] == [
        ("steel-25", 50, "nm"),
        ("steel-100", 100, "nm"),
    ]
    text = (client.session.home / "k1/comparison.yaml").read_text(encoding="utf-8")
    assert text.count("iterated-weighted-mean  # drops") == text.count("iterated-weighted-mean") == 1


def test_another_laboratorys_file_of_the_same_name_replaces_nothing(client, demo):
    (demo / "data/lead.csv").write_text("lab,value,u\nA,10.1,0.1\n")
    staged = client.post("/of/demo/returned", file=upload("lab,value,u\nB,10.3,0.2\n", "lead.csv"))
    assert "This removes the rows of A" in client.words(f"{staged}?replaces=data/lead.csv")
    client.post(staged, **hidden(client.get(staged)))
    assert list(reportgen.analyse(demo).measurands["lead"].results) == ["A", "B"]


def test_codes_leave_no_name_on_the_page(client):
    folder = copy_bundled("ccem-k8", client.session.home)
    labs = [lab.id for lab in reportgen.load(folder).definition.participants]
    for address in ("decide?codes=on", "decide/trial?codes=on&method=median"):
        page = re.sub(r'href="data:[^"]*"', "", client.get(f"/of/ccem-k8/{address}"))
        assert not re.findall(rf"\b({'|'.join(labs)})\b", page)
        assert list(keys(page)) == sorted(keys(page))
        assert len(keys(page)) == len(labs)


def test_a_returned_file_takes_the_place_of_the_one_that_is_named_and_is_refused_if_that_changed(client, demo):
    new = DATA.replace("10.30", "10.60")
    staged = client.post("/of/demo/returned", file=upload(new, "lead 2.csv"))
    form = hidden(client.get(staged))
    assert form["replaces"] == "data/lead.csv"
    (demo / "data/lead.csv").write_text(DATA + "\n")
    assert "changed elsewhere" in client.post(staged, 422, **form)
    client.post(staged, **hidden(client.get(staged)))
    assert (demo / "data/lead 2.csv").read_text() == new
    assert (demo / ".previous/lead-1.csv").read_text() == DATA + "\n"
    assert reportgen.analyse(demo).measurands["lead"].results["B"].value == 10.6


def test_a_definition_that_cannot_be_read_can_be_mended_on_the_page(client, demo):
    edit(demo / "comparison.yaml", "pilot: A", "pilot: Z")
    assert "is not the id of any" in client.get("/of/demo/", 422)
    client.post("/of/demo/setup/text", text=DEFINITION, seen=hidden(client.get("/of/demo/setup"))["seen"])
    assert "3 of 3" in client.words("/of/demo/")


def test_a_table_of_comments_is_not_taken_for_results(client, demo):
    table = "lab,section,comment,answer\nB,2,Which balance?,\nC,3,A typo.,Mended.\n"
    assert "table of comments" in client.post("/of/demo/returned", 422, file=upload(table))
    client.post("/of/demo/comments", file=upload(table))
    page = client.words("/of/demo/")
    assert "Without an answer: 1 of 2" in page
    assert "Which balance?" in page
    assert "A typo." not in page
    assert "already" in client.post("/of/demo/comments", 422, file=upload(table))


def test_a_second_change_is_asked_about_beside_the_reason_for_the_first(client, demo):
    assert run("release", demo, "draft-a", "--format", "html").exit_code == 0
    edit(demo / "data/lead.csv", "10.30", "10.35")
    edit(demo / "comparison.yaml", "pilot: A", "pilot: A\ncorrections: [{labs: B, reason: A slip.}]")
    assert run("release", demo, "draft-b", "--format", "html").exit_code == 0
    assert "Why the values" not in client.words("/of/demo/send")
    edit(demo / "data/lead.csv", "10.35", "10.40")
    assert "since the last release, as the reports will print it On record already: A slip." in client.words(
        "/of/demo/send"
    )


def test_the_preview_tells_if_the_protocol_cannot_have_a_shared_text(client, demo):
    period = "schedule: [{activity: Measuring, start: 2030-01-01, end: 2030-02-01}]"
    edit(demo / "comparison.yaml", "pilot: A", f"pilot: A\n{period}")
    assert "The protocol has this text too" in client.post(
        "/of/demo/write/preview", 422, text="{{ ref('conclusions') }}"
    )
