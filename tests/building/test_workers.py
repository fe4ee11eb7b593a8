import os
import select
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from reportgen.building.making import make
from reportgen.building.outputs import Output
from reportgen.errors import InputError, Problem
from tests.building.toy import files_in

ROOT = Path(__file__).parents[2]
HERE = str(os.getpid()).encode()


@pytest.fixture(autouse=True)
def _two_processes(monkeypatch):
    monkeypatch.setenv("REPORTGEN_JOBS", "2")


def process_ids(count, die_elsewhere=False):
    def pid(parent, needs):
        if die_elsewhere and os.getpid() != parent:
            os._exit(1)
        return [str(os.getpid()).encode()]

    return [Output((f"{n}",), "", partial(pid, os.getpid()), slow=True) for n in range(count)]


def made(outputs, found=None):
    found = {} if found is None else found
    for _, files in make(outputs, str.encode):
        found |= files
    return found


def test_small_work_starts_no_process_and_large_work_does():
    assert set(made(process_ids(2)).values()) == {HERE}
    assert HERE not in made(process_ids(10)).values()


def test_what_a_dead_process_leaves_is_done_here():
    assert list(made(process_ids(10, die_elsewhere=True)).values()) == [HERE] * 10


def test_an_error_stops_only_what_needs_it():
    def fail(needs):
        raise InputError(Problem(None, "Wrong."))

    def joined(needs):
        return [b" ".join(needs.values())]

    others = [Output(("bad",), "", fail, slow=True), Output(("never",), "", joined, ("bad",))]
    found = {}
    with pytest.raises(InputError, match="Wrong"):
        made([*others, Output(("later",), "", joined, ("0", "kept")), *process_ids(10)], found)
    assert found["later"] == found["0"] + b" kept"
    assert "never" not in found


def test_a_script_without_a_main_guard_runs_once_and_workers_give_the_same_bytes(toy):
    toy.write({"b.doc": "math x^2\n" + "".join(f"figure f{n} {n}\n" for n in range(8))})
    script = toy.root / "script.py"
    script.write_text(
        "from pathlib import Path\nfrom tests.building import toy\ntoy.install()\nprint('ran')\n"
        "toy.Toy(Path(__file__).parent).build(formats=('pdf', 'html', 'tex'))\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "REPORTGEN_JOBS": "2"}
    assert subprocess.check_output([sys.executable, script], env=environment, text=True) == "ran\n"
    assert files_in(toy.folder) == files_in(toy.build(toy.root / "alone", formats=("pdf", "html", "tex")).folder)


@pytest.mark.skipif(not hasattr(os, "pidfd_open"), reason="needs Linux")
def test_a_worker_ends_when_the_build_is_killed():
    script = (
        "import os, time; from reportgen.building.making import _pool\n"
        "print(_pool().submit(os.getpid).result(), flush=True); _pool().submit(time.sleep, 100); time.sleep(100)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as build:
        worker = os.pidfd_open(int(build.stdout.readline()))
        build.kill()
    assert select.select([worker], [], [], 60)[0]
    os.close(worker)
