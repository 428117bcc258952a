# The tensile test with its readings in a CSV file, one column for each specimen. Each estimate is
# the mean of all readings, and the repeatability is pooled within specimens.
title: Tensile test of a 20 mm ribbed steel bar, from raw readings
metadata: {method: GB/T 228.1-2010, source: "CNAS-GL009:2018 B.1"}
model:
  - S0 = pi * d^2 / 4
  - ReL = FeL / S0
  - Rm = Fm / S0
  - A = (Lu - L0) / L0
inputs:
  d: {value: 20, unit: mm, half_width: 0.5, description: nominal diameter}
  FeL:
    description: lower yield force
    unit: kN
    components:
      - name: repeatability
        groups:
          file: tensile-readings.csv
          columns: [FeL 1, FeL 2, FeL 3, FeL 4, FeL 5, FeL 6, FeL 7, FeL 8, FeL 9, FeL 10]
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
  Fm:
    description: maximum force
    unit: kN
    components:
      - name: repeatability
        groups:
          file: tensile-readings.csv
          columns: [Fm 1, Fm 2, Fm 3, Fm 4, Fm 5, Fm 6, Fm 7, Fm 8, Fm 9, Fm 10]
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
  L0: {value: 100, unit: mm, half_width: 0.5, reliability: 10%, description: original gauge length}
  Lu:
    description: gauge length after fracture
    unit: mm
    components:
      - name: repeatability
        estimator: checked
        groups:
          file: tensile-readings.csv
          columns: [Lu 1, Lu 2, Lu 3, Lu 4, Lu 5, Lu 6, Lu 7, Lu 8, Lu 9, Lu 10]
      - {name: caliper, half_width: 0.02, reliability: 10%}
outputs:
  ReL:
    unit: MPa
    components: [{name: rounding, resolution: 1}]
  Rm:
    unit: MPa
    components: [{name: rounding, resolution: 1}]
    stated: {value: 565, U: 34}
  A:
    unit: "%"
    components: [{name: rounding, resolution: 0.5}]
    report: {resolution: 0.5}
    stated: {value: 21.5, U: 0.8}
coverage: {k: 2}
# For Lu the specimens do not scatter alike, so the largest s is used, as in the source.
allow: [pooling-rejected]
