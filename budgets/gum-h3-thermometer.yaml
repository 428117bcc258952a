# A least-squares line, used through cal(x) with the covariance of its coefficients.
title: Correction line of a thermometer
description: Both temperatures asked for lie outside the eleven comparison points.
metadata: {source: "JCGM 100:2008, H.3"}
method: gum
fits:
  cal:
    x: [21.521, 22.012, 22.512, 23.003, 23.507, 23.999, 24.513, 25.002, 25.503, 26.01, 26.511]
    y: [-0.171, -0.169, -0.166, -0.159, -0.164, -0.165, -0.156, -0.157, -0.159, -0.161, -0.16]
    x_unit: °C
    y_unit: °C
model:
  - b_20 = cal(t_0)
  - b_30 = cal(t)
inputs:
  t_0: 20 °C
  t: 30 °C
outputs:
  b_20: {description: correction at 20 °C, unit: °C, stated: {value: -0.1712, u: 0.0029}}
  b_30: {description: correction at 30 °C, unit: °C, stated: {value: -0.1494, u: 0.0041}}
allow: [extrapolation]
