"""Which release a draft is compared with."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property, lru_cache

from reportgen.evaluation.records import Results
from reportgen.history.changes import Changes, changes
from reportgen.history.state import State, present_state, stored_state
from reportgen.history.store import Release, releases_of


@dataclass(frozen=True)
class Revision:
    since: Release
    changes: Changes


class History:
    """The released reports of a comparison. A rehearsal with simulated data is no part of the history of real ones."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.reports = [
            release
            for release in releases_of(results.comparison.folder)
            if release.stage != "protocol" and release.simulated == results.simulated
        ]
        self.first_draft_a = next((release for release in self.reports if release.stage == "draft-a"), None)
        self._states: dict[str, State] = {}

    @cached_property
    def present(self) -> State:
        return present_state(self.results)

    def since(self, release: Release) -> Changes:
        return changes(self.state(release), self.present)

    def state(self, release: Release) -> State:
        if release.label not in self._states:
            self._states[release.label] = stored_state(release, self.present)
        return self._states[release.label]

    def revision(self, document: str) -> Revision | None:
        """Against the latest release, unless the document still is that release: then it keeps the table it had."""
        for release in reversed(self.reports):
            found = self.since(release)
            if found or release.stage != document:
                return Revision(release, found)
        return None


@lru_cache(maxsize=1)
def history_of(results: Results) -> History:
    """One history for the checks and all the documents of a build, each of which would read the releases again."""
    return History(results)
