"""From a comparison's folder to its results.

files       which data files a definition names
load        the definition, its data and the comparisons it links to
measurand   one measurand, through its scheme and its method
published   degrees of equivalence that are carried over as published
links/      one file for each link method, and how links chain
analyse     the whole comparison, and its family
records     what comes out
export      results.json
"""
