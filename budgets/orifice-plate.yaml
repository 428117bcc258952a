# The flow q gives the Reynolds number, that gives the discharge coefficient, and that gives q.
# `unknowns` names what this loop is solved for.
title: Flow through an orifice plate with corner taps
metadata: {source: "the equation of ISO 5167-2"}
model:
  - beta = d / D
  - Re = 4 * q / (pi * mu * D)
  - C = 0.5961 + 0.0261 * beta^2 - 0.216 * beta^8 + 0.000521 * (1e6 * beta / Re)^0.7 + (0.0188 + 0.0063 * (19000 * beta / Re)^0.8) * beta^3.5 * (1e6 / Re)^0.3
  - q = C / sqrt(1 - beta^4) * pi / 4 * d^2 * sqrt(2 * dp * rho)
unknowns:
  q: {start: 20000 kg/h}
inputs:
  d: {value: 50 mm, u: 0.0175}
  D: {value: 100 mm, u: 0.2}
  dp: {value: 250 mbar, u: 0.375}
  rho: {value: 998.2 kg/m3, u: 0.25}
  mu: {value: 1.002 mPa·s, u: 1%}
