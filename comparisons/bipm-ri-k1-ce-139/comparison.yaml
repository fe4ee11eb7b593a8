# The data are the results that enter the reference value of 2022 (see `references`).
# Where a laboratory sent several ampoules, its result is their mean. Countries are added here.
format: 1
id: bipm-ri-k1-ce-139
code: BIPM.RI(II)-K1.Ce-139
title: Activity measurements of the radionuclide cerium-139
kind: key comparison
date: 2026-12-24  # of these documents, not of the publication
version: 1
committee: {id: CCRI, name: Consultative Committee for Ionizing Radiation}
scheme: results
pilot: BIPM
participants:
  - {id: BIPM}
  - {id: BKFH, country: Hungary}
  - {id: CMI, country: Czechia}
  - {id: IRA, country: Switzerland}
  - {id: LNE-LNHB, country: France}
  - {id: LNMRI-IRD, country: Brazil}
  - {id: NIST, country: United States of America}
  - {id: NMIJ, country: Japan}
  - {id: NMISA, country: South Africa}
  - {id: NPL, country: United Kingdom}
  - {id: PTB, country: Germany}
measurands:
  - id: Ce-139
    name: Equivalent activity of cerium-139
    unit: MBq
    series: [data/Ce-139.csv]
    reference: {method: power-moderated-mean}
references:
  - id: bipm-2022
    text: BIPM, results of the key comparison BIPM.RI(II)-K1.Ce-139, 2022.
