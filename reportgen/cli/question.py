"""The work of `reportgen analyse`: check the call, evaluate, and print or draw."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from reportgen.analysis import METHODS
from reportgen.cli.messages import show
from reportgen.cli.open_options import PICTURES
from reportgen.definition.locate import DEFINITION, locate
from reportgen.definition.measurand import Coverage
from reportgen.errors import InputError, Problem, nearest, raise_if_any
from reportgen.evaluation import trial
from reportgen.evaluation.analyse import analyse, varied
from reportgen.evaluation.comparison import Comparison
from reportgen.evaluation.export import Json, export, export_measurand, marking, to_json
from reportgen.evaluation.load import load
from reportgen.evaluation.lone_file import MEASURAND, is_table, load_file
from reportgen.evaluation.records import Results
from reportgen.intake.records import Settings

ALL = "all"

_WORDS = {"dates": ("day-first", "month-first"), "decimal": ("point", "comma"), "raised": ("footnote", "power")}
_WORDS |= dict.fromkeys(("hidden", "struck"), ("use", "skip"))


@dataclass(frozen=True, kw_only=True)
class Question:
    """The options as given. `reading` holds those that settle an ambiguous file; `plot` is "" if it has no name."""

    target: str
    method: str | None
    exclude: tuple[str, ...]
    as_json: bool
    plot: str | None
    measurand: str | None
    probability: float | None
    coverage_factor: float | None
    leave_one_out: bool
    seed: int | None
    unit: str | None
    reading: Mapping[str, Any]

    @property
    def names_file(self) -> bool:
        return is_table(self.target)


def answer(question: Question) -> None:
    raise_if_any(_call_problems(question))
    every = question.method == ALL
    comparison = _comparison(question)
    try:
        results = analyse(varied(comparison, None if every else question.method, question.exclude))
    except InputError as error:
        raise InputError(*(map(_of_the_file, error.problems) if question.names_file else error.problems)) from None
    results = trial.narrowed(results, None if question.names_file else question.measurand)
    show("warning", results.warnings)
    published = any(comparison.definition.measurand(name).reference.as_published for name in results.measurands)
    if published and question.method in trial.COMPUTED:
        show("warning", [Problem(None, "Published degrees of equivalence are taken here as if they were results.")])
    _require_evaluation(results, question)
    if question.plot is not None:
        from reportgen.cli.plots import write_plots

        stem = Path(question.target).stem if question.names_file else results.comparison.definition.id
        write_plots(results, Path(question.plot or f"{stem}-{'methods' if every else 'doe'}.pdf"), every)
    if question.as_json:
        print(to_json(_by_method(results, question) if every else _exported(results, question)), end="")
    else:
        from reportgen.cli.readout import print_results

        print_results(results, every)


def _of_the_file(problem: Problem) -> Problem:
    """Without the id that stands in for a lone file's measurand."""
    return replace(problem, message=problem.message.removeprefix(f"{MEASURAND}: "))


def _call_problems(question: Question) -> Iterator[Problem]:
    if question.method is not None and question.method not in (*METHODS, ALL):
        yield Problem(None, f"There is no method '{question.method}'.", nearest(question.method, [*METHODS, ALL]))
    if question.method == "given" and question.names_file:
        yield Problem(None, "A file alone names no given value.", "Declare it in a definition; see 'reportgen new'.")
    if question.plot and Path(question.plot).suffix.lower() not in PICTURES:
        yield Problem(None, f"A graph cannot be written as '{question.plot}'.", "End the name in .pdf, .svg or .png.")
    if question.probability is not None and not 0 < question.probability < 1:
        yield Problem(None, "--probability must lie between 0 and 1.", "Write 0.95 for 95 %.")
    if question.probability is not None and question.coverage_factor is not None:
        yield Problem(None, "The coverage is given twice.", "Keep --probability or --coverage-factor.")
    for name, k in (("--coverage-factor", question.coverage_factor), ("--k", question.reading["k"])):
        if k is not None and not (math.isfinite(k) and 0 < k <= 100):
            yield Problem(None, f"{name} is not a coverage factor.", "Give a positive number, such as 2.")
    if (encoding := question.reading["encoding"]) and not _is_encoding(encoding):
        yield Problem(None, f"There is no encoding '{encoding}'.", "Name one such as utf-8 or cp1251.")
    if question.seed is not None and question.seed < 0:
        yield Problem(None, "--seed is negative.", "Give a whole number, zero or more.")
    for pair in question.reading["columns"] or ():
        if not all(pair.partition("=")[::2]):
            yield Problem(None, f"--columns cannot be '{pair}'.", "Write TITLE=NAME, such as Mittel=value.")
    for name, value in {**question.reading, "unit": question.unit}.items():
        if value is not None and not question.names_file:
            key = "the measurand's 'unit'" if name == "unit" else f"`input: {{{name}: {value}}}`"
            key = f"'{name}' under 'input'" if isinstance(value, list) else key
            yield Problem(None, f"--{name} is for a file on its own.", f"For a comparison, set {key} in {DEFINITION}.")
        elif value is not None and name in _WORDS and value not in _WORDS[name]:
            yield Problem(None, f"--{name} cannot be '{value}'.", f"Use {' or '.join(_WORDS[name])}.")


def _is_encoding(name: str) -> bool:
    try:
        "a".encode(name)
    except (LookupError, ValueError):
        return False
    return True


def _settings(reading: Mapping[str, Any]) -> Settings:
    """A title may hold "=" too, as "U (k=2)" does."""
    pairs = (re.split(r"(?<!\b[kKp])(?<!\b[kKp] )=", pair, maxsplit=1) for pair in reading["columns"] or ())
    columns = {pair[0].strip(): pair[-1].strip() for pair in pairs}
    return Settings(**{**reading, "columns": columns, "ignore": reading["ignore"] or ()})


def _comparison(question: Question) -> Comparison:
    if question.names_file:
        comparison = load_file(Path(question.target), _settings(question.reading), question.unit, question.measurand)
    else:
        comparison = load(locate(question.target))
    coverage = Coverage(probability=question.probability) if question.probability else None
    coverage = Coverage(k=question.coverage_factor) if question.coverage_factor else coverage
    return trial.with_settings(comparison, coverage, question.seed, question.leave_one_out)


def _require_evaluation(results: Results, question: Question) -> None:
    used = trial.methods_used(results)
    if not used:
        some = any(item.results for item in results.measurands.values())
        message = "There are too few results so far for a reference value." if some else "There are no results yet."
        raise InputError(Problem(None, message, "Add the data files; 'reportgen simulate' gives a rehearsal."))
    if question.method not in (None, ALL, *used):
        raise InputError(Problem(None, "This comparison's scheme fixes the reference value.", "Leave out --method."))


def _exported(results: Results, question: Question) -> Json:
    if not question.names_file:
        return export(results)
    return export_measurand(results.measurands[MEASURAND]) | (marking(True) if results.simulated else {})


def _by_method(declared: Results, question: Question) -> Json:
    found = {}
    for name, outcome in trial.by_every_method(declared):
        if isinstance(outcome, str):
            show("warning", [Problem(None, f"'{name}' is left out. {outcome}")])
        else:
            found[name] = _exported(outcome, question)
    return found
