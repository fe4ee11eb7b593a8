import os
import select
import subprocess
import sys
import time
from contextlib import closing
from functools import partial
from pathlib import Path

import pytest

from reportgen.building import scheduler
from reportgen.building.scheduler import Job, Pool, run
from reportgen.errors import InputError, Problem, raise_if_any
from tests.building.toy import files_in

ROOT = Path(__file__).parents[2]


@pytest.fixture
def pool(monkeypatch):
    """One worker, which gets all the drawing."""
    monkeypatch.setenv("REPORTGEN_JOBS", "2")
    monkeypatch.setattr(scheduler, "_can_draw", lambda: False)
    with closing(Pool()) as pool:
        yield pool


def test_small_work_starts_no_process(pool):
    assert dict(run([Job("a", os.getpid, kind="any", cost=0.1)], pool)) == {"a": os.getpid()}
    assert pool.workers == []


def test_a_worker_does_jobs_and_its_errors_stop_only_what_needs_them(pool):
    pool.start_early()
    jobs = [
        Job("pid", os.getpid, kind="drawing"),
        Job("next", dict, ("pid",)),
        Job("bad", partial(raise_if_any, [Problem(None, "One.")]), kind="drawing"),
        Job("never", dict, ("bad",)),
        Job("worse", partial(raise_if_any, [Problem(None, "Two.")]), kind="waiting"),
    ]
    results = {}
    with pytest.raises(InputError, match=r"One\.\nTwo\."):
        results.update(run(jobs, pool))
    pid = pool.workers[0].process.pid if os.name != "nt" else results["pid"]
    assert results == {"pid": pid, "next": {"pid": pid}}


@pytest.mark.parametrize("killed", [True, False], ids=["worker killed", "job cannot be sent"])
def test_what_a_worker_cannot_do_is_done_here(pool, killed):
    pool.start_early()
    if killed:
        pool.workers[0].process.kill()
    jobs = [Job(name, lambda: os.getpid(), kind="drawing") for name in "ab"]
    assert dict(run(jobs, pool)) == dict.fromkeys("ab", os.getpid())


def test_a_call_started_ahead_is_made_by_a_worker_or_else_here(pool):
    assert pool.ahead(os.getpid)() == os.getpid()
    pool.start_early()
    first, second = pool.ahead(os.getpid), pool.ahead(partial(pow, 2, 5))
    assert second() == 32
    assert first() != os.getpid()
    assert pool.ahead(lambda: os.getpid())() == os.getpid()
    pool.ahead(partial(time.sleep, 100))
    unanswered = pool.ahead(os.getpid)
    pool.close()
    assert unanswered() == os.getpid()


@pytest.mark.parametrize(("call", "expected"), [(partial(dict, a="there"), "there"), (partial(os._exit, 1), "here")])
def test_a_started_job_is_called_only_if_its_worker_fails(pool, call, expected):
    pool.start_early()
    jobs = [Job("a", lambda: "here", kind="drawing", started=pool.submit(call)), Job("b", dict, ("a",), "any")]
    assert dict(run(jobs, pool)) == {"a": expected, "b": {"a": expected}}


def test_only_changed_figures_are_started_early_and_a_missing_one_is_still_drawn(toy, pool, monkeypatch):
    toy.write({"b.doc": "figure f 1\nfigure g 2"})
    toy.build()
    toy.write({"b.doc": "figure f 1\nfigure g 3"})
    (toy.folder / "figures/f.pdf").unlink()
    early, submit = [], Pool.submit
    monkeypatch.setattr(Pool, "submit", lambda pool, call: early.append(call.args[1]) or submit(pool, call))
    toy.build()
    assert early == ["figures/g.svg"]
    monkeypatch.setenv("REPORTGEN_JOBS", "1")
    assert files_in(toy.folder) == files_in(toy.build(toy.root / "clean").folder)


def test_a_script_without_a_main_guard_runs_once_and_workers_give_the_same_bytes(toy):
    toy.write({"b.doc": "figure f 1\nfigure g 2\nmath x^2"})
    script = toy.root / "script.py"
    script.write_text(
        "from pathlib import Path\nfrom tests.building import toy\ntoy.install()\nprint('ran')\n"
        "toy.Toy(Path(__file__).parent).build(formats=('pdf', 'html', 'tex'))\n"
    )
    environment = {**os.environ, "PYTHONPATH": str(ROOT), "REPORTGEN_JOBS": "2"}
    assert subprocess.check_output([sys.executable, script], env=environment, text=True) == "ran\n"
    assert files_in(toy.folder) == files_in(toy.build(toy.root / "alone", formats=("pdf", "html", "tex")).folder)


@pytest.mark.skipif(not hasattr(os, "pidfd_open"), reason="needs Linux")
def test_a_busy_worker_ends_when_the_build_is_killed():
    script = (
        "import functools, time; from reportgen.building.workers import Worker\n"
        "worker = Worker(); worker.submit(int).result(); worker.submit(functools.partial(time.sleep, 100))\n"
        "print(worker.process.pid, flush=True); time.sleep(100)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as build:
        worker = os.pidfd_open(int(build.stdout.readline()))
        build.kill()
    assert select.select([worker], [], [], 60)[0]
    os.close(worker)
