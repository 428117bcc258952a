# Three quantities read at the same moments. `r: readings` takes their correlations from the
# readings, and counts them as one sample with 4 degrees of freedom.
title: Resistance, reactance and impedance from five simultaneous readings
metadata: {source: "JCGM 100:2008, H.2"}
method: gum
model:
  - R = V / I * cos(φ)
  - X = V / I * sin(φ)
  - Z = V / I
inputs:
  V: {description: voltage amplitude, unit: V, readings: [5.007, 4.994, 5.005, 4.990, 4.999]}
  I: {description: current amplitude, unit: mA, readings: [19.663, 19.639, 19.640, 19.685, 19.678]}
  φ: {description: phase of voltage against current, unit: rad, readings: [1.0456, 1.0438, 1.0468, 1.0428, 1.0433]}
correlations:
  - {between: [V, I, φ], r: readings}
outputs:
  R: {unit: Ω, stated: {value: 127.732, u: 0.071}}
  X: {unit: Ω, stated: {value: 219.847}}
  Z: {unit: Ω, stated: {value: 254.260, u: 0.236}}
