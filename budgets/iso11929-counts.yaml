# Each count has its square root for u. `detection` moves the gross count to find the decision
# threshold and the detection limit.
title: Alpha activity, with its detection limit
metadata: {source: "ISO 11929:2010, D.2.1"}
method: gum
model: c = (ng / tg - n0 / t0) / (V * eps * f)
inputs:
  ng: {value: 2591, distribution: poisson}
  n0: {value: 41782, distribution: poisson}
  tg: 360 s
  t0: 7200 s
  V: {value: 0.5 L, u: 0.005}
  eps: {value: 0.3, u: 0.015}
  f: {limits: [0.4, 0.8]}
outputs:
  c: {unit: Bq/L, detection: {gross: ng}}
coverage: {k: 2}
