# An instrument read y against a standard at x. A new reading, the mean of three, is turned back
# into x. The standard's error is common to all points, so it does not average down.
title: A reading converted through a least-squares calibration line
metadata: {source: "JCSS guide to the uncertainty of interpolated calibration formulas, 5.2"}
fits:
  cal: {x: [20, 40, 60, 80, 100], y: [20.001, 39.997, 60.007, 79.999, 100.003], u_x_common: 0.001}
model: x0 = cal.inverse(y0)
inputs:
  y0: {value: 75.426, residual_of: cal, n: 3}
outputs:
  x0: {stated: {u: 0.00346}}
