import sys

import pytest

from tests.building.toy import COMPOSE, STAND_IN, Toy


@pytest.fixture
def toy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, COMPOSE, STAND_IN)
    monkeypatch.setenv("REPORTGEN_JOBS", "1")
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    files = {"comparison.yaml": "toy", "a.doc": "First\ntable t 1", "b.doc": "Second", "x.file": "one"}
    return Toy(tmp_path).write(files)
