format: 1
id: demo-k1
code: X
title: T
scheme: results
pilot: A
participants: [{id: A}, {id: B}, {id: C}, {id: D}, {id: E}]
measurands:
  - {id: m, name: Mass, unit: g, series: [data/r.xlsx]}
