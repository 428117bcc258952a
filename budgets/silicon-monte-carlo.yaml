# Four independent weighings, reported by Monte Carlo. The guide prints u = 0.0094 %, which leaves
# out the repeatability that its own table lists.
title: Silicon in steel by gravimetry
metadata: {method: GB/T 223.60-1997, source: "CNAS-GL009:2018 C.3"}
model: w = f * ((m1 - m2) - (m3 - m4)) / m * delta
inputs:
  m1: {value: 24.438 g, U: 0.0002, k: 2}
  m2: {value: 24.3688 g, U: 0.0002, k: 2}
  m3: {value: 26.0769 g, U: 0.0002, k: 2}
  m4: {value: 26.0769 g, U: 0.0002, k: 2}
  m: {value: 1.0000 g, U: 0.0002, k: 2}
  f: 0.4674
  delta: {value: 1, u: 0.00237, description: repeatability}
outputs:
  w: {unit: "%"}
method: mcm
coverage: {p: 95%}
