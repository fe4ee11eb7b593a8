"""What each name under `documents:` stands for. A new kind of output is one function and one line of `DOCUMENTS`."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from reportgen.building.contents import executive, forms, kcdb, notices, reports, review
from reportgen.building.contents.records import Item, Job
from reportgen.errors import InputError, Problem, nearest

DOCUMENTS: dict[str, Callable[[Job], Iterable[Item]]] = {
    "protocol": reports.protocol,
    "forms": forms.forms,
    "notices": notices.notices,
    "draft-a": reports.draft_a,
    "response": review.response,
    "draft-b": reports.draft_b,
    "final": reports.final,
    "executive": executive.executive,
    "summary": reports.summary,
    "link": reports.link,
    "kcdb": kcdb.kcdb,
}


def chosen(job: Job) -> list[str]:
    """Those asked for; or else those the definition lists; or else those there are facts for."""
    definition = job.definition
    default = ["protocol", "forms"] if definition.schedule or not job.has_results else []
    default += ["response"] if definition.comments else []
    asked = list(job.request.only or definition.documents or [*default, "drafts", "summary"])
    if "drafts" in asked:
        asked += ["draft-a", "draft-b"]
    for name in asked:
        if name not in (*DOCUMENTS, "drafts"):
            raise InputError(Problem(None, f"There is no document '{name}'.", nearest(name, [*DOCUMENTS, "drafts"])))
    return [name for name in DOCUMENTS if name in asked]
