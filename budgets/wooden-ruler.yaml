# One budget over a range. Try also:
#   uncbudget cmc wooden-ruler.yaml --over L
#   uncbudget solve wooden-ruler.yaml --for dt --target-U "0.32 mm"
title: Error of a wooden ruler over its range
metadata: {method: JJG 2-1999, source: "Li et al. 2015, uncertainty of wooden rulers"}
model: E = e + L * d_alpha * dt
inputs:
  L: {value: 1000 mm, description: nominal length}
  e:
    value: 0 mm
    description: reading against the bench
    components:
      - {name: repeatability, s: 0.1, dof: 9}
      - {name: bench, U: 0.34, k: 3}
  d_alpha: {value: 19e-6, unit: 1/°C, description: difference in expansivity}
  dt: {value: 0, unit: °C, half_width: 10, description: departure from 20 °C}
outputs:
  # A check must hold at every point.
  E: {unit: mm, require: {max_U: 0.38}}
coverage: {k: 2}
points:
  L: {from: 0, to: 1000, count: 11}
