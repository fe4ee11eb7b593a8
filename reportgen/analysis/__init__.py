"""The statistics of a comparison: pure functions on arrays and frozen records, usable from a notebook.

records       what goes in and what comes out
error_model   quantities as sensitivities to named errors: the one place where uncertainty is propagated
evaluation    results to a reference value, a consistency test and degrees of equivalence
sample        the checked, centred and ordered results that an estimator works on
estimators/   one file for each way to a reference value; `METHODS` lists them
degrees       unilateral and pairwise degrees of equivalence
coverage      effective degrees of freedom and coverage factors
consistency   the χ² test
correlation   covariance matrices from shared components or coefficients
least_squares generalised least squares for any design
advice        the tests of homogeneity, shape and symmetry, and the method that they point to
sensitivity   the main methods side by side, and each result's influence
fits          a straight line through dated readings
star          one standard's journey to the pilot and back
adjustment    all standards and laboratories in one least-squares solution
own_references, reference_function   a reference value for each laboratory, given or fitted
complex_plane results with a real and an imaginary part
drift         a polynomial with steps through the pilot's readings
bilateral     two laboratories' difference from several standards
links         the offset between two comparisons, and the errors that recur in both
capability    the smallest uncertainty that a result supports
budget        an uncertainty budget from its components
"""

from reportgen.analysis.estimators import METHODS
from reportgen.analysis.evaluation import evaluate
from reportgen.analysis.records import AnalysisError, Coverage, Evaluation, Given, Options, Result

__all__ = ["METHODS", "AnalysisError", "Coverage", "Evaluation", "Given", "Options", "Result", "evaluate"]
