# The data are those of the summary of results in the BIPM key comparison database (see `references`).
# Each result is the printed difference from the pilot. Countries are added here; the summary gives acronyms only.
format: 1
id: euromet-em-k8
code: EUROMET.EM-K8
title: Regional comparison of DC voltage ratios
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: EUROMET, name: European Collaboration in Measurement Standards}
scheme: results
symbol: '\mathit{\Delta}'
pilot: IEN
participants:
  - {id: NPL, country: United Kingdom}
  - {id: INETI, country: Portugal}
  - {id: CEM, country: Spain}
  - {id: PTB, country: Germany}
  - {id: LCIE, country: France}
  - {id: METAS, country: Switzerland}
  - {id: CMI, country: Czech Republic}
  - {id: MIKES, country: Finland}
  - {id: SP, country: Sweden}
  - {id: UME, country: Turkey}
  - {id: SMU, country: Slovakia}
  - {id: NMi-VSL, country: Netherlands}
  - {id: JV, country: Norway}
  - {id: SMD, country: Belgium}
  - {id: MIRS/SIQ, country: Slovenia}
  - {id: BEV, country: Austria}
  - {id: OMH, country: Hungary}
  - {id: EIM, country: Greece}
  - {id: IEN, country: Italy}
standards:
  - {id: s/n 12422, description: Datron 4902S voltage divider}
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
        INETI: &outlier "Statistical tests made it unlikely that these results share the distribution of the others"
        UME: *outlier
    coverage: {probability: 0.95, dof: two-terms}
    decimals: 2
  - id: 100V-10V
    name: DC voltage ratio 100 V / 10 V
    nominal: "10"
    unit: 10⁻⁶
    series: [data/100V-10V.csv]
    reference:
      method: weighted-mean
      decimals: 3
      exclude:
        UME: *outlier
        SMU: *outlier
        EIM: *outlier
    coverage: {probability: 0.95, dof: two-terms}
    decimals: 2
pairs: false    # the CCEM chose not to publish them
links:
  - to: ccem-k8
    method: equivalent-references
    note: >-
      Equivalence is expected because a ratio depends on no national standard, and each reference value rests on many
      laboratories with differing methods.
references:
  - id: kcdb-summary
    text: BIPM key comparison database, summary of results of CCEM-K8, EUROMET.EM-K8, CCEM-K8.1 and EUROMET.EM-K8.1.
