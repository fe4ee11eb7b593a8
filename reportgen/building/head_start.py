"""Figures that workers draw while the main process is still rendering the other documents."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from reportgen.building import calls
from reportgen.building.outputs import Planner, exhibits
from reportgen.building.records import Request
from reportgen.building.scheduler import Job, Pool
from reportgen.building.state import State
from reportgen.document.nodes import Document
from reportgen.exhibits.figure import Figure


class HeadStart:
    """`jobs` are those of the `planner`'s that have been started.

    The `last` state is only a guess at what is stale, since the lock is not yet held. A wrong guess costs time alone.
    """

    def __init__(self, request: Request, pool: Pool, last: State) -> None:
        self.planner = Planner(request)
        self.jobs: dict[str, Job] = {}
        self._pool = pool
        self._made = {(name, output.key) for name, output in last.outputs.items()}

    def draw_figures(self, document: Document) -> None:
        plan = self.planner.plan
        for figure in exhibits(document.blocks) if self._pool.workers else ():
            if not isinstance(figure, Figure):
                continue
            svg, pdf, _ = self.planner.figure(figure)
            if svg not in self.jobs and (svg, plan.files[svg]) not in self._made:
                started = self._pool.submit(partial(calls.figure_as_both, plan.jobs[svg].call, svg, pdf))
                self.jobs |= {name: replace(plan.jobs[name], started=started) for name in (svg, pdf)}
