"""The view for the participants' meeting: a trial beside what is declared. Nothing is stored until it is adopted."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any

from flask import Blueprint, abort, g, redirect, render_template, request, url_for
from werkzeug import Response

from reportgen.analysis import METHODS
from reportgen.building.anonymous.codes import codes, secret_of
from reportgen.checksums import digest, file_checksum
from reportgen.definition.locate import DEFINITION
from reportgen.definition.read import parse_definition
from reportgen.errors import InputError, Problem, collecting
from reportgen.evaluation.analyse import OF_ANY_METHOD, analyse
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.load import load
from reportgen.evaluation.trial import COMPUTED
from reportgen.exhibits.choice import Choice, has_choice
from reportgen.exhibits.equivalence import Group, left_out, level
from reportgen.exhibits.graphs import degrees_figure
from reportgen.exhibits.plan import Plan
from reportgen.exhibits.report import MeasurandReport
from reportgen.workbench import store
from reportgen.workbench.graph import Graph, graph
from reportgen.workbench.trial import Trial, report_of

views = Blueprint("decide", __name__)


class Meeting:
    """One measurand as the address asks for it. A result goes by its code there, so no name shows."""

    def __init__(self) -> None:
        given = request.args
        self.seen, self.data, self.comparison = store.version(g.folder), store.values(g.folder), load(g.folder)
        self.data_seen = digest([file_checksum(path.resolve()) for path in self.comparison.files])
        definition, self.coded = self.comparison.definition, "codes" in given
        self.measurands = {item.id: item.name for item in Plan(definition).measurands}
        self.id = given.get("measurand", next(iter(self.measurands)))
        self.declared = report_of(self.comparison, self.id if self.id in self.measurands else abort(404))
        results = self.declared.subject.results
        keys = _codes(self.comparison, list(results.every))
        self.keys = dict(sorted(keys.items(), key=lambda item: item[1])) if self.coded else keys
        self.names = self.keys if self.coded else {name: name for name in keys}
        reference = results.measurand.reference
        fixed = results.measurand.own_references or reference.as_published
        fixed |= self.declared.evaluated and self.declared.method != reference.method  # by its scheme
        self.methods = {name: METHODS[name].title for name in COMPUTED if not fixed}
        given_by = self.declared.evaluated and self.declared.method == "given" and self.declared.reference_lab
        title = f"result of {self.names.get(given_by, 'the pilot')}" if given_by else self.declared.method_title
        self.methods.setdefault(reference.method, title)
        tried = given.get("method") in self.methods and given.get("of", self.id) == self.id
        excluded = [name for name, key in keys.items() if key in given.getlist("out")] if tried else results.excluded
        self.trial = Trial(results, given["method"] if tried else reference.method, excluded)
        own = reference.model_fields_set - {"method", "reason", *OF_ANY_METHOD}
        self.lapsing = sorted(own) if self.trial.other_method else []

    def graph(self, side: MeasurandReport) -> Graph:
        subject = side.subject.as_fractions
        degrees, outside = subject.results.evaluated.degrees, left_out(subject)
        named = {shown: degrees[name] for name, shown in self.names.items() if name in degrees}
        group = Group(
            subject.definition.code, named, level(subject.results), frozenset(map(self.names.__getitem__, outside))
        )
        return graph(degrees_figure(subject, [group], "trial", subject.title), self.comparison.simulated)

    def can_exclude(self, name: str, tried: MeasurandReport | None) -> bool:
        """Not where that would change nothing: with a given reference value, or a result that does not contribute."""
        given = tried is not None and tried.subject.results.evaluated.reference.external
        contributes = self.trial.declared.every[name].use in ("", "reference")
        return name in self.trial.declared.excluded or name in self.trial.excluded or (contributes and not given)

    def discreet(self, text: str) -> str:
        """Under codes, a sentence that may name a laboratory is withheld."""
        labs = [name for lab in self.comparison.definition.participants for name in (lab.id, *lab.aliases)]
        named = self.coded and re.search(rf"(?<!\w)({'|'.join(map(re.escape, labs))})(?!\w)", text)
        return "A remark is hidden, since it may name a laboratory." if named else text

    def outcome(self) -> dict[str, Any]:
        errors, tried = list[Problem](), None
        with collecting(errors):
            tried = self.trial.evaluated(self.comparison, self.data) if self.trial.differs else self.declared
            if not tried.evaluated:
                raise InputError(Problem(None, "There are too few results for this reference value."))
        if errors or tried is None:
            return {"tried": None, "refusals": [self.discreet(f"{p.message} {p.mend}") for p in errors]}
        before = self.declared.labs if self.declared.evaluated else {}
        changed = [n for n, own in tried.labs.items() if n in before and own.equivalent != before[n].equivalent]
        return {
            "tried": tried,
            "tried_graph": self.graph(tried),
            "clickable": {shown: self.keys[n] for n, shown in self.names.items() if self.can_exclude(n, tried)},
            "changed": [name for name in self.names if name in changed],
            "choice": Choice(tried.subject) if has_choice(tried.subject) else None,
        }


def _codes(comparison: Comparison, results: list[str]) -> dict[str, str]:
    """Those of an anonymous build. Several results of one laboratory are numbered."""
    definition = comparison.definition
    labs = codes(secret_of(comparison), f"{definition.id} lab", (lab.id for lab in definition.participants))
    authors = [definition.author(name) for name in results]
    numbers = (f"/{authors[: n + 1].count(lab)}" * (authors.count(lab) > 1) for n, lab in enumerate(authors))
    return {name: labs[lab] + number for name, lab, number in zip(results, authors, numbers, strict=True)}


@views.get("/decide")
def view() -> str:
    meeting = Meeting()
    declared = meeting.graph(meeting.declared) if meeting.declared.evaluated else None
    return render_template("decide.html", meeting=meeting, declared_graph=declared, **meeting.outcome())


@views.get("/decide/trial")
def trial() -> str:
    """The parts of the page that a click changes."""
    meeting = Meeting()
    return render_template("trial.html", meeting=meeting, **meeting.outcome())


@views.post("/decide/adopt")
def adopt() -> Response:
    form = request.form
    store.require_unchanged(g.folder, DEFINITION, form["seen"])
    meeting = Meeting()
    if form["data"] != meeting.data_seen:
        message = "The data were changed after this page was loaded, so nothing was adopted."
        raise InputError(Problem(None, message, "Reload the page, and look at the trial again."))
    trial, reason = meeting.trial, " ".join(form.get("reason", "").split())
    reasons = {
        name: " ".join(form.get(f"reason.{meeting.keys[name]}", "").split()) for name in (*trial.added, *trial.restored)
    }
    if not trial.differs:
        raise InputError(Problem(None, "Nothing differs from what is declared.", "Choose a method, or click a result."))
    if not all(reasons.values()) or (trial.other_method and not reason):
        raise InputError(Problem(None, "A reason is missing.", "Write it as the reports are to print it."))
    data = trial.applied(meeting.data, reason, reasons)
    try:
        if not trial.evaluated(meeting.comparison, meeting.data).evaluated:
            raise InputError(Problem(None, "There are too few results for this reference value."))
        definition, source = parse_definition(store.definition_with(g.folder, data))
        analyse(replace(meeting.comparison, definition=definition, source=source))  # Its links must still hold.
    except InputError as error:
        raise InputError(*(Problem(None, meeting.discreet(f"{p.message} {p.mend}")) for p in error.problems)) from None
    store.save_definition(g.folder, data, form["seen"])
    said = "Adopted, and written to comparison.yaml with the reason."
    return redirect(url_for(".view", measurand=meeting.id, codes=request.args.get("codes"), said=said), 303)
