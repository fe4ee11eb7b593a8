"""The choice of reference value: the tests with their advice, the methods side by side, and each result's influence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

from reportgen.analysis import METHODS
from reportgen.analysis.advice import Outcome, advise
from reportgen.analysis.records import Evaluation
from reportgen.analysis.sensitivity import MAIN_METHODS, Influence, LeftOut, Sensitivity, sensitivity
from reportgen.exhibits import numbers, side_by_side
from reportgen.exhibits.equivalence import MOST_PRINTED
from reportgen.exhibits.figure import Figure
from reportgen.exhibits.report import Report
from reportgen.exhibits.subject import Subject
from reportgen.exhibits.table import Column, Table, without_empty_columns
from reportgen.exhibits.text import Math, Styled, Text

# A shift below this share of an uncertainty is rounding noise.
_NOISE = 1e-9
# Of many results, the influence of so many is listed.
_STRONGEST = 10


def has_choice(subject: Subject) -> bool:
    """Published degrees of equivalence leave nothing to choose; nor does one result, or a solver."""
    included = sum(result.included for result in subject.results.inputs)
    return included > 1 and not (subject.measurand.reference.as_published or subject.results.solver)


class Choice:
    """One measurand. The method in use comes first, then the `others` and the one that is advised."""

    def __init__(self, subject: Subject, others: Sequence[str] = MAIN_METHODS) -> None:
        self._subject, results = subject, subject.results
        self.name, self.slug = subject.title, subject.slug
        self.advice = advise(results.inputs)
        method, advised = results.evaluated.reference.method, self.advice.method
        self.declared, self.advised = METHODS[method].title, METHODS[advised].title if advised else ""
        self._methods = [*others, *filter(None, [advised])]
        self._u = results.evaluated.reference.u or min(result.u for result in results.inputs if result.u)

    @cached_property
    def _study(self) -> Sensitivity:
        results = self._subject.results
        return sensitivity(results.inputs, results.evaluated.reference.method, results.options, others=self._methods)

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return self._study.evaluations

    @property
    def left_out(self) -> tuple[LeftOut, ...]:
        return self._study.left_out

    @property
    def influences(self) -> tuple[Influence, ...]:
        return self._study.influences

    @property
    def compared(self) -> bool:
        return len(self.evaluations) > 1

    @property
    def split(self) -> tuple[str, ...]:
        return tuple(verdict.lab for verdict in self._study.split_verdicts)

    @cached_property
    def reasons(self) -> tuple[str, ...]:
        """Why methods are left out, with those that share a reason in one sentence."""
        titles: dict[str, list[str]] = {}
        for item in self.left_out:
            title = METHODS[item.method].title
            titles.setdefault(item.reason.removeprefix(f"The {title} "), []).append(title)
        return tuple(_reason(names, why) for why, names in titles.items())

    @cached_property
    def spread(self) -> Text:
        """The range of the reference values; "" if they are equal."""
        values = [evaluation.reference.value for evaluation in self.evaluations]
        spread = max(values) - min(values)
        return self._subject.amount(numbers.digits(spread)) if self._matters(spread) else ""

    @cached_property
    def strongest(self) -> str:
        """The laboratory with the most influence; "" if none has any."""
        return self._strongest.lab if self.influences and self._matters(self._strongest.shift) else ""

    @property
    def strongest_shift(self) -> Text:
        return self._subject.amount(numbers.fixed(self._strongest.shift, self._shift_places))

    @cached_property
    def methods_table(self) -> Table:
        return side_by_side.methods_table(self._subject, self.evaluations)

    @cached_property
    def methods_figure(self) -> Figure:
        return side_by_side.methods_figure(self._subject, self.evaluations)

    @cached_property
    def verdicts_table(self) -> Table:
        return side_by_side.verdicts_table(self._subject, self.evaluations, self.split)

    @cached_property
    def influence_table(self) -> Table:
        subject, rest, listed = self._subject, "The other results", self.influences
        if many := len(listed) > MOST_PRINTED:
            listed = tuple(sorted(listed, key=lambda item: -abs(item.shift))[:_STRONGEST])
        rows = tuple(
            (
                item.lab,
                "" if item.weight is None else numbers.fixed(item.weight, 3),
                numbers.fixed(item.shift, self._shift_places),
                numbers.fixed(item.relative, 2),
                numbers.statistic(item.consistency.chi2) if item.consistency else "",
                _p(item.consistency.p) if item.consistency else "",
            )
            for item in listed
        )
        columns = (
            Column("Left out", "left"),
            Column("Weight"),
            subject.column(r"\delta_i"),
            Column(Math(rf"\delta_i / u({subject.x}_\mathrm{{R}})")),
            Column(Math(r"\chi^2"), group=rest),
            Column(Math("p"), group=rest),
        )
        caption = (
            f"{self.name}: the shift ",
            Math(r"\delta_i"),
            f" of the {self.declared} when one result is left out",
            f", for the {_STRONGEST} of the {len(self.influences)} results that move it most." if many else ".",
        )
        return without_empty_columns(Table(name=f"influence-{self.slug}", caption=caption, columns=columns, rows=rows))

    @property
    def _strongest(self) -> Influence:
        return max(self.influences, key=lambda item: abs(item.shift))

    @cached_property
    def _shift_places(self) -> int:
        return numbers.places(min(self._u, abs(self._strongest.shift)))

    def _matters(self, shift: float) -> bool:
        return abs(shift) > _NOISE * self._u + 1e-15 * abs(self.evaluations[0].reference.value)


class Choices:
    """The measurands that have a section of their own and a choice."""

    def __init__(self, report: Report) -> None:
        self._subjects = [item.subject for item in report.detailed if has_choice(item.subject)]

    @cached_property
    def measurands(self) -> tuple[Choice, ...]:
        return tuple(map(Choice, self._subjects))

    @cached_property
    def tested(self) -> tuple[Choice, ...]:
        return tuple(choice for choice in self.measurands if choice.advised)

    @cached_property
    def tests_table(self) -> Table:
        tests = (("Homogeneity", "Q"), ("Gaussian shape", "W"), ("Symmetry", "T"))
        columns = [Column("Measurand", "left"), Column(Math("N"))]
        columns += [Column(Math(tex), group=test) for test, symbol in tests for tex in (symbol, "p")]
        rows = tuple(
            (
                choice.name,
                str(choice.advice.count),
                *_cells(choice.advice.homogeneity, None),
                *_cells(choice.advice.shape, 3),
                *_cells(choice.advice.symmetry, 2),
            )
            for choice in self.tested
        )
        note = (
            "A test fails, and its ",
            Math("p"),
            " is bold, below 0.10 for homogeneity and below 0.05 for the others.",
        )
        untested = any(numbers.NONE in row for row in rows)
        notes = ((note, " A test that cannot be made (–) counts as passed." * untested),)
        caption = "Tests on the included results."
        return Table(name="choice-tests", caption=caption, columns=tuple(columns), rows=rows, notes=notes)


def _cells(outcome: Outcome | None, decimals: int | None) -> tuple[Text, Text]:
    if outcome is None:
        return numbers.NONE, numbers.NONE
    value, p = outcome.statistic, _p(outcome.p)
    statistic = numbers.statistic(value) if decimals is None else numbers.fixed(value, decimals)
    return statistic, p if outcome.passed else Styled("bold", p)


def _p(p: float) -> str:
    return numbers.probability(p).removeprefix("= ").replace(" ", numbers.THIN)


def _reason(titles: Sequence[str], why: str) -> str:
    """
    >>> _reason(["median", "linear pool"], "does not suit so few results.")
    'The median and the linear pool do not suit so few results.'
    """
    listed = " and the ".join(filter(None, [", the ".join(titles[:-1]), titles[-1]]))
    if why[0].isupper():
        return f"For the {listed}: {why}"
    return f"The {listed} {why.replace('does not', 'do not').replace('needs', 'need') if titles[1:] else why}"
