"""Making outputs on all cores: first those that need no other, such as figures, and then the documents."""

from __future__ import annotations

import os
import signal
import threading
import time
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import suppress
from typing import Any

from reportgen.building.outputs import Files, Output
from reportgen.errors import Problem, collecting, raise_if_any

# With fewer slow outputs than this, starting processes takes longer than they save.
_WORTH_A_POOL = 8
# Each process takes about 200 MB.
_MOST_PROCESSES = 6
_AFFECTS_OUTPUT = ("PATH", "SOURCE_DATE_EPOCH")


def cores() -> int:
    """How many processes may run at once. `REPORTGEN_JOBS` overrides it."""
    import loky

    setting = os.environ.get("REPORTGEN_JOBS", "")
    return int(setting) if setting.isdecimal() and int(setting) > 0 else min(loky.cpu_count(), _MOST_PROCESSES)


def make(outputs: Sequence[Output], read: Callable[[str], bytes]) -> Generator[tuple[Output, Files], None, None]:
    """Each output with its files. `read` gives a needed file that is not among them.

    Bad input stops only what needs it, and is raised at the end.
    """
    pool = _pool() if sum(output.slow for output in outputs) >= _WORTH_A_POOL and cores() > 1 else None
    coming, needed = {name for o in outputs for name in o.files}, {name for o in outputs for name in o.needs}
    at_hand, problems = {name: read(name) for name in needed - coming}, list[Problem]()
    try:
        for later in (False, True):
            ready = [o for o in outputs if bool(o.needs) == later and at_hand.keys() >= set(o.needs)]
            ready.sort(key=lambda output: output.slow)  # The quick ones are made here, while the pool works.
            given = [{name: at_hand[name] for name in output.needs} for output in ready]
            started = [_start(pool, output, needs) for output, needs in zip(ready, given, strict=True)]
            for output, needs, future in zip(ready, given, started, strict=True):
                with collecting(problems):
                    # If a process has died, perhaps for lack of memory, its work is done here.
                    lost = future is None or isinstance(future.exception(), BrokenExecutor)
                    files = dict(
                        zip(output.files, output.make(needs) if lost or not future else future.result(), strict=True)
                    )
                    at_hand |= {name: data for name, data in files.items() if name in needed}
                    yield output, files
    except BaseException:
        if pool:
            pool.shutdown(kill_workers=True)
        raise
    raise_if_any(problems)


def _pool() -> Any:
    """loky's, which needs no `__main__` guard in a user's script. Its processes end after idling a while."""
    import loky

    environment = {name: os.environ.get(name, "") for name in _AFFECTS_OUTPUT} | {"OPENBLAS_NUM_THREADS": "1"}
    return loky.get_reusable_executor(cores(), initializer=_serve, initargs=(os.getpid(),), env=environment)


def _serve(build: int) -> None:
    """A worker leaves Ctrl+C to the build's process, and ends if that is killed, where the system tells it so."""

    def end_with_it() -> None:
        while os.getppid() == build:
            time.sleep(0.5)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=end_with_it, daemon=True).start()


def _start(pool: Any, output: Output, needs: Files) -> Future[list[bytes]] | None:
    with suppress(RuntimeError, OSError):  # The pool is broken, or shut down.
        return pool.submit(output.make, needs) if pool and output.slow else None
    return None
