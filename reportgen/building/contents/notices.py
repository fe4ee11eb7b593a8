"""What a participant may see before Draft A: its own data, and a request to check a result that looks anomalous."""

from __future__ import annotations

from collections.abc import Iterator

from reportgen.building.contents.file_names import file_names
from reportgen.building.contents.records import CONFIDENTIAL, Item, Job
from reportgen.building.editions import Addressed
from reportgen.evaluation.records import MeasurandResults
from reportgen.exhibits.own_data import budget_extract, series_extracts
from reportgen.intake.records import SIMULATED


def notices(job: Job) -> Iterator[Item]:
    """Each laboratory's documents go into a folder of its own."""
    comparison = job.results.comparison
    # Published degrees of equivalence are deviations from the reference value, not a laboratory's own data.
    subjects = [m.subject for m in job.report.measurands.values() if not m.definition.reference.as_published]
    folders = file_names(lab.id for lab in job.definition.participants)
    for lab in job.definition.participants:
        extracts = series_extracts(subjects, lab.id) + [
            budget_extract(subject, budget)
            for subject in subjects
            for budget in comparison.budgets.get(subject.measurand.id, ())
            if budget.lab == lab.id
        ]
        doubted = [subject.title for subject in subjects if looks_anomalous(subject.results, lab.id)]
        for name, kind, key, content in (
            ("own-data", f"Data of {lab.id} as read", "extracts", extracts),
            ("notice", f"Request to {lab.id} to check its results", "doubted", doubted),
        ):
            if content:
                yield Addressed(
                    name=f"notices/{folders[lab.id]}/{name}",
                    kind=kind,
                    template=f"{name}.md",
                    marks=(CONFIDENTIAL, *[SIMULATED] * comparison.simulated),
                    compact=True,
                    values={"lab": lab, key: tuple(content), "simulated": comparison.simulated},
                )


def looks_anomalous(results: MeasurandResults, lab: str) -> bool:
    """Whether |D| > U, against the comparison's own reference value or across a link."""
    own = [name for name, result in results.results.items() if lab in result.known_as] if results.evaluation else []
    degrees = [results.evaluated.degrees[name] for name in own]
    degrees += [link.degrees[name] for link in results.links.values() for name in own if name not in link.standing]
    return not all(degree.equivalent for degree in degrees)
