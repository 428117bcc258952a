version: 1
title: Every way to state a component
description: Frozen; never edit.
metadata: {laboratory: Example, dates: [2026-01-05]}
custom_units: [HRC]
model: |
  total = a + b + c + d + e * 1[mm] + link
  hardness = H + if(t < 25[°C], 0[HRC], 1[HRC])
inputs:
  a:
    value: 20,5
    unit: mm
    bias: 2 µm
    components:
      - {name: certificate, U: 0.01% + 1 µm, p: 95%, dof: 12, category: calibration, shared: gauge}
      - {half_width: 2 K, sensitivity: 0.2 µm/K, distribution: u_shaped, reliability: 20%}
      - {half_width: 0.002% of 100 mm, distribution: trapezoidal, beta: 0.4, type: B}
      - {half_width: 0.003, distribution: curvilinear_trapezoid, limit_tolerance: 0.001}
      - {u: "= 1[µm] + 1e-5 * value", distribution: t, dof: 9, description: a formula}
      - {u: 0.001, distribution: standardized_t, dof: 9}
  b: {limits: [1.99, 2.02], distribution: triangular, mode: 2, unit: mm}
  c: {value: 3 mm, correction: -1 µm, U: 4 µm, k: 2, category: calibration, shared: gauge}
  d: 4.000(3) mm
  e:
    value: 0.002
    components:
      - {u: 0.001, distribution: lognormal}
      - {u: 0.001, distribution: gamma}
      - {distribution: exponential}
  link: {from: {file: data.yaml, output: x0}}
  t: 20 °C
  H: {value: 45.2 HRC, largest_of: [{s: 0.2, dof: 9, n: 3}, {resolution: 0.1}]}
correlations:
  - {between: [b, d], r: -0.4}
outputs:
  total:
    unit: mm
    description: a sum
    components: [{resolution: 0.001}]
    coverage: {p: 99%, dof_rounding: exact}
    report: {digits: 3, rounding: up, negligible: 1%}
    tolerance: {lower: 32, upper: 33, rule: guarded, guard: 0.5, in_tolerance: 95%}
    require: {max_U: 1%, min_U: 1 µm, max_u: 0.1, min_dof: 3, min_tur: 2, conforms: true}
  hardness:
    unit: HRC
    report: {notation: concise, resolution: 0.1}
    stated: {value: 45.2, k: 2}
method: both
coverage: {k: 2}
mcm: {trials: 20000, max_trials: 1e6, seed: 7, interval: shortest, digits: 1, finite_dof: normal}
allow: [low-dof, dof-correlated]
