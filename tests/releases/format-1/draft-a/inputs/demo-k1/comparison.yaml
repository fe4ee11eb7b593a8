format: 1
id: demo-k1
code: DEMO-K1
title: Mass fraction of lead in a reference solution
scheme: results
pilot: A
participants:
  - {id: A, name: Laboratory A}
  - {id: B, name: Laboratory B}
  - {id: C, name: Laboratory C}
measurands:
  - id: lead
    name: Mass fraction of lead
    unit: mg/kg
    series: [data/lead.csv]
