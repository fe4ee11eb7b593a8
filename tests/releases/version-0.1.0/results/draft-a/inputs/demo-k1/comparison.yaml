format: 1
id: demo-k1
code: DEMO-K1
title: Made-up data
scheme: results
pilot: A
participants: [{id: A}, {id: B}, {id: C}]
measurands:
  - {id: student, name: Mass, unit: mg, participants: [A, B], coverage: {probability: 0.95}}
  - {id: matrix, name: Length, unit: nm, transfer: 0.3, correlation: {labs: [A, B], matrix: [[1, 0.81], [0.81, 1]]}}
  - {id: long, name: Frequency, unit: Hz}
  - {id: angle, name: Phase, unit: °}
  - {id: plain, name: Volume, unit: mL, participants: [A, B]}
