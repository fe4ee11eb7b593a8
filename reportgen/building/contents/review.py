"""The response to comments, and what earlier releases add to a report. An anonymous build has neither."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from reportgen.building.contents.records import CONFIDENTIAL, Edition, Item, Job
from reportgen.errors import InputError, Problem
from reportgen.history import has_history


def response(job: Job) -> Iterator[Item]:
    name = job.definition.comments
    if job.request.anonymous:
        return
    if name:
        from reportgen.exhibits.review import rounds
        from reportgen.history.comments import read_comments

        comments = read_comments(job.results.comparison, name)
        job.warnings += comments.warnings
        yield Edition(
            name="response",
            kind="Response to comments",
            shows=(job.results,) if job.has_results else (),
            marks=(CONFIDENTIAL,),
            compact=True,
            values={"rounds": rounds(comments.items)},
            inputs=(comments.file,),
        )
    elif "response" in job.request.only:
        mend = "Name their table in the definition, as in 'comments: comments.csv'."
        raise InputError(Problem(None, "There are no comments to respond to.", mend))


def with_revisions(job: Job, edition: Edition) -> Edition:
    """The edition with its `revision` (drafts only) and its `corrections`, each None if there is nothing to show."""
    values: dict[str, object] = {"revision": None, "corrections": None}
    inputs: list[Path] = []
    if not job.request.anonymous and has_history(job.results.comparison):
        from reportgen.exhibits.review import CorrectionReport, Corrections, corrections_report, revision_report
        from reportgen.history.corrections import corrected
        from reportgen.history.revisions import history_of

        history = history_of(job.results)
        if edition.name != "final" and (revision := history.revision(edition.name)):
            values["revision"] = revision_report(revision, public=CONFIDENTIAL not in edition.marks)
            inputs += revision.since.records
        if found := corrected(history):
            values["corrections"] = corrections_report(found)
            inputs += [path for item in found for path in item.since.records]
        elif not history.first_draft_a and (stated := job.definition.corrections):
            values["corrections"] = Corrections(tuple(CorrectionReport(item.labs, (item.reason,)) for item in stated))
    return replace(edition, values={**edition.values, **values}, inputs=(*edition.inputs, *inputs))
