# The equation is copied as the guide prints it, and is solved for t.
title: Temperature from a resistance ratio
metadata: {source: "JCGM 102:2011, 9.5.2"}
model: R0 * (1 + A * t + B * t^2) = r * RS
unknowns:
  t: {start: 20 °C}
inputs:
  R0: 99.99610(50) Ω
  A: {value: 0.0039096 /°C, u: 0.0000027}
  B: {value: -6.0e-7 /°C^2, u: 1.1e-7}
  RS: 99.99947(10) Ω
  r: 1.0780057(50)
correlations:
  - {between: [R0, A], r: -0.155}
  - {between: [R0, B], r: 0.092}
  - {between: [A, B], r: -0.959}
