# The data are those of Rapport BIPM-2004/09 (see `references`): each laboratory's value for each standard on the
# reference date, and the four budgets. The dated readings behind those values were not published.
# Its Table A3 is headed nV but holds microvolts, as line 3 of its Table A1 shows; data/ has it in microvolts.
format: 1
id: bipm-em-k11b-nml-2004
code: BIPM.EM-K11.b (NML, 2004)
title: Bilateral comparison of 10 V standards between the NML and the BIPM
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
scheme: bilateral
pilot: BIPM
participants:
  - {id: BIPM, name: Bureau International des Poids et Mesures}
  - {id: NML, name: National Metrology Laboratory, country: Ireland}
standards:
  - {id: BIPM8, description: 732B Zener diode voltage standard, owner: BIPM}
  - {id: BIPM9, description: 732B Zener diode voltage standard, owner: BIPM}
measurands:
  - id: 10V
    name: DC voltage at 10 V
    nominal: 10 V
    quantity: Deviation from nominal
    unit: µV
    series: [data/10V.csv]
    budgets: [data/10V-budget-BIPM.csv, data/10V-budget-NML.csv]
    flicker_floor: 0.10
    decimals: 2
    simulation: {value: -32, u: 0.5}
  - id: 1.018V
    name: DC voltage at 1.018 V
    nominal: 1.018 V
    quantity: Deviation from nominal
    unit: µV
    series: [data/1.018V.csv]
    budgets: [data/1.018V-budget-BIPM.csv, data/1.018V-budget-NML.csv]
    flicker_floor: 0.010
    decimals: 3
    appendix: true
    simulation: {value: 120, u: 0.1}
references:
  - id: bipm-2004-09
    text: >-
      O. Power, D. Reymann and T. J. Witt, Bilateral comparison of 10 V standards between the NML (Ireland) and the
      BIPM, March to May 2004, Rapport BIPM-2004/09.
