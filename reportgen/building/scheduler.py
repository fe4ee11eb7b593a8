"""Runs jobs in the order that their needs allow, in this process and on the other cores."""

from __future__ import annotations

import heapq
import queue
import sys
import threading
from collections import Counter, defaultdict, deque
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Sequence
from concurrent import futures
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from reportgen.building.warm_up import warm_up
from reportgen.building.workers import Worker, WorkerError, cores
from reportgen.errors import InputError, Problem, raise_if_any

# About how long a new process takes to load the drawing library, in the rough seconds that jobs' costs are given in.
START_UP = 0.8
_SHORT = 0.05

Kind = Literal["here", "waiting", "any", "drawing"]


@dataclass(frozen=True)
class Job:
    """A call, which is given the results of its `needs` by name if it has any.

    A job of the kind `here` stays in this process. One that is `waiting` on another program gets a thread here.
    A `drawing` needs the drawing library, which is slow to load, so it goes to a worker that has it if there is one.
    One that a worker has `started` finds its result there under its name, and is called only if that worker fails.
    """

    name: str
    call: Callable[..., Any]
    needs: tuple[str, ...] = ()
    kind: Kind = "here"
    cost: float = 0.0
    started: futures.Future[Mapping[str, Any]] | None = None


def _can_draw() -> bool:
    return "matplotlib" in sys.modules


class Pool:
    """The workers of one build."""

    def __init__(self) -> None:
        self.workers: list[Worker] = []

    def start_early(self) -> None:
        """Let workers load their libraries while this process is still reading and analysing."""
        if not _can_draw():
            self.grow(3)

    def grow(self, size: int) -> None:
        """Have this many workers, as far as there are cores for them beside this process."""
        with suppress(OSError, WorkerError):
            while sys.executable and len(self.workers) < min(size, cores() - 1):
                self.workers.append(Worker())
                self.workers[-1].submit(warm_up)

    def submit(self, call: Callable[[], Any]) -> futures.Future[Any] | None:
        """Start a call on the least busy worker, if any takes it."""
        with suppress(WorkerError):
            if self.workers:
                return min(self.workers, key=lambda worker: len(worker.pending)).submit(call)
        return None

    def ahead(self, call: Callable[[], Any]) -> Callable[[], Any]:
        """Start a call on a worker. What is returned waits for its result, or else makes the call here."""
        future = self.submit(call)
        return lambda: future.result() if future and not future.exception() else call()

    def close(self) -> None:
        """End the workers."""
        while self.workers:
            self.workers.pop().stop()


def run(jobs: Sequence[Job], pool: Pool) -> Generator[tuple[str, Any], None, None]:
    """Each job's name and result, as they finish. Bad input stops only what needs it, and is raised at the end."""
    pool.grow(int(sum(job.cost for job in jobs if job.kind in ("any", "drawing")) / (2 * START_UP)))
    board = _Board(jobs, len(pool.workers))
    for worker in pool.workers:
        threading.Thread(target=board.feed, args=(worker,), daemon=True).start()
    # The threads that feed the workers wait this long for the interpreter at every step.
    interval = sys.getswitchinterval()
    sys.setswitchinterval(0.001 if pool.workers else interval)
    try:
        yield from board.work()
    finally:
        sys.setswitchinterval(interval)
        board.close()
    raise_if_any(problem for job in jobs for problem in board.problems.get(job.name, ()))


class _Board:
    """The jobs that are ready, by kind, each kind with the longest chain of work first."""

    def __init__(self, jobs: Sequence[Job], workers: int) -> None:
        self.jobs, self.workers = jobs, workers
        self.changed = threading.Condition()
        self.ready: Mapping[Kind, list[tuple[float, int]]] = defaultdict(list)
        self.finished: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        self.results: dict[str, Any] = {}
        self.problems: dict[str, tuple[Problem, ...]] = {}
        self.running = 0
        self.closed = False
        self.missing = [len(job.needs) for job in jobs]
        self.wanted = Counter(need for job in jobs for need in job.needs)
        self.drawing = sum(job.cost for job in jobs if job.kind == "drawing" and not job.started)
        self.users: dict[str, list[int]] = defaultdict(list)
        for index, job in enumerate(jobs):
            for need in job.needs:
                self.users[need].append(index)
        with self.changed:
            for index, job in enumerate(jobs):
                if not job.needs:
                    self._offer(index)

    def _chain(self, index: int) -> float:
        job = self.jobs[index]
        return job.cost + max(map(self._chain, self.users.get(job.name, ())), default=0.0)

    def _offer(self, index: int, kind: Kind | None = None) -> None:
        started = None if kind else self.jobs[index].started
        kind = kind or self.jobs[index].kind
        if started:
            self.running += 1
            started.add_done_callback(partial(self._take_over, index))
        elif kind == "waiting":
            self.running += 1
            threading.Thread(target=self._do, args=(index,), daemon=True).start()
        else:
            heapq.heappush(self.ready[kind], (-self._chain(index), index))

    def _take_over(self, index: int, started: futures.Future[Mapping[str, Any]]) -> None:
        if started.exception():
            self._give_back([index])
        else:
            self._finish(index, started.result()[self.jobs[index].name])

    def _give_back(self, indices: Iterable[int]) -> None:
        """Jobs that a worker has failed at are done in this process."""
        with self.changed:
            for index in indices:
                self.running -= 1
                self._offer(index, "here")
            self.changed.notify_all()

    def _take(self, *kinds: Kind) -> int | None:
        """A job of the first of these kinds that has one ready."""
        heap = next((self.ready[kind] for kind in kinds if self.ready[kind]), None)
        if heap is None:
            return None
        _, index = heapq.heappop(heap)
        self.running += 1
        self.drawing -= self.jobs[index].cost if self.jobs[index].kind == "drawing" else 0.0
        return index

    def _call(self, index: int) -> Callable[[], Any]:
        job = self.jobs[index]
        return partial(job.call, {need: self.results[need] for need in job.needs}) if job.needs else job.call

    def _do(self, index: int) -> None:
        try:
            result = self._call(index)()
        except Exception as error:
            result = error
        self._finish(index, result)

    def _finish(self, index: int, result: Any) -> None:
        job = self.jobs[index]
        with self.changed:
            self.running -= 1
            self.finished.put((job.name, result))
            for need in job.needs:
                self.wanted[need] -= 1
                if not self.wanted[need]:
                    del self.results[need]
            if self.wanted[job.name] and not isinstance(result, Exception):
                self.results[job.name] = result
                for user in self.users[job.name]:
                    self.missing[user] -= 1
                    if not self.missing[user]:
                        self._offer(user)
            self.changed.notify_all()

    def work(self) -> Iterator[tuple[str, Any]]:
        """This process's share of the jobs, with everybody's results in between."""
        while True:
            while not self.finished.empty():
                name, result = self.finished.get()
                if isinstance(result, InputError):
                    self.problems[name] = result.problems
                elif isinstance(result, Exception):
                    raise result
                else:
                    yield name, result
            with self.changed:
                draws = _can_draw() or self.drawing >= START_UP * self.workers or not self.workers
                # First what no worker can do, so that the jobs left at the end can be shared.
                index = self._take("here", "any", "drawing") if draws else self._take("here", "any")
                if index is None and self.finished.empty():
                    if not self.running and not self.ready["drawing"]:
                        return
                    self.changed.wait(0.5)  # an endless wait would hold back Ctrl+C on Windows
            if index is not None:
                self._do(index)

    def feed(self, worker: Worker) -> None:
        """Keep one worker busy. If it fails, its job and its share come back to this process."""
        sent: deque[int] = deque()
        answers: deque[futures.Future[Any]] = deque()
        try:
            futures.wait(worker.pending.copy())  # its warm-up, and what it was given ahead
            while True:
                # A short job has the next one waiting behind it, or the worker would idle while this thread wakes.
                while not sent or (len(sent) == 1 and self.jobs[sent[0]].cost <= _SHORT):
                    if (index := self._next_for_worker(wait=not sent)) is None:
                        break
                    sent.append(index)
                    answers.append(worker.submit(self._call(index)))
                if not sent:
                    return
                try:
                    result = answers.popleft().result()
                except InputError as error:
                    result = error
                self._finish(sent.popleft(), result)
        except Exception:
            with self.changed:
                self.workers -= 1
                self._give_back(sent)

    def _next_for_worker(self, wait: bool) -> int | None:
        with self.changed:
            while not self.closed:
                if (index := self._take("drawing", "any")) is not None:
                    return index
                if not wait:
                    break
                self.changed.wait()
        return None

    def close(self) -> None:
        """Let the feeding threads end."""
        with self.changed:
            self.closed = True
            self.changed.notify_all()
