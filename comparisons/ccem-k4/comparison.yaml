# The degrees of equivalence as published, from Table 5 of Delahaye and Witt's linking report (BIPM, 2002).
format: 1
id: ccem-k4
code: CCEM-K4
title: Comparison of 10 pF capacitance standards
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: CCEM, name: Consultative Committee for Electricity and Magnetism}
scheme: results
pilot: NIST
participants:
  - {id: BIPM, country: International}
  - {id: BNM-LNE, country: France, aliases: [BNM-LCIE]}
  - {id: CSIRO-NML, country: Australia}
  - {id: MSL, country: New Zealand}
  - {id: NIM, country: China}
  - {id: NIST, country: United States of America}
  - {id: NMi, country: Netherlands}
  - {id: NPL, country: United Kingdom}
  - {id: NRC, country: Canada}
  - {id: PTB, country: Germany}
  - {id: VNIIM, country: Russia}
measurands:
  - id: 10pF
    name: Capacitance at 10 pF
    nominal: 10 pF
    unit: 10⁻⁶
    series: [data/10pF.csv]
    reference:
      method: given
      value: 0
      u: 0.017
      origin: The results are deviations from the published key comparison reference value.
      as_published: true
      pairs: data/10pF-pairs.csv
    correlation:
      components:
        - {name: the conventional von Klitzing constant, symbol: 'R_\text{K-90}', u: 0.022, labs: [BIPM, BNM-LNE, NPL]}
    decimals: 3
    pair_decimals: 2
family: [euromet-em-k4]
documents: [summary]
references:
  - id: jeffery
    text: "A.-M. Jeffery, Final report: CCEM comparison of 10 pF capacitance standards, May 2000, revised March 2002."
