# One budget for a day's specimens. A column named as an input sets it, and other columns pass
# through. For another day's file: uncbudget eval tensile-specimens.yaml --points FILE -f csv
# The components are those of CNAS-GL009:2018 B.1; the specimens and the limit are made up.
title: Tensile strength of each specimen, with a decision
model: Rm = Fm / (pi * d^2 / 4)
inputs:
  d: {value: 20, unit: mm, half_width: 0.5, description: nominal diameter}
  Fm:
    description: maximum force
    value: 177.45
    unit: kN
    components:
      - {name: repeatability, s: 520 N, dof: 50}
      # Relative amounts follow each specimen's force.
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
outputs:
  Rm:
    unit: MPa
    components: [{name: rounding, resolution: 1}]
    tolerance: {lower: 540, rule: four_way}
    require: {max_U: 8%}
coverage: {k: 2}
points: {file: specimens.csv}
