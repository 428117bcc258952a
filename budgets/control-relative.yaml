# A control chart at 5 mg/L serves a sample at 50 mg/L, since `relative: true` makes its scatter
# and bias fractions of the level.
title: A result from a relative control chart
method: gum
inputs:
  c:
    value: 50 mg/L
    control:
      results: [4.7, 4.8, 4.6, 4.9, 4.75, 4.7, 4.85, 4.65, 4.8, 4.7, 4.9, 4.65]
      reference: 5.0
      u_reference: 0.05
      correct: false
      relative: true
