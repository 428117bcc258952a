title: Ten resistors in series, calibrated against one standard
method: gum
model: R_ref = R1 + R2 + R3 + R4 + R5 + R6 + R7 + R8 + R9 + R10
inputs:
  R1: {value: 1000 Ω, u: 100 mΩ}
  R2: {value: 1000 Ω, u: 100 mΩ}
  R3: {value: 1000 Ω, u: 100 mΩ}
  R4: {value: 1000 Ω, u: 100 mΩ}
  R5: {value: 1000 Ω, u: 100 mΩ}
  R6: {value: 1000 Ω, u: 100 mΩ}
  R7: {value: 1000 Ω, u: 100 mΩ}
  R8: {value: 1000 Ω, u: 100 mΩ}
  R9: {value: 1000 Ω, u: 100 mΩ}
  R10: {value: 1000 Ω, u: 100 mΩ}
correlations:
  - {between: [R1, R2, R3, R4, R5, R6, R7, R8, R9, R10], r: 1}
