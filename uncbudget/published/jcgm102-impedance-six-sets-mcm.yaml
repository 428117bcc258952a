title: "Resistance and reactance from six sets of readings"
metadata: {source: "JCGM 102:2011, 9.4"}
method: both
mcm: {simultaneous_dof: n-N}
model:
  - R = V / I * cos(φ)
  - X = V / I * sin(φ)
  - Z = V / I
inputs:
  V: {unit: "V", readings: [5.007, 4.994, 5.005, 4.99, 4.999, 4.999]}
  I: {unit: "mA", readings: [19.663, 19.639, 19.64, 19.685, 19.678, 19.661]}
  φ: {unit: "rad", readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433, 1.04446]}
correlations:
  - {between: [V, I, φ], r: readings}
outputs:
  R: {unit: "Ω"}
  X: {unit: "Ω"}
  Z: {unit: "Ω"}
coverage: {p: 95%}
