"""A build is stopped at each of its writes in turn, by a kill or by a full disk."""

import errno
import itertools
import os
import shutil
import signal
import sys
import threading

import pytest

from reportgen.building import exchange
from reportgen.errors import InputError
from tests.building.toy import Toy, files_in

needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
NEEDS_SPACE = ("os.rename", "os.link", "os.mkdir", "open")
FINISHED, REFUSED = 0, 2


def build_interrupted(toy, step, kill):
    """The exit status of a build in a child process, in which write number `step` is fatal or finds the disk full."""
    if child := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    writes = 0

    def hook(event, details):
        nonlocal writes
        if event == "open" and not details[2] & (os.O_WRONLY | os.O_RDWR):
            return
        if event in NEEDS_SPACE or (kill and event in ("os.remove", "os.rmdir", "ctypes.dlopen")):
            writes += 1
            if kill and writes == step:
                os.kill(os.getpid(), signal.SIGKILL)
            if writes == step:
                raise OSError(errno.ENOSPC, "No space left on device")

    status = 1
    try:
        sys.addaudithook(hook)
        toy.build()
        status = FINISHED if writes < step else 3
    except InputError as error:
        status = REFUSED if "Free some space" in str(error) else 1
    finally:
        os._exit(status)


@needs_fork
@pytest.mark.parametrize("kill", [True, False], ids=["killed", "disk full"])
@pytest.mark.parametrize("can_exchange", [True, False], ids=["exchanged", "in place"])
def test_an_interrupted_build_leaves_one_whole_output(toy, monkeypatch, kill, can_exchange):
    if can_exchange and not exchange.exchange(toy.source, toy.source):
        pytest.skip("this disk cannot exchange folders")
    monkeypatch.setattr(exchange, "AVAILABLE", can_exchange)
    monkeypatch.setattr("reportgen.resources.TEMPLATES", toy.root / "none")
    (toy.source / "b.doc").unlink()
    toy.build()
    (toy.folder / "tables/notes.txt").write_text("mine")
    old = files_in(toy.folder)
    shutil.copytree(toy.out, toy.root / "before")
    (toy.source / "a.doc").unlink()
    new = files_in(toy.write({"x.file": "two", "y.file": "new"}).build().folder)
    outcomes = []
    for step in itertools.count(1):
        shutil.rmtree(toy.out)
        shutil.copytree(toy.root / "before", toy.out)
        status = build_interrupted(toy, step, kill)
        if status == FINISHED:
            break
        assert status in ((-signal.SIGKILL,) if kill else (REFUSED, 3))
        if kill and not can_exchange:  # the next build undoes the swap, even if it then fails
            with pytest.raises(InputError):
                toy.write({"c.doc": "broken"}).build()
            (toy.source / "c.doc").unlink()
        outcomes.append(files_in(toy.folder))
        assert outcomes[-1] in (old, new), step
        assert files_in(toy.build().folder) == new, step
        assert not (toy.work / "replaced").exists(), step
    assert old in outcomes
    assert new in outcomes


def test_a_build_that_fails_leaves_the_output_and_nothing_staged(toy):
    old = files_in(toy.build().folder)
    with pytest.raises(InputError):
        toy.write({"x.file": "two", "b.doc": "math \\frac{1}"}).build()
    assert files_in(toy.folder) == old
    assert not any(path.is_dir() for path in toy.work.iterdir())


def test_a_file_saved_while_the_folders_are_exchanged_is_not_lost(toy, monkeypatch):
    toy.build()
    real, names = exchange.exchange, iter(["early.txt", "late.txt"])

    def save_then_exchange(folder, twin):
        (folder / next(names)).write_text("mine")
        return real(folder, twin)

    monkeypatch.setattr(exchange, "exchange", save_then_exchange)
    if not real(toy.source, toy.source):
        pytest.skip("this disk cannot exchange folders")
    toy.write({"x.file": "two"}).build()
    assert {"early.txt", "late.txt"} <= set(files_in(toy.folder))


def test_builds_at_the_same_time_do_not_mix(toy):
    rivals = [Toy(toy.root / name) for name in "pq"]
    for rival in rivals:
        rival.write({"comparison.yaml": "toy", **{f"{rival.root.name}{n}.file": "own" for n in range(5)}})
        rival.write({f"shared{n}.file": rival.root.name for n in range(20)})
    whole = [files_in(rival.build().folder) for rival in rivals]
    for _ in range(5):
        built = []
        threads = [
            threading.Thread(target=lambda rival=rival, built=built: built.append(rival.build(toy.out, force=True)))
            for rival in rivals * 2
        ]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        assert len(built) == 4
        assert all("had the same id" in warning.message for result in built for warning in result.warnings)
        assert files_in(toy.folder) in whole
