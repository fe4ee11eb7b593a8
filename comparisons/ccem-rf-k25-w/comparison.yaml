# The figures are as quoted in the manual of the NIST Consensus Builder (see `references`), not from the final report.
# The pilot is not among the quoted facts; no number depends on it.
format: 1
id: ccem-rf-k25-w
code: CCEM.RF-K25.W
title: Calibration factor of a waveguide power sensor at 33 GHz
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: CCEM, name: Consultative Committee for Electricity and Magnetism}
scheme: results
pilot: PTB
participants:
  - {id: KRISS, country: Republic of Korea}
  - {id: LNE, country: France}
  - {id: NIM, country: China}
  - {id: NIST, country: United States of America}
  - {id: NPL, country: United Kingdom}
  - {id: NRC, country: Canada}
  - {id: PTB, country: Germany}
  - {id: VNIIFTRI, country: Russia}
measurands:
  - id: 33GHz
    name: Calibration factor at 33 GHz
    unit: 1
    series: [data/33GHz.csv]
    use: {NRC: equivalence}
    reference: {method: mean, uncertainty: propagated}
references:
  - id: consensus-builder
    text: "A. Koepke, T. Lafarge, B. Toman and A. Possolo, NIST Consensus Builder: user’s manual, National Institute of Standards and Technology, 2020."
