# Four weighings on one balance. `shared: balance` makes their errors one and the same, so they
# cancel in the differences. Remove the labels to see the budget for four independent weighings.
title: Silicon in steel by gravimetry
metadata: {method: GB/T 223.60-1997, source: "CNAS-GL009:2018 C.2"}
model: w = f * ((m1 - m2) - (m3 - m4)) / m * delta
inputs:
  m1: {value: 24.438 g, U: 0.0002, k: 2, shared: balance}
  m2: {value: 24.3688 g, U: 0.0002, k: 2, shared: balance}
  m3: {value: 26.0769 g, U: 0.0002, k: 2, shared: balance}
  m4: {value: 26.0769 g, U: 0.0002, k: 2, shared: balance}
  m: {value: 1.0000 g, U: 0.0002, k: 2}
  f: {value: 0.4674, u: 4.68e-5}
  delta: {value: 1, u: 0.00237, description: repeatability}
outputs:
  w: {unit: "%", stated: {value: 3.234, U: 0.015}}
coverage: {k: 2}
