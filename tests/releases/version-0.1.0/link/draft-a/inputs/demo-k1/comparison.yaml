format: 1
id: demo-k1
code: DEMO-K1
title: Made-up data
scheme: results
pilot: A
participants: [{id: A}, {id: B}, {id: N}]
measurands:
  - {id: m, name: Mass, unit: mg, reference: {exclude: {B: Sample damaged in transit}}}
  - {id: lapsing, name: Length, unit: nm, reference: {exclude: {B: Sample damaged in transit}}}
links: [{to: old, method: gls}]
