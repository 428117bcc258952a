# A numerical-value equation: 0.1891 holds only for F in N and d in mm, so `units: labels` prints
# the units and converts nothing.
title: Vickers hardness HV10
metadata: {method: GB/T 4340.1-2009, source: "CNAS-GL009:2018 B.2"}
units: labels
model: HV = 0.1891 * F / d^2
inputs:
  F: {value: 98.07, unit: N, half_width: 1%}
  d:
    value: 0.2960
    unit: mm
    components:
      - {name: repeatability, s: 0.001316, dof: 35}
      - {name: measuring system, half_width: 0.002}
outputs:
  HV:
    unit: HV10
    components: [{name: rounding, resolution: 1}]
    stated: {value: 212, u: 2.801, U: 6}
coverage: {k: 2}
report: {digits: 1}
