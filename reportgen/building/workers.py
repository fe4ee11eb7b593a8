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
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from typing import IO, Any

from reportgen.errors import InputError

_START = "import sys; sys.path[:] = sys.argv[1:]; from reportgen.building.workers import serve; serve()"
_SETTINGS = {
    # Where the C library offers them, large memory pages save the PDF compiler about a tenth of its time.
    "GLIBC_TUNABLES": "glibc.malloc.hugetlb=1:glibc.malloc.top_pad=0x2000000",
    # The other cores have workers of their own, and each thread takes memory.
    "RAYON_NUM_THREADS": "2",
    "OPENBLAS_NUM_THREADS": "1",
}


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
            env={**_SETTINGS, **os.environ},
        )
        self.pending: deque[Future[Any]] = deque()
        self._ended = False
        self._sending = threading.Lock()
        _widen(self.process.stdin, self.process.stdout)
        threading.Thread(target=self._collect, daemon=True).start()

    def submit(self, call: Callable[[], Any]) -> Future[Any]:
        """Start a call once those that are `pending` are done. It fails with its `InputError` or a `WorkerError`."""
        assert self.process.stdin
        future: Future[Any] = Future()
        with self._sending:
            try:
                data = pickle.dumps(call)
                if self._ended:
                    raise OSError
                self.pending.append(future)
                pickle.dump(data, self.process.stdin)
                self.process.stdin.flush()
            except (OSError, ValueError, AttributeError, TypeError, pickle.PickleError) as error:
                raise WorkerError from error
        return future

    def _collect(self) -> None:
        assert self.process.stdout
        with suppress(Exception), self.process.stdout:
            while True:
                result = pickle.load(self.process.stdout)
                future = self.pending.popleft()
                (future.set_exception if isinstance(result, Exception) else future.set_result)(result)
        self.process.kill()
        with self._sending:
            self._ended = True
            while self.pending:
                self.pending.popleft().set_exception(WorkerError())
        self.process.wait()

    def stop(self) -> None:
        """End the process at once."""
        assert self.process.stdin
        self.process.kill()
        with suppress(OSError):
            self.process.stdin.close()


def _widen(*pipes: IO[bytes] | None) -> None:
    """Through a pipe of the usual size a document takes many turns, and each waits for the interpreter."""
    if sys.platform == "linux":
        import fcntl

        for pipe in filter(None, pipes):
            with suppress(OSError):
                fcntl.fcntl(pipe, fcntl.F_SETPIPE_SZ, 2**20)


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
