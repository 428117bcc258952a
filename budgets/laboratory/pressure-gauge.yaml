# A customer's gauge against the reference gauge, at ten points with five readings each.
# The model follows EURAMET Calibration Guide 17; the figures are made up.
title: Pressure gauge, 0 to 100 bar
date: 2026-12-17                   # of the job; without it, `check` judges due dates today

model:
  - head = rho * g * h
  - applied = ref + head
  - E = ind - applied

inputs:
  ind:
    description: the customer's gauge
    unit: bar
    components:
      - {name: repeatability, readings: {columns: [r1, r2, r3, r4, r5]}}
      - {name: display, resolution: 0.01}
  ref:
    description: the reference gauge
    column: Reference
    instrument: equipment/reference-gauge.yaml
  h:   {description: height of the reference above the gauge, value: 40 mm, half_width: 5}
  rho: {description: density of the oil, value: 860 kg/m3, half_width: 10}
  g: 9.81 m/s^2

outputs:
  E:
    description: error of indication
    unit: bar
    tolerance: {mpe: 0.1% of 100 bar, rule: guarded}
    report: {cmc: 0.02% of ref + 5 mbar}

points: {file: data/pressure-gauge.csv}
