# The budget that the whole-process, check and specimen benchmarks use.
title: Tensile strength
model: Rm = Fm / (pi * d^2 / 4)
inputs:
  d: {value: 20, unit: mm, half_width: 0.5}
  Fm:
    value: 177.45
    unit: kN
    components:
      - {name: repeatability, s: 520 N, dof: 50}
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
outputs:
  Rm: {unit: MPa, stated: {value: 565, U: 34}}
coverage: {k: 2}
mcm: {trials: 1e6}
