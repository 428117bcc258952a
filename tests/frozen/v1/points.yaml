title: Labels, second order and points
units: labels
order: 2
model: HV = 0.1891 * F / d^2
inputs:
  F: {value: 98.07, unit: kN, half_width: 1%}
  d: {value: 0.296 mm, half_width: 0.002}
outputs:
  HV: {unit: HV10, report: {notation: relative}, tolerance: {lower: 210, rule: four_way}}
coverage: {p: 0.95, distribution: trapezoidal}
points: {file: points.csv}
