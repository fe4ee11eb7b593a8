"""A comparison with its laboratories replaced by codes, and without what would give them away.

codes       the secret, the codes that follow from it, and the key
recoding    the definition and the data under those codes, before the analysis
withholding what the analysis needs but a reader must not see, taken out after it
job         which documents can be anonymous, and the job that makes them
"""
