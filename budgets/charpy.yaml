# Six operators' results. `estimator: checked` pools their scatter only if it is alike. The
# machine's limits change at 40 J, which `if` expresses.
title: Charpy V-notch absorbed energy
metadata: {method: GB/T 229-2007, source: "CNAS-GL009:2018 B.3"}
inputs:
  AR: {value: 192.7, unit: J, description: energy of the reference test pieces}
  KV:
    unit: J
    components:
      - name: repeatability
        estimator: checked
        groups:
          - [211, 204, 225, 222, 196, 189, 201, 212, 202, 191]
          - [199, 208, 216, 195, 225, 223, 194, 206, 195, 205]
          - [221, 209, 218, 199, 195, 205, 213, 198, 223, 201]
          - [203, 199, 191, 208, 225, 208, 198, 226, 201, 213]
          - [197, 209, 211, 202, 221, 196, 188, 206, 201, 202]
          - [215, 203, 196, 209, 207, 196, 220, 205, 193, 217]
      - name: machine error
        half_width: = if(AR < 40[J], 4[J], 0.1 * AR)
      - name: reference test pieces
        u: = 1.02 * if(AR < 40[J], 2[J], 0.05 * AR) / sqrt(25)
      - {name: rounding, resolution: 1}
outputs:
  KV: {stated: {value: 206, u: 15.55, U: 31}}
coverage: {k: 2}
report: {resolution: 1}
