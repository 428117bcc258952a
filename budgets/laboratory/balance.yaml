# The errors of indication of a 220 g balance that was adjusted just before.
# The terms follow EURAMET Calibration Guide 18, clause 7.1; the figures are made up.
title: Balance, 220 g × 0.1 mg
date: 2026-12-17

tables:
  class_E2:                        # the maximum permissible errors of OIML R 111-1
    x: [10 g, 20 g, 50 g, 100 g, 200 g]
    y: [0.06 mg, 0.08 mg, 0.10 mg, 0.16 mg, 0.3 mg]
    interpolate: none

model: E = I - m_ref

inputs:
  I:
    description: indication of the balance
    unit: g
    components:
      - {name: repeatability, readings: {column: Indication}}
      - {name: rounding at zero, resolution: 0.1 mg}
      - {name: rounding at load, resolution: 0.1 mg}
      # The largest difference in the eccentricity test was 0.2 mg at 100 g. Half of it counts.
      - {name: eccentricity, half_width: "= value * 0.2[mg] / 100[g] / 2"}
  load: {description: nominal value of the weight, unit: g, column: Load}
  m_ref:
    description: conventional mass of the weight
    column: Load
    instrument: equipment/weights.yaml
    components:
      - {name: air buoyancy, half_width: = class_E2(load) / 4}

outputs:
  E:
    description: error of indication
    unit: mg
    tolerance: {mpe: 0.3 mg + 3 ppm of load, rule: guarded}
    report: {cmc: 0.09 mg + 0.9 ppm of load}

points: {file: data/balance.csv, group_by: Load}
