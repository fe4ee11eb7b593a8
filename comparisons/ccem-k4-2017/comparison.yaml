# The facts are those of the CCEM-K4.2017 technical protocol. The measurements in data/ are simulated:
# no institute named here made them.
format: 1
id: ccem-k4-2017
code: CCEM-K4.2017
title: Comparison of 10 pF and 100 pF capacitance standards
kind: key comparison
date: 2026-12-24
version: 1
committee:
  id: CCEM
  name: Consultative Committee for Electricity and Magnetism
  working_group: Working Group on Low Frequency Quantities
scheme: star
pilot: BIPM
coordination: [LNE, NIST]
participants:
  - {id: BIPM, name: Bureau International des Poids et Mesures, country: International}
  - {id: LNE, name: Laboratoire National de Métrologie et d’Essais, country: France, rmo: EURAMET}
  - {id: METAS, name: Federal Institute of Metrology, country: Switzerland, rmo: EURAMET}
  - {id: NIM, name: National Institute of Metrology, country: China, rmo: APMP}
  - {id: NIST, name: National Institute of Standards and Technology, country: United States of America, rmo: SIM}
  - {id: NMIA, name: National Metrology Institute of Australia, country: Australia, rmo: APMP}
  - {id: NPL, name: National Physical Laboratory, country: United Kingdom, rmo: EURAMET}
  - {id: PTB, name: Physikalisch-Technische Bundesanstalt, country: Germany, rmo: EURAMET}
  - {id: VNIIM, name: D.I. Mendeleyev Institute for Metrology, country: Russia, rmo: COOMET}

conditions:
  temperature: {name: Ambient temperature, value: 23, tolerance: 1, unit: °C, symbol: t}
  humidity: {name: Relative humidity, value: 50, tolerance: 10, unit: "%", symbol: h}
columns:
  pressure: {name: Atmospheric pressure, unit: Pa}
  chassis_temperature: {name: Chassis temperature, unit: °C}
  drift_reading: {name: Drift reading, unit: ppm}

measurands:
  - id: 10pF
    name: 10 pF at 1592 Hz
    nominal: 10 pF
    quantity: Deviation from nominal
    unit: µF/F
    conditions:
      voltage: {name: Voltage, value: 100, unit: V}
      frequency: {name: Frequency, value: 1592, unit: Hz}
    standards_each: {min: 2, max: 3}
    convert: {source: 10pF-1233Hz}
    series: [data/10pF.csv, data/*.xlsx]
  - id: 100pF
    name: 100 pF at 1592 Hz
    optional: true
    nominal: 100 pF
    quantity: Deviation from nominal
    unit: µF/F
    conditions:
      voltage: {name: Voltage, value: 10, unit: V}
      frequency: {name: Frequency, value: 1592, unit: Hz}
    standards_each: {min: 1, max: 2}
    series: [data/100pF.csv, data/*.xlsx]
  - id: 10pF-1233Hz
    name: 10 pF at 1233 Hz
    optional: true
    nominal: 10 pF
    quantity: Deviation from nominal
    unit: µF/F
    conditions:
      voltage: {name: Voltage, value: 100, unit: V}
      frequency: {name: Frequency, value: 1233, unit: Hz}
    series: [data/10pF-1233Hz.csv, data/*.xlsx]

schedule:
  - {activity: Initial series at the institutes, phase: initial, start: 2017-02-27, end: 2017-03-31}
  - {activity: Transport to the BIPM, phase: transport, start: 2017-04-01, end: 2017-04-21}
  - {activity: Stabilisation at the BIPM, phase: stabilisation, start: 2017-04-22, end: 2017-04-30}
  - {activity: Series at the BIPM, phase: pilot, start: 2017-05-01, end: 2017-06-23}
  - {activity: Transport to the institutes, phase: transport, start: 2017-06-24, end: 2017-07-14}
  - {activity: Stabilisation at the institutes, phase: stabilisation, start: 2017-07-15, end: 2017-07-23}
  - {activity: Return series at the institutes, phase: return, start: 2017-07-24, end: 2017-09-01}
  - {activity: Participants’ reports, phase: reporting, start: 2017-09-02, end: 2017-10-13}
  - {activity: Draft A, phase: reporting, start: 2017-10-14, end: 2017-12-11}

transport:
  arrangements: >-
    Each participant organises and pays for both journeys of its standards, from door to door. Any shipping or customs
    work that falls to the BIPM is billed to the participant.
  customs: >-
    A shipment from within the European Union needs no customs papers; any other travels with an ATA carnet or a licence
    for temporary export.
  insurance: >-
    Standards in transit are not insured by the BIPM, unless their owner asks for cover and pays for it.
  packing: >-
    Mechanical shock harms the capacitors most, and changes of temperature less, so they need a well-padded case. With
    the packing list go their operating instructions and what is known of their dependence on frequency, voltage and
    temperature. It is best to keep their thermostats running on the way, from a battery or a car’s 12 V socket through
    an inverter; each participant decides whether that is practicable.
  label: BIPM - REGLEMENTATION SPECIALE - NE PAS DEDOUANER D'OFFICE
  notice_weeks: 2

reporting:
  readings: 10
  report_weeks: 6
  comment_weeks: 4
  contents:
    - how its capacitance values are traced to the quantized Hall resistance or to a calculable capacitor
    - what its travelling standards are, and which optional measurements it made
    - its bridges, transfer standards and procedure
  budget:
    - the repeatability of one measurement (type A)
    - the primary standard
    - the bridges, with their balances, current equalisers, injection networks and detectors
    - the corrections for leads
    - departures of frequency and, where it matters, of voltage
    - temperature and any other ambient influence
    - anything peculiar to the laboratory’s own system

references:
  - id: source-protocol
    text: CCEM-K4.2017 comparison, technical protocol, BIPM.
  - id: jeffery
    text: "A.-M. Jeffery, Final report: CCEM comparison of 10 pF capacitance standards, March 2002."
  - id: sim-k4
    text: Final report of SIM.EM-K4, BIPM key comparison database.
  - id: euromet-k4
    text: Final report of EUROMET.EM-K4 (EUROMET Project 345), BIPM key comparison database.
  - id: apmp-k4
    text: Final report of APMP.EM-K4.1, BIPM key comparison database.
  - id: ccem-guidelines
    text: CCEM guidelines for planning, organizing, conducting and reporting key, supplementary and pilot comparisons.
  - id: ccem-k1
    text: >-
      F. Delahaye, D. Bournaud and T. J. Witt, Report on the 1990 international comparison of 1 Ω and 10 kΩ resistance
      standards at the BIPM, Metrologia 29 (1992) 273–283.
