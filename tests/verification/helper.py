"""A small comparison with some published numbers."""

from reportgen.verification.verdicts import verify
from tests.helpers import DATA, DEFINITION, write_comparison

MEAN = DEFINITION + "    reference: {method: mean}\n"


def published(folder, table, definition=DEFINITION, data=DATA):
    return write_comparison(folder, definition, {"data/lead.csv": data, "published/table.csv": table})


def finding(folder, quantity, printed, *, lab="", link="", definition=DEFINITION, data=DATA):
    """What is found of one printed number."""
    table = f"quantity,lab,link,printed\n{quantity},{lab},{link},{printed}\n"
    (found,) = verify(published(folder, table, definition, data)).findings
    return found
