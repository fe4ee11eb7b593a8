format: 1
id: demo-k1
code: DEMO-K1
title: Made-up data
scheme: results
pilot: A
participants: [{id: A}, {id: N}]
measurands:
  - {id: m, name: Mass, unit: mg}
links: [{to: old, method: gls}]
