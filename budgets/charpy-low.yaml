# At low energy the six operators do not scatter alike, so `estimator: checked` takes the largest
# s. Its warning has been considered here.
title: Charpy V-notch absorbed energy
metadata: {method: GB/T 229-2007, source: "CNAS-GL009:2018 B.3"}
inputs:
  AR: {value: 25, unit: J, description: energy of the reference test pieces}
  KV:
    unit: J
    components:
      - name: repeatability
        estimator: checked
        groups:
          - [25, 24, 27, 24, 23, 23, 22, 26, 28, 22]
          - [28, 26, 24, 22, 23, 25, 26, 27, 20, 26]
          - [19, 27, 26, 22, 28, 26, 24, 25, 27, 20]
          - [30, 28, 20, 26, 28, 27, 26, 23, 26, 24]
          - [24, 27, 27, 27, 25, 26, 22, 25, 24, 26]
          - [22, 26, 25, 25, 23, 22, 26, 25, 27, 23]
      - name: machine error
        half_width: = if(AR < 40[J], 4[J], 0.1 * AR)
      - name: reference test pieces
        u: = 1.02 * if(AR < 40[J], 2[J], 0.05 * AR) / sqrt(25)
      - {name: rounding, resolution: 1}
outputs: [KV]
coverage: {k: 2}
allow: [pooling-rejected]
report: {resolution: 1}
