"""The facts that span the measurands, for the abstract and the conclusions."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cached_property

from reportgen.exhibits.subject import Subject
from reportgen.exhibits.verdicts import Verdicts


class Overall:
    """Of the measurands that have a reference value, each named by its title."""

    def __init__(self, subjects: Sequence[Subject]) -> None:
        self._verdicts = [(subject.title, Verdicts(subject.results)) for subject in subjects]
        tests = [(s.title, test) for s in subjects if (test := s.results.evaluated.consistency)]
        self.tested = tuple(title for title, _ in tests)
        self.inconsistent = tuple(title for title, test in tests if not test.consistent)
        # Whether some method itself leaves results out, after the test that is reported.
        self.drops = any(
            result.included and not s.results.evaluated.every[result.lab].in_reference
            for s in subjects
            if not s.results.evaluated.reference.external
            for result in s.results.inputs
        )
        self.compared = sum(len(own.compared) for _, own in self._verdicts)
        self.failing = sum(len(own.discrepant) for _, own in self._verdicts)
        self.by_dark = sum(len(own.by_dark) for _, own in self._verdicts)
        self.consistent = tuple(title for title, test in tests if test.consistent)
        self._definition = subjects[0].definition if subjects else None
        links = [(s.title, link) for s in subjects for link in s.results.links.values()]
        self.targets = tuple(dict.fromkeys(link.target.code for _, link in links))
        self.failed_links: dict[str, list[str]] = {}
        for title, link in links:
            if any(bridge.contradicted or bridge.inconsistent for _, bridge in link.route.steps):
                self.failed_links.setdefault(link.target.code, []).append(title)

    @cached_property
    def untestable(self) -> tuple[str, ...]:
        """Where a gross error would pass."""
        return tuple(title for title, own in self._verdicts if own.cannot_fail)

    @cached_property
    def discrepant(self) -> dict[str, int]:
        """For each laboratory that has results which do not agree, their number."""
        return self._by_laboratory(name for _, own in self._verdicts for name in own.discrepant)

    @property
    def repeated(self) -> tuple[str, ...]:
        return tuple(lab for lab, count in self.discrepant.items() if count > 1)

    @cached_property
    def counts(self) -> dict[str, int]:
        """How many of each laboratory's results are compared with a reference value."""
        return self._by_laboratory(name for _, own in self._verdicts for name in own.compared)

    def _by_laboratory(self, results: Iterable[str]) -> dict[str, int]:
        """A laboratory may have several results for one measurand."""
        if self._definition is None:
            return {}
        counts = Counter(map(self._definition.author, results))
        return {lab.id: counts[lab.id] for lab in self._definition.participants if lab.id in counts}
