import http.client
import queue
import re
import socket
import threading
from contextlib import closing, contextmanager

import pytest

from reportgen.building.records import Request
from reportgen.errors import InputError
from reportgen.workbench.watch import watch
from tests.building.toy import STAND_IN


class Browser:
    def __init__(self, port):
        self.port = port

    def get(self, path, host=None):
        with closing(http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)) as connection:
            connection.request("GET", path, headers={"Host": host} if host else {})
            answer = connection.getresponse()
            return answer.status, answer.read().decode()

    def reload_until(self, path, wanted):
        """Do as the script in the page does."""
        for _ in range(5):
            page = self.get(path)[1]
            if wanted(page):
                return page
            self.get("/.changes/" + re.search(r'const seen = "(\w+)"', page)[1] + path)
        pytest.fail(f"the page never changed: {page}")


@contextmanager
def watching(toy):
    said, stop = queue.SimpleQueue(), threading.Event()
    thread = threading.Thread(target=watch, args=(toy.source, toy.out, Request(), 0, said.put, stop))
    thread.start()
    try:
        yield Browser(int(re.search(r"http://127\.0\.0\.1:(\d+)/", said.get(timeout=60))[1]))
    finally:
        stop.set()
        thread.join()


def test_a_saved_change_reaches_the_page_and_leaves_the_real_output_alone(toy):
    with watching(toy) as browser:
        browser.reload_until("/a.html", lambda page: "First" in page)
        toy.write({"a.doc": "Changed sentence"})
        browser.reload_until("/a.html", lambda page: "Changed sentence" in page)
    assert [path.name for path in toy.out.iterdir()] == [".watch"]


def test_the_open_page_is_built_by_itself_first(toy, monkeypatch):
    compose, asked = STAND_IN.compose, queue.SimpleQueue()
    with watching(toy) as browser:
        browser.reload_until("/a.html", lambda page: "First" in page)
        monkeypatch.setattr(STAND_IN, "compose", lambda *given: asked.put(given[1].only) or compose(*given))
        toy.write({"a.doc": "Changed"})
        browser.reload_until("/a.html", lambda page: "Changed" in page)
        assert ("a",) in (asked.get(timeout=60), asked.get(timeout=60))


def test_errors_show_as_text_from_the_start_and_go_when_mended(toy):
    with watching(toy.write({"a.doc": "broken <i>"})) as browser:
        browser.reload_until("/", lambda page: "a.doc, line 1: This is broken &lt;i&gt;." in page)
        toy.write({"a.doc": "Mended"})
        browser.reload_until("/a.html", lambda page: "Mended" in page and "could not be built" not in page)
        toy.write({"b.doc": "broken again"})
        assert "Mended" in browser.reload_until("/a.html", lambda page: "broken again" in page)


def test_only_built_files_are_served_and_only_under_this_computers_name(toy):
    with watching(toy) as browser:
        browser.reload_until("/a.html", lambda page: "First" in page)
        (toy.out / ".watch/all/toy/notes.txt").write_text("mine")
        assert browser.get("/files/x") == browser.get("/files/x", f"localhost:{browser.port}") == (200, "one")
        for path in (
            "/notes.txt",
            "/tables/",
            "/../.reportgen/toy/state.json",
            "/%2e%2e/%2e%2e/%2e%2e/%2e%2e/source/a.doc",
        ):
            assert browser.get(path)[0] == 404
        for host in ("other.invalid", "localhost.other.invalid"):
            assert browser.get("/a.html", host)[0] == 403


def test_a_port_in_use_is_an_input_error(toy):
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="--port"):
        watch(toy.source, toy.out, Request(), taken.getsockname()[1], print)
