"""The scheme `star`: each laboratory measures its own standards before and after the pilot does."""

from reportgen.definition.measurand import Measurand
from reportgen.schemes.records import Scheme
from reportgen.schemes.star.reduction import reduce
from reportgen.schemes.star.series import COLUMNS
from reportgen.schemes.star.simulation import simulate


def _other_type_b(measurand: Measurand) -> Measurand:
    return measurand.model_copy(update={"type_b": "shared" if measurand.type_b == "independent" else "independent"})


SCHEME = Scheme(columns=COLUMNS, reduce=reduce, simulate=simulate, variant=_other_type_b)
