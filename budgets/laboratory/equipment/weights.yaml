# A set of class E2 weights, with their conventional masses. The figures are made up.
instrument: Weight set E2
id: M-002
unit: g

certificate:
  number: C-2026-061
  due: 2028-05-14
  interpolate: none                # there is no weight between two weights
  at:         [10,       20,        50,       100,       200]
  correction: [0.012 mg, -0.008 mg, 0.031 mg, -0.020 mg, 0.090 mg]
  U:          [0.020 mg, 0.025 mg,  0.030 mg, 0.050 mg,  0.100 mg]
  k: 2
  correlated: true                 # one laboratory calibrated them all against one standard

components:
  - {name: drift, half_width: 0.3 ppm + 0.01 mg, correlated: true}
