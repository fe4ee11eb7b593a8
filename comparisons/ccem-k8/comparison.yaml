# The data are those of the summary of results in the BIPM key comparison database (see `references`).
# Each result is the printed difference from the pilot. Countries are added here; the summary gives acronyms only.
format: 1
id: ccem-k8
code: CCEM-K8
title: Comparison of DC voltage ratios
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: CCEM, name: Consultative Committee for Electricity and Magnetism}
scheme: results
symbol: '\mathit{\Delta}'
pilot: IEN
participants:
  - {id: LCIE, country: France}
  - {id: SP, country: Sweden}
  - {id: NPL, country: United Kingdom}
  - {id: CEM, country: Spain}
  - {id: KRISS, country: Republic of Korea}
  - {id: CSIRO-NML, country: Australia}
  - {id: NIM, country: China}
  - {id: VNIIM, country: Russia}
  - {id: NIST, country: United States of America}
  - {id: NRC, country: Canada}
  - {id: MSL, country: New Zealand}
  - {id: CSIR-NML, country: South Africa}
  - {id: NPLI, country: India}
  - {id: NMIJ, country: Japan}
  - {id: IEN, country: Italy}
standards:
  - {id: s/n 20335, description: Datron 4902S voltage divider}
columns:
  measured: {name: "the laboratory’s relative deviation from the nominal ratio, at standard ambient conditions", symbol: 'd_{0,i}'}
  assigned: {name: "the pilot’s value of that deviation, interpolated to the same date", symbol: 'd_{0,\mathrm{IEN}}'}
measurands:
  - id: 1000V-10V
    name: DC voltage ratio 1000 V / 10 V
    nominal: "100"
    unit: 10⁻⁶
    series: [data/1000V-10V.csv]
    reference:
      method: mean
      decimals: 3
      exclude:
        NPL: &outlier "Statistical tests made it unlikely that these results share the distribution of the others"
        CEM: *outlier
        NPLI: *outlier
    coverage: {probability: 0.95, dof: two-terms}
    decimals: 2
  - id: 100V-10V
    name: DC voltage ratio 100 V / 10 V
    nominal: "10"
    unit: 10⁻⁶
    series: [data/100V-10V.csv]
    reference:
      method: mean
      decimals: 3
      exclude:
        NPL: *outlier
        NPLI: *outlier
    coverage: {probability: 0.95, dof: two-terms}
    decimals: 2
pairs: false    # the CCEM chose not to publish them
family: [euromet-em-k8, ccem-k8-1, euromet-em-k8-1]
references:
  - id: kcdb-summary
    text: BIPM key comparison database, summary of results of CCEM-K8, EUROMET.EM-K8, CCEM-K8.1 and EUROMET.EM-K8.1.
