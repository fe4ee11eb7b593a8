"""Worker processes. They take a call through a pipe and send back its result; they write nothing in the output.

They are started as plain Python processes, not through `multiprocessing`, which would run the caller's script again.
"""

from __future__ import annotations

import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from reportgen.errors import InputError

_START = "import sys; sys.path[:] = sys.argv[1:]; from reportgen.building.workers import serve; serve()"


class WorkerError(Exception):
    """A worker has died, or could not do a job. The job is then done in the main process, where any fault shows."""


def cores() -> int:
    """How many processes can run at once. `REPORTGEN_JOBS` overrides it."""
    setting = os.environ.get("REPORTGEN_JOBS", "")
    if setting.isdecimal() and int(setting) > 0:
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """Document trees are large and have no cycles: looking through them for garbage would take a tenth of the time."""
    usual = gc.get_threshold()
    gc.set_threshold(max(usual[0], 200_000))
    try:
        yield
    finally:
        gc.set_threshold(*usual)


class Worker:
    """One process, which ends when its pipe closes and so cannot outlive a killed build."""

    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        )
        self.sent = self._received = 0
        self._early: dict[int, Any] = {}

    def send(self, call: Callable[[], Any]) -> int:
        """Start a call, and return its number."""
        assert self.process.stdin
        try:
            pickle.dump(pickle.dumps(call), self.process.stdin)
            self.process.stdin.flush()
        except (OSError, ValueError, AttributeError, TypeError, pickle.PickleError) as error:
            raise WorkerError from error
        self.sent += 1
        return self.sent

    def receive(self) -> Any:
        """Wait for the result of the earliest unanswered call."""
        return _or_raised(self._read())

    def answer_to(self, number: int) -> Any:
        """Wait for the result of one of the calls that were sent before the jobs."""
        self._read_up_to(number)
        return _or_raised(self._early[number])

    def catch_up(self) -> None:
        """Wait until all calls so far have been answered, so that `receive` gives the answers to those that follow."""
        self._read_up_to(self.sent)

    def _read_up_to(self, number: int) -> None:
        while self._received < number:
            result = self._read()
            self._early[self._received] = result

    def _read(self) -> Any:
        assert self.process.stdout
        try:
            result = pickle.load(self.process.stdout)
        except (OSError, ValueError, EOFError, pickle.PickleError) as error:
            raise WorkerError from error
        self._received += 1
        return result

    def stop(self) -> None:
        """End the process at once."""
        self.process.kill()
        threading.Thread(target=self.process.wait, daemon=True).start()  # The system takes a while to free it.
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


def _or_raised(result: Any) -> Any:
    if isinstance(result, Exception):
        raise result
    return result


@collecting_seldom()
def serve() -> None:
    """A worker's life."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not reach the pipe
    # On Windows, loading a library hangs while another thread waits on standard input itself.
    requests = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                calls.put(pickle.load(requests))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        try:
            result = pickle.loads(calls.get())()
        except InputError as error:
            result = error
        except Exception:
            result = WorkerError()
        pickle.dump(result, answers)
        answers.flush()
