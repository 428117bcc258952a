method: gum
fits:
  cal: {x: [1, 2, 5, 10, 20], y: [1.02, 1.97, 5.1, 9.8, 20.5], weights: 1/x^2}
model:
  - c = cal.inverse(y)
  - A = (gross - blank) / 600[s]
inputs:
  y: {readings: [4.1, 4.2], residual_of: cal}
  gross: {value: 250, distribution: poisson}
  blank: {value: 180, distribution: poisson}
  proficiency:
    value: 200
    components:
      - trueness: {results: [83, 75, 269], reference: [81, 73, 264], s_R: 8%, participants: 30, robust: true, relative: true}
      - control: {results: 51 50 52 49 51 50 53 48 51 50 52, reference: 50, u_reference: 0.2, correct: true, relative: true}
  recovery: {value: 50, components: [{trueness: {recoveries: [95, 98, 97], u_reference: 1%}}, {u: 1}]}
  lots: {groups: [{s: 0.11, n: 180, mean: 5.1}, {s: 0.13, n: 90, mean: 5.2}]}
  sampled: {value: 44, nested: [[[39, 41], [45, 47]], [[39, 40], [42, 41]], [[57, 59], [41, 38]]]}
  levels: {value: 5, relative: each, pairs: [[1.0, 1.1], [2.0, 2.2], [100, 101]]}
  by_day: {unit: mg, groups: {file: days.csv, formula: B - A, by: Day}}
  in_cells: {unit: mg, readings: {file: days.csv, cells: "B2:B5"}}
outputs:
  c: {report: {quantification_limit: 5}}
  A: {unit: Bq, detection: {gross: gross, alpha: 1%, beta: 10%}}
  proficiency:
  recovery:
  lots:
  sampled:
  levels:
  by_day:
  in_cells:
allow: [few-tests, few-targets]
