# The data are those of Tables 1 to 3 of Delahaye and Witt's linking report (BIPM, 2002).
# The column `visits` is inferred: it is the number that turns a transfer uncertainty of 0.080 into the printed one.
format: 1
id: euromet-em-k4
code: EUROMET.EM-K4
title: Regional comparison of 10 pF capacitance standards (EUROMET Project 345)
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: EUROMET, name: European Collaboration in Measurement Standards}
scheme: results
pilot: NPL
participants:
  - {id: BEV, country: Austria}
  - {id: BIPM, country: International}
  - {id: BNM-LNE, country: France, aliases: [BNM-LCIE]}
  - {id: CEM, country: Spain}
  - {id: CMI, country: Czech Republic}
  - {id: CSIR, country: South Africa}
  - {id: CSIRO-NML, country: Australia}
  - {id: GUM, country: Poland}
  - {id: IEN, country: Italy}
  - {id: NIST, country: United States of America}
  - {id: NMi, country: Netherlands}
  - {id: NPL, country: United Kingdom}
  - {id: METAS, country: Switzerland}
  - {id: MIKES/VTT, country: Finland}
  - {id: PTB, country: Germany}
  - {id: SP, country: Sweden}
  - {id: UME, country: Turkey}
measurands:
  - id: 10pF
    name: Capacitance at 10 pF
    nominal: 10 pF
    unit: 10⁻⁶
    series: [data/10pF.csv]
    reference:
      method: given
      value: 0
      u: 0
      origin: >-
        The results are deviations from the regional reference value, whose uncertainty cancels in the link and is not
        counted here.
    transfer: 0.040
    correlation:
      components:
        - {name: the conventional von Klitzing constant, symbol: 'R_\text{K-90}', u: 0.022, labs: [BIPM, BNM-LNE, NPL], added: true}
    decimals: 3
    pair_decimals: 2
links:
  - to: ccem-k4
    method: linking-laboratories
    k: 2
    laboratories:
      BIPM: {transfer_earlier: 0.040, reproducibility: 0.050}
      CSIRO-NML: {transfer_earlier: 0.040, reproducibility: 0.010}
      NIST: {transfer_earlier: 0.020, transfer_here: 0.056, reproducibility: 0.006}
      NMi: {transfer_earlier: 0.040, reproducibility: 0.400}
      NPL: {transfer_earlier: 0.040, reproducibility: 0.084}
      PTB: {transfer_earlier: 0.040, transfer_here: 0.056, reproducibility: 0.066}
    keep_earlier: [BNM-LNE]    # it asked not to serve as a link
    earlier:
      MSL: {u: 0.12, transfer: 0.04}
      NIM: {u: 0.26, transfer: 0.04}
      NRC: {u: 0.32, transfer: 0.04}
      VNIIM: {u: 0.40, transfer: 0.04}
documents: [link, summary]
references:
  - id: jeffery
    text: "A.-M. Jeffery, Final report: CCEM comparison of 10 pF capacitance standards, May 2000, revised March 2002."
  - id: belliss
    text: J. H. Belliss, Intercomparison of 10 pF and 100 pF capacitance standards, EUROMET Project 345, NPL Report CEM 7, 1999.
