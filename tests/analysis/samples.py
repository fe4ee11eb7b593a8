"""Published sets of results, and short ways to make others."""

import math

from reportgen.analysis import METHODS, Result

ESTIMATORS = [name for name in METHODS if name != "given"]


def results(values, uncertainties, dofs=None, excluded=""):
    """Results of laboratories A, B, C and so on."""
    rows = zip(values, uncertainties, dofs or [math.inf] * len(values), strict=True)
    return [Result(chr(65 + i), *row, included=chr(65 + i) not in excluded) for i, row in enumerate(rows)]


def each(evaluation, field):
    """One field of every degree of equivalence, in the order of the input."""
    return [getattr(degree, field) for degree in evaluation.degrees.values()]


# PCB 28 in sediment, ng/g: Koepke, Lafarge, Possolo and Toman, NIST Consensus Builder User's Manual (2020).
PCB_VALUES = [34.30, 32.90, 34.53, 32.42, 31.90, 35.80]
PCB_U = [1.03, 0.69, 0.83, 0.29, 0.40, 0.38]
PCB_DOFS = [60, 4, 18, 2, 13, 60]
PCB = results(PCB_VALUES, PCB_U, PCB_DOFS)

# BIPM.RI(II)-K1.Ce-139 (BIPM, 2022), MBq.
CERIUM = [
    Result("BIPM", 132.33, 1.18),
    Result("BKFH", 132.02, 0.48),
    Result("CMI", 132.77, 0.34),
    Result("IRA", 132.93, 0.80),
    Result("LNE-LNHB", 132.74, 0.51),
    Result("LNMRI-IRD", 132.69, 0.48),
    Result("NIST", 133.38, 0.44),
    Result("NMIJ", 132.74, 0.35),
    Result("NMISA", 133.81, 0.73),
    Result("NPL", 132.76, 0.59),
    Result("PTB", 132.61, 0.34),
]
