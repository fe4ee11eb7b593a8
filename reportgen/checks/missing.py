"""What has not come: a laboratory's results, its budget, or enough readings."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.checks.series import Examined
from reportgen.checks.wording import some
from reportgen.errors import Place, Problem
from reportgen.evaluation.data_files import WORKBOOK_SUFFIXES


def unreported(examined: Examined) -> Iterator[Problem]:
    """Once the first results are in. Until then a build makes only the protocol and forms, and says why."""
    if examined.every_series:
        yield from awaited(examined)


def awaited(examined: Examined) -> Iterator[Problem]:
    """The mandatory measurands for which a laboratory has sent nothing, not even what is converted into them."""
    definition = examined.definition
    lacking: dict[str, list[str]] = {lab.id: [] for lab in definition.participants}
    for measurand in definition.measurands:
        converted = examined.series[measurand.convert.source] if measurand.convert else ()
        reported = {series.lab for series in (*examined.series[measurand.id], *converted)}
        for lab in examined.results.measurands[measurand.id].pending:
            withdrawn = definition.corrections_of(lab, measurand.id)
            if lab not in reported and not measurand.optional and not withdrawn:
                lacking[lab].append(measurand.id)
    for index, (lab, names) in enumerate(lacking.items()):
        if names:
            place = examined.comparison.source.place("participants", index)
            yield Problem(place, f"{lab} has not reported {some(names)}.", "Its data are awaited.", lab)


def missing_budget(examined: Examined) -> Iterator[Problem]:
    """A budget is expected if the definition asks for one, if another has come, or with a laboratory's own workbook."""
    comparison = examined.comparison
    if comparison.simulated:
        return
    authors: dict[str, set[str]] = {}
    for series in examined.every_series:
        authors.setdefault(series.rows[0].place.file, set()).add(series.lab)
    lacking: dict[tuple[str, str], list[str]] = {}
    for measurand in examined.definition.measurands:
        sent = {budget.lab for budget in comparison.budgets.get(measurand.id, ())}
        asked = bool(examined.definition.reporting.budget or measurand.budgets or sent)
        for series in examined.series[measurand.id]:
            file = series.rows[0].place.file
            own_workbook = len(authors[file]) == 1 and file.lower().endswith(WORKBOOK_SUFFIXES)
            if series.lab not in sent and (asked or own_workbook):
                sent.add(series.lab)
                lacking.setdefault((series.lab, file), []).append(measurand.id)
    for (lab, file), names in lacking.items():
        yield Problem(Place(file), f"{lab} has given no uncertainty budget for {some(names)}.", "One is needed.", lab)


def too_few_readings(examined: Examined) -> Iterator[Problem]:
    least = examined.definition.reporting.readings or 0
    for series in examined.every_series:
        if series.standard and len(series.rows) < least:
            count = "is 1 reading" if len(series.rows) == 1 else f"are {len(series.rows)} readings"
            message = f"There {count} in {series.name}; the protocol asks for {least}."
            yield Problem(series.rows[0].place, message, "Some may have been left out.", series.lab)
