# A four-parameter logistic, read backwards. The result has the uncertainty of the curve, and the
# scatter of the sample's two wells.
title: An immunoassay
method: gum
fits:
  cal:
    formula: D + (A - D) / (1 + (x / C)^B)
    start: {A: 0.05, B: 1, C: 30, D: 3}
    x: [0.5, 1.5, 5.0, 15.0, 50.0, 150.0, 500.0]
    y: [0.081, 0.142, 0.352, 0.801, 1.652, 2.301, 2.702]
    x_unit: µg/L
model: c = cal.inverse(OD)
inputs:
  OD: {value: 1.10, residual_of: cal, n: 2}
outputs: {c: {unit: µg/L}}
