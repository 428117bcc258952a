version: 1
instrument: Reference gauge
id: P-1
description: With two ranges
metadata: {serial: 0047}
unit: bar
certificate:
  number: C-1
  due: 2027-03-02
  at: [0, 50, 100]
  correction: [0, 0.005, 0.004]
  U: [0.002, 0.006, 0.011]
  k: 2.1
  dof: 25
  interpolate: linear
  correlated: false
components:
  - {name: drift, half_width: 0.005%, correlated: true}
ranges:
  - {to: 20, components: [{name: display, resolution: 0.0001}]}
  - {to: 100, components: [{name: display, resolution: 0.001}, {half_width: 0.001% of range + 2 digits}]}
