format: 1
id: old
code: OLD
title: Made-up data
scheme: results
pilot: A
participants: [{id: A}, {id: B}]
measurands:
  - {id: m, name: Mass, unit: mg, coverage: {probability: 0.95}}
