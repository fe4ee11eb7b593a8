"""What was sent out, kept for ever under a comparison's `releases/`, and what has changed since.

labels              what a label may be, and the stage of the report that it names
store               the stored format: a release's folder and its sealed `release.json`
reading             `reading.json`: the inputs as they were read, free of files and line numbers
state               a comparison at one time, stored or present, as records
result_differences  where two versions of results.json differ
errata              the corrections of the tool that can change a result, by version
row_changes         two states' rows, matched by meaning
changes             all that differs between two states
revisions           which release a draft is compared with
corrections         reported values changed after Draft A, and their reasons
comments            the table of comments and answers
gathering           the notes in returned drafts, into that table
senders             which laboratory a returned file or a note is from
comment_rows        new rows for that table, with all else in it kept
recomputation       a release's results against those that its inputs give now
audit               whether releases are intact, and still follow from their inputs
"""

from __future__ import annotations

from reportgen.evaluation.comparison import Comparison

RELEASES = "releases"
# Among a release's inputs: the records of the earlier releases that its documents were compared with.
EARLIER = "earlier-releases"


def has_history(comparison: Comparison) -> bool:
    """Whether there are releases or corrections. If not, a build need not load the rest of this package."""
    shelves = (comparison.folder / name for name in (RELEASES, EARLIER))
    return bool(comparison.definition.corrections) or any(shelf.exists() for shelf in shelves)
