"""Recomputes the numbers that a publication prints. They are only compared: none enters the analysis.

records       a printed number, and the verdict on it
tables        the tables in published/
quantities    the names of what can be recomputed, and where the results hold each
              (`scheme_quantities` has those of schemes and budgets)
inputs        the rounded inputs of a measurand, and the comparison with some of them moved
bounds        how far that rounding can move a result
verdicts      a comparison's folder to its verdicts
summary       the verdicts as text
"""
