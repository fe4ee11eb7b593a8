"""What each name under `documents:` stands for. A new kind of output is one function and one line of `DOCUMENTS`."""

from __future__ import annotations

from importlib import import_module

from reportgen.building.contents.records import Item, Job
from reportgen.errors import InputError, Problem, nearest
from reportgen.evaluation.relative import in_fractions

# The module and function for each name. A module is loaded only if it is needed.
DOCUMENTS = {
    "protocol": ("reports", "protocol"),
    "forms": ("forms", "forms"),
    "notices": ("notices", "notices"),
    "relative-data": ("reports", "relative_data"),
    "draft-a": ("reports", "draft_a"),
    "calculation": ("calculation", "calculation"),
    "response": ("review", "response"),
    "draft-b": ("reports", "draft_b"),
    "final": ("reports", "final"),
    "supplement": ("supplement", "supplement"),
    "executive": ("executive", "executive"),
    "summary": ("reports", "summary"),
    "link": ("reports", "link"),
    "kcdb": ("kcdb", "kcdb"),
}


def items_of(name: str, job: Job) -> list[Item]:
    """What one name stands for; nothing if the comparison lacks what it is made from."""
    module, function = DOCUMENTS[name]
    return list(getattr(import_module(f"{__name__}.{module}"), function)(job))


def chosen(job: Job) -> list[str]:
    """Those asked for; or else those the definition lists; or else those there are facts for."""
    definition = job.definition
    default = ["protocol", "forms"] if definition.schedule or not job.has_results else []
    default += ["relative-data"] * any(in_fractions(definition, item) for item in definition.measurands)
    default += ["response"] if definition.comments else []
    asked = list(job.request.only or definition.documents or [*default, "drafts", "summary"])
    if "drafts" in asked:
        asked += ["draft-a", "draft-b"]
    if "drafts" in asked or ("draft-a" in asked and not job.request.only):
        asked += ["calculation"]
    if {"draft-a", "draft-b", "final"} & {*asked}:
        asked.append("supplement")  # A report points to it.
    for name in asked:
        if name not in (*DOCUMENTS, "drafts"):
            raise InputError(Problem(None, f"There is no document '{name}'.", nearest(name, [*DOCUMENTS, "drafts"])))
    return [name for name in DOCUMENTS if name in asked]
