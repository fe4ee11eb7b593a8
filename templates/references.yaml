# The publications that the bundled templates cite. A comparison's own `references` may replace one by its id.
mra-g-11: CIPM, Measurement comparisons in the CIPM MRA, CIPM MRA-G-11.
gum: "JCGM 100:2008, Evaluation of measurement data: Guide to the expression of uncertainty in measurement."
cox-2002: M. G. Cox, The evaluation of key comparison data, Metrologia 39 (2002) 589–595.
cox-2007: "M. G. Cox, The evaluation of key comparison data: determining the largest consistent subset, Metrologia 44 (2007) 187–200."
delahaye-witt: F. Delahaye and T. J. Witt, Linking the results of key comparison CCEM-K4 with the 10 pF results of EUROMET Project 345, BIPM, 11 June 2002.
