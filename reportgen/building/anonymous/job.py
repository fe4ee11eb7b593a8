"""The job of an anonymous build, made from that of an ordinary one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from reportgen.building.anonymous.codes import key_table
from reportgen.building.anonymous.recoding import Recoder
from reportgen.building.anonymous.withholding import serves_only, withheld
from reportgen.building.contents import chosen
from reportgen.building.contents.records import Job
from reportgen.definition.organisation import Participant
from reportgen.errors import InputError, Problem, raise_if_any
from reportgen.evaluation.analyse import analyse
from reportgen.evaluation.records import Results
from reportgen.evaluation.scheme import scheme_of
from reportgen.exhibits.plan import Plan

_POSSIBLE = ("draft-a", "calculation", "draft-b", "final", "supplement", "summary")
_PILOT = "the issuing institute"


def anonymous_job(real: Job) -> tuple[Job, bytes]:
    """The job and its key. Its `warnings` keep the real names, since only the pilot sees them."""
    documents, comparison = _documents(real), real.results.comparison
    recoder = Recoder(comparison)
    coded = analyse(recoder.comparison())
    results, shows = withheld(coded), _pilot_shows(coded)
    definition = results.comparison.definition
    plan, changes = Plan(definition), dict[str, object](documents=documents)
    if not shows:
        plan.pilot, changes["pilot"] = Participant(id=_PILOT), _PILOT
    results = replace(results, comparison=replace(results.comparison, definition=definition.model_copy(update=changes)))
    findings = tuple(
        _counted(real.findings, {lab: code for lab, code in recoder.labs.items() if definition.participant(code)})
    )
    job = Job(results, real.request, findings, [*real.warnings, *_cautions(real, coded)], real.sources)
    job.plan = plan
    return job, key_table(comparison, recoder.labs)


def _documents(job: Job) -> tuple[str, ...]:
    """Those that cannot be anonymous are refused if they are asked for, and otherwise passed over."""
    names = chosen(job)
    mend = f"Build it without --anonymous. These can be anonymous: {', '.join(_POSSIBLE)}."
    if job.request.only:
        raise_if_any(Problem(None, f"'{name}' cannot be anonymous.", mend) for name in names if name not in _POSSIBLE)
    if not job.has_results:
        raise InputError(Problem(None, "There are no results to make anonymous yet.", "Build without --anonymous."))
    return tuple(name for name in names if name in _POSSIBLE) or ("draft-a",)


def _pilot_shows(results: Results) -> bool:
    """Whether the pilot's result is zero by definition, or is the reference value.

    A star hides that by counting from its reference value, unless that is given as a difference from the pilot too.
    """
    shown_by = scheme_of(results.comparison.definition).pilot_shown_by
    givens = (item.options.given for item in results.measurands.values())
    partly = any(item.pilot_serves for item in results.measurands.values()) and not serves_only(results)
    return shown_by == "zero" or partly or any(given and (given.lab or shown_by == "differences") for given in givens)


def _counted(findings: Sequence[Problem], labs: Mapping[str, str]) -> Iterator[Problem]:
    """A warning may quote a file name, a date or a laboratory's own words, so only their number is told."""
    counts = Counter(labs.get(problem.lab or "", "") for problem in findings)
    for code, count in sorted(counts.items()):
        message = f"The checks gave {count} warning{'s' * (count > 1)}."
        yield Problem(None, message, "The pilot has the details.", code or None)


def _cautions(real: Job, results: Results) -> Iterator[Problem]:
    definition, source = real.definition, real.results.comparison.source
    if not definition.anonymous_secret:
        message = "The codes follow from the lines above 'participants', which a participant might guess."
        mend = "Before you send anything, add 'anonymous_secret:' with a phrase that only you know."
        yield Problem(source.place("participants"), message, mend)
    if scheme_of(definition).pilot_shown_by == "role":
        yield Problem(
            None, "Codes hide nothing from a reader who knows the two laboratories: the pilot is the reference."
        )
    elif _pilot_shows(results):
        yield Problem(None, "The pilot's code can be seen, because the results are stated against the pilot's.")
    if definition.links or definition.family:
        yield Problem(None, "Linked comparisons are left out, because their published numbers would tell the codes.")
    if any(item.reference.as_published for item in definition.measurands):
        yield Problem(None, "These results are published, so anyone can match the codes to the laboratories.")
