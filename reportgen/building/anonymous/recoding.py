"""A comparison under codes: all that its analysis needs, with no name, free text, file name or telling order."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

from reportgen.building.anonymous.codes import codes, secret_of
from reportgen.definition.base import Part
from reportgen.definition.measurand import Correlation, Measurand, Quantity
from reportgen.definition.model import Definition
from reportgen.definition.organisation import Look, Participant, Reporting, Standard, Transport
from reportgen.definition.source import Source
from reportgen.errors import Place
from reportgen.evaluation.budgets import recompute
from reportgen.evaluation.comparison import Comparison
from reportgen.exhibits import numbers
from reportgen.intake.records import BudgetLine, Number, ReportedBudget, Row

WITHHELD = Place("withheld")

Keys = TypeVar("Keys", bound=Part)


def _with(part: Keys, **changes: Any) -> Keys:
    return part.model_copy(update=changes)


class Recoder:
    """`labs` gives each laboratory's code, in the order of the codes."""

    def __init__(self, comparison: Comparison) -> None:
        self._comparison, self._definition = comparison, comparison.definition
        definition, secret = comparison.definition, secret_of(comparison)
        self.labs = codes(secret, f"{definition.id} lab", (lab.id for lab in definition.participants))
        standards = codes(secret, f"{definition.id} standard", _standard_names(comparison))
        self._standards = {name: f"S-{code}" for name, code in standards.items()}
        labelled = {
            (row.text("lab"), label)
            for rows in comparison.series.values()
            for row in rows
            if isinstance(label := row.cells.get("label"), str)
        }
        counts = Counter[str]()
        self._labels = {}
        for lab, label in sorted(labelled):
            counts[lab] += 1
            self._labels[lab, label] = str(counts[lab])
        words = {w for lab in definition.participants for w in (lab.id, lab.name, lab.country, *lab.aliases)}
        # A single letter is a word of any prose, and a short acronym is one in lower case.
        either = "|".join(
            f"(?i:{re.escape(word)})" if len(word) > 2 else re.escape(word)
            for word in sorted(words - {"International"}, key=lambda word: (-len(word), word))
            if len(word) > 1
        )
        self._names = re.compile(rf"(?<![^\W_])(?:{either or '(?!)'})(?![^\W_])")
        self._measurands = {
            item.id: f"measurand-{number}" if self._names.search(item.id) else item.id
            for number, item in enumerate(definition.measurands, 1)
        }

    def comparison(self) -> Comparison:
        """Links and family are left out: a common laboratory's published numbers would tell its code."""
        real, ids = self._comparison, self._measurands
        return Comparison(
            folder=real.folder,
            definition=self._top_level(),
            source=Source(real.source.file),
            series={ids[name]: self._rows(rows) for name, rows in real.series.items()},
            pairs={ids[name]: self._rows(rows) for name, rows in real.pairs.items()},
            budgets={
                ids[name]: tuple(sorted((self._budget(item, ids[name]) for item in found), key=lambda b: b.lab or ""))
                for name, found in real.budgets.items()
            },
            files=real.files,
            simulated=real.simulated,
        )

    def _text(self, text: str) -> str:
        return self._names.sub("[…]", text)

    def _group(self, labs: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(map(self._result, labs)))

    def _result(self, name: str) -> str:
        """A laboratory's code, with that of the label or standard that follows it."""
        lab = self._definition.author(name)
        part = name[len(lab) + 1 :]
        coded = part and (self._labels.get((lab, part)) or self._standards.get(part, "0"))
        return self.labs[lab] + f"/{coded}" * (name != lab)

    def _top_level(self) -> Definition:
        """Only the keys named here carry over, so that a new key stays out until it is known to be harmless."""
        real = self._definition
        organisers = {lab.id for lab in real.participants if not lab.measures}
        standards = [
            Standard.model_construct(
                id=self._standards[item.id], measurands=tuple(self._measurands[name] for name in item.measurands)
            )
            for item in real.standards
        ]
        return Definition.model_construct(
            format=real.format,
            id="anonymous" if self._names.search(real.id) else real.id,
            code=self._text(real.code),
            title=self._text(real.title),
            kind=self._text(real.kind),
            scheme=real.scheme,
            symbol=self._text(real.symbol),
            date=real.date,
            pilot=self.labs[real.pilot],
            participants=tuple(Participant(id=code, measures=lab not in organisers) for lab, code in self.labs.items()),
            measurands=tuple(map(self._measurand, real.measurands)),
            conditions=self._quantities(real.conditions),
            columns=self._quantities(real.columns),
            standards=tuple(sorted(standards, key=lambda item: item.id)),
            schedule=tuple(_with(item, activity="", lab=self.labs.get(item.lab or "")) for item in real.schedule),
            pairs=real.pairs,
            look=Look.model_validate({"paper": real.look.paper, "font": real.look.font}),
            reporting=Reporting.model_validate({"comment_weeks": real.reporting.comment_weeks}),
            transport=Transport.model_validate({}),
            input=real.input,
        )

    def _quantities(self, quantities: dict[str, Quantity]) -> dict[str, Quantity]:
        return {key: _with(item, name=self._text(item.name or _named(key))) for key, item in quantities.items()}

    def _measurand(self, real: Measurand) -> Measurand:
        exclude = dict.fromkeys(self._group(real.reference.exclude), "Reason withheld")
        standards, convert = self._standards, real.convert
        if convert:
            shifts = {standards[name]: shift for name, shift in convert.shifts.items()}
            convert = _with(convert, source=self._measurands[convert.source], shifts=shifts)
        corrections, drift = (
            tuple(
                sorted(
                    (_with(item, standard=standards.get(item.standard or "")) for item in declared),
                    key=lambda item: item.standard or "",
                )
            )
            for declared in (real.coefficients, real.drift)
        )
        return _with(
            real,
            id=self._measurands[real.id],
            **{key: self._text(getattr(real, key)) for key in ("name", "nominal", "quantity", "group")},
            description="",
            series=(),
            budgets=(),
            parameter=real.parameter and _with(real.parameter, name=self._text(real.parameter.name)),
            second_parameter=(second := real.second_parameter) and _with(second, name=self._text(second.name)),
            use=dict(sorted((self._result(name), use) for name, use in real.use.items())),
            drop=dict.fromkeys(
                sorted(standards.get(name) or self._result(name) for name in real.drop), "Reason withheld"
            ),
            conditions=self._quantities(real.conditions),
            columns=self._quantities(real.columns),
            participants=self._group(real.participants),
            reference=_with(real.reference, exclude=exclude, origin="", reason=""),
            correlation=real.correlation and self._correlation(real.correlation),
            convert=convert,
            coefficients=corrections,
            drift=drift,
        )

    def _correlation(self, real: Correlation) -> Correlation:
        names = list(dict.fromkeys(item.name for item in real.components))
        order = sorted(range(len(real.labs)), key=lambda index: self._result(real.labs[index]))
        components = tuple(
            _with(item, name=f"shared component {names.index(item.name) + 1}", symbol="", labs=self._group(item.labs))
            for item in real.components
        )
        matrix = tuple(tuple(real.matrix[i][j] for j in order) for i in order)
        return _with(real, components=components, labs=self._group(real.labs), matrix=matrix)

    def _rows(self, rows: Iterable[Row]) -> tuple[Row, ...]:
        names = {"lab": self.labs, "other": self.labs, "standard": self._standards}
        rows = [
            _with_cell(row, "label", self._labels.get((row.text("lab"), str(row.cells.get("label"))))) for row in rows
        ]
        coded = [
            Row(
                WITHHELD,
                {
                    key: names[key][row.text(key)] if key in names else cell
                    for key, cell in row.cells.items()
                    if key != "measurand"
                },
            )
            for row in rows
        ]
        return tuple(sorted(coded, key=lambda row: [str(row.cells.get(key, "")) for key in (*names, "label")]))

    def _budget(self, real: ReportedBudget, measurand: str) -> ReportedBudget:
        """Its contributions alone, numbered from the largest down."""
        pairs = zip((item.contribution for item in recompute(real).contributions), real.lines, strict=True)
        lines = tuple(
            BudgetLine(
                place=WITHHELD,
                quantity=f"Component {number}",
                contribution=Number(u, numbers.digits(u).replace(numbers.THIN, "")),
                dof=line.dof,
                type=line.type,
            )
            for number, (u, line) in enumerate(sorted(pairs, key=lambda pair: -pair[0]), 1)
        )
        lab = self.labs[real.lab or ""]
        return replace(real, place=WITHHELD, lab=lab, measurand=measurand, lines=lines, value=None, warnings=())


def _with_cell(row: Row, name: str, text: str | None) -> Row:
    return replace(row, cells={**row.cells, name: text}) if text else row


def _named(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _standard_names(comparison: Comparison) -> Iterator[str]:
    yield from (item.id for item in comparison.definition.standards)
    yield from (row.text("standard") for rows in comparison.series.values() for row in rows if "standard" in row)
    for measurand in comparison.definition.measurands:
        yield from measurand.convert.shifts if measurand.convert else ()
        yield from (item.standard for item in measurand.coefficients if item.standard)
        yield from (item.standard for item in measurand.drift if item.standard)
        yield from (name for name in measurand.drop if comparison.definition.author(name) == name)
