format: 1
id: old
code: OLD
title: Made-up data
scheme: results
pilot: A
participants: [{id: A}, {id: B}, {id: X}]
measurands:
  - {id: m, name: Mass, unit: mg}
  - {id: lapsing, name: Length, unit: nm, participants: [B, X]}
