"""From a comparison's folder to its results.

comparison             a comparison as read
data_files             which data files a definition names
series                 their rows and budgets, by measurand; `capabilities` reads the declared capabilities
load                   the definition, its data and the comparisons it links to
scheme                 what the stages ask of a scheme; `reduction` is what a scheme makes of the data
simulate               writing simulated data files
budgets                a reported uncertainty budget, recomputed
origins                long values counted from an exact origin, and angles across their wrap
relative               results as fractions of the reference value, or of each standard's size
kinds                  the part that each result plays, and standards that are dropped
correlation            the errors that laboratories are declared to share
measurand              one measurand, through its scheme and its method
published              degrees of equivalence that are carried over as published
links/                 one file for each link method, and how links chain
supported_uncertainty  the smallest uncertainty that each result supports
analyse                the whole comparison
records                what comes out
export                 results.json
"""
