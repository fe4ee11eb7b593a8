format: 1
id: demo-k1
code: DEMO-K1
title: Made-up data
scheme: star
pilot: P
participants: [{id: P}, {id: A}, {id: B}]
measurands:
  - {id: m, name: Luminous intensity, unit: cd}
