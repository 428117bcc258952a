title: Every kind of raw data
method: gum
fits:
  cal: {x: [1, 2, 3, 4], y: [1.01, 2.00, 2.98, 4.01], x_unit: mm, y_unit: V, origin: 2, u_x_common: 1 µm, u_y_common: 0.1%}
  curve: {x: 1 2 3 4, y: [1, 4.1, 9, 15.9], degree: 2, through_origin: true, u_y: 0.1}
  line: {x: [1, 2, 3], y: [2, 4.1, 6], u_x: 0.1, u_y: [0.1, 0.1, 0.2]}
model:
  - x0 = cal.inverse(y0)
  - fitted = curve(2) + line.a1
  - scatter = p + q + r + s + g + h + w + z
inputs:
  y0: {value: 3 V, residual_of: cal, n: 2}
  p: {readings: {file: points.csv, column: F}, unit: kN, relative: true}
  q: {readings: [1.1, 1.3, 1.2], unit: kN}
  r: {readings: [1, 2, 4], estimator: range, unit: kN}
  s: {readings: [1, 2, 4], safety_factor: true, unit: kN}
  g: {groups: [[1, 2], [4, 6], [8, 9]], estimator: intermediate, n: 2, n_groups: 2, unit: kN}
  h: {value: 1 kN, pairs: [[1, 2], [3, 3.5], [2, 1]], estimator: signed}
  w: {value: 1 kN, precision: {repeatability_limit: 0.2, reproducibility_sd: 0.2, results: [1, 1.1], reference: 1}}
  z: {value: 1 kN, control: {results: [1, 1.1, 1.2], reference: 1, u_reference: 0.1, correct: true}}
correlations: [{between: [p, q], r: readings}]
allow: [few-controls]
