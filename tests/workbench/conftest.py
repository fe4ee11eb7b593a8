import shutil
from contextlib import contextmanager
from html import unescape
from re import sub

import pytest

from reportgen.workbench.app import application, opened
from reportgen.workbench.session import Session


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("Chromium is not installed")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield (running := playwright.chromium.launch(executable_path=chromium))
        running.close()


@pytest.fixture
def visit(browser, tmp_path, monkeypatch):
    """The workbench in a browser of laptop size. It may load nothing from elsewhere, and no script may fail."""
    monkeypatch.chdir(tmp_path)

    @contextmanager
    def page_of(target=None):
        with opened(target and str(target), tmp_path / "build", 0) as address:
            page, faults = browser.new_page(viewport={"width": 1366, "height": 768}), []
            page.set_default_timeout(120_000)
            home = address[: address.index("/", len("http://"))]
            page.on("request", lambda asked: asked.url.startswith((home, "data:")) or faults.append(asked.url))
            page.on("pageerror", lambda error: faults.append(error))
            page.goto(address)
            yield page
            page.close()
        assert not faults

    return page_of


class Client:
    """The same pages without a browser."""

    def __init__(self, home, scratch):
        self.session = Session(home, home / "build", scratch)
        self.raw = application(self.session, "KEY").test_client()

    def get(self, path, status=200):
        answer = self.raw.get(self._keyed(path))
        assert answer.status_code == status, answer.text
        return answer.text

    def words(self, path):
        return " ".join(unescape(sub(r"<[^>]*>", "", self.get(path))).split())

    def post(self, path, status=303, **data):
        """The next address, or else the refusal."""
        answer = self.raw.post(self._keyed(path), data=data)
        assert answer.status_code == status, answer.text
        if self.session.job:
            self.session.job.finished.wait()
        return answer.location or unescape(answer.text)

    @staticmethod
    def _keyed(path):
        return path if path.startswith("/KEY/") else f"/KEY{path}"


@pytest.fixture
def client(tmp_path):
    (tmp_path / "home").mkdir()
    return Client(tmp_path / "home", tmp_path / "scratch")
