# The data are those of the summary of results in the BIPM key comparison database (see `references`).
# Each result is the printed difference from the pilot. Countries are added here; the summary gives acronyms only.
format: 1
id: euromet-em-k8-1
code: EUROMET.EM-K8.1
title: Regional follow-up comparison of DC voltage ratios
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: EUROMET, name: European Collaboration in Measurement Standards}
scheme: results
symbol: '\mathit{\Delta}'
pilot: IEN
participants:
  - {id: SMU, country: Slovakia}
  - {id: UME, country: Turkey}
  - {id: NMi-VSL, country: Netherlands}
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
      method: given
    coverage: {probability: 0.95}
    decimals: 2
  - id: 100V-10V
    name: DC voltage ratio 100 V / 10 V
    nominal: "10"
    unit: 10⁻⁶
    series: [data/100V-10V.csv]
    reference:
      method: given
    coverage: {probability: 0.95}
    decimals: 2
pairs: false    # the CCEM chose not to publish them
links:
  - to: ccem-k8
    method: pilot
    measurands:
      1000V-10V: {transfer: 0.08}
      100V-10V: {transfer: 0.12}
references:
  - id: kcdb-summary
    text: BIPM key comparison database, summary of results of CCEM-K8, EUROMET.EM-K8, CCEM-K8.1 and EUROMET.EM-K8.1.
