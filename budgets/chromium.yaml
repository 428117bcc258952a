# A chain of equations, from the primary standard to the sample; their order does not matter.
# 39.0983(1) is a value with its standard uncertainty.
# The source divides the burette's limit for V2 by 3, for three titrations, and prints U = 0.05 %.
# One burette's error does not average down, so it is kept whole here and U is 0.06 %.
title: Chromium in steel by titration
metadata: {method: GB/T 223.11-2008, source: "CNAS-GL009:2018 C.1"}
model: |
  w = c * V * M_Cr / (3 * m)
  c = c_std * V1 / V2
  c_std = 6 * m_std * P / (M_std * V_std)
  M_std = 2 * M_K + 2 * M_Cr + 7 * M_O
inputs:
  m_std: {value: 2.4515 g, U: 0.2 mg, k: 2}
  P: {value: 99.99, unit: "%", U: 0.02, k: 2}
  V_std: {value: 1000 mL, half_width: 0.40}
  V1: {value: 25.00 mL, half_width: 0.030}
  V2: {value: 28.90 mL, half_width: 0.05}
  V: {value: 44.52 mL, half_width: 0.05}
  m: {value: 0.2025 g, U: 0.2 mg, k: 2}
  M_K: 39.0983(1) g/mol
  M_Cr: 51.9961(6) g/mol
  M_O: 15.9994(3) g/mol
outputs:
  w:
    unit: "%"
    # The scatter of the whole method is added to the result itself.
    components: [{name: repeatability, s: 0.0082, dof: 13}]
    stated: {value: 16.48}
coverage: {k: 2}
report: {digits: 1, rounding: up}
