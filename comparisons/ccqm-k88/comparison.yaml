# The figures are as quoted in the manual of the NIST Consensus Builder (see `references`), not from the final report.
# That manual does not give the uncertainty of the reference value: 0.45 mg/kg is inferred from the published U of D.
# The pilot is not among the quoted facts; no number depends on it.
format: 1
id: ccqm-k88
code: CCQM-K88
title: Mass fraction of lead in lead-free solder
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: CCQM, name: Consultative Committee for Amount of Substance}
scheme: results
pilot: NMIJ
participants:
  - {id: NIM, country: China}
  - {id: NMIJ, country: Japan}
  - {id: KRISS, country: Republic of Korea}
  - {id: PTB, country: Germany}
  - {id: BAM, country: Germany}
  - {id: INMETRO, country: Brazil}
  - {id: VNIIM, country: Russia}
  - {id: INTI, country: Argentina}
  - {id: NIST, country: United States of America}
  - {id: NRC, country: Canada}
measurands:
  - id: lead
    name: Mass fraction of lead
    unit: mg/kg
    series: [data/lead.csv]
    relative: true
    use: {INMETRO: equivalence, VNIIM: equivalence, INTI: equivalence, NIST: equivalence, NRC: equivalence}
    reference:
      method: median
      u: 0.45
      origin: Its uncertainty is not quoted in the source used here, and is inferred from the ten published uncertainties of the degrees of equivalence.
references:
  - id: consensus-builder
    text: "A. Koepke, T. Lafarge, B. Toman and A. Possolo, NIST Consensus Builder: user’s manual, National Institute of Standards and Technology, 2020."
