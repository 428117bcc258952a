# Over two decades the scatter grows with the level, so the points are weighted by 1/x². The
# sample's two injections give its estimate, and the fit gives their scatter at that level.
title: A chromatographic calibration, weighted by 1/x²
method: gum
fits:
  cal: {x: [1.0, 2.0, 5.0, 10.0, 20.0, 50.0, 100.0], y: [12.3, 24.1, 61.5, 119.8, 245.0, 601.2, 1225.0], weights: 1/x^2}
model: c = cal.inverse(A)
inputs:
  A: {readings: [36.4, 36.9], residual_of: cal}
