# δα and Δt are both zero, so first order would miss their product. `order: 2` adds it as a row of
# its own.
title: 50 mm gauge block, with the product of two zero estimates
metadata: {source: "EA-4/02 M:2022, S4"}
method: gum
order: 2
model: l_X = l_S + δl - L * (α * δt + δα * Δt) - δl_V
inputs:
  l_S:
    description: length of the reference block
    value: 50.00002
    unit: mm
    components:
      - {name: certificate, U: 30 nm, k: 2}
      - {name: drift, half_width: 30 nm, distribution: triangular}
  δl:
    description: mean of five comparator readings
    value: -94
    unit: nm
    components:
      - {name: known scatter, type: A, u: = 12 / sqrt(5)}
      - {name: comparator error, half_width: 32}
  L: 50 mm
  α: {description: mean expansivity, value: 11.5e-6, unit: 1/K}
  δt: {description: temperature mismatch of the blocks, value: 0, unit: K, half_width: 0.05}
  δα: {description: expansivity mismatch, value: 0, unit: 1/K, half_width: 2e-6, distribution: triangular}
  Δt: {description: room temperature above 20 °C, value: 0, unit: K, half_width: 0.5}
  δl_V: {description: probing off centre, value: 0, unit: nm, half_width: 6.7}
outputs:
  l_X: {unit: mm, stated: {value: 49.999926, u: 34.3 nm, U: 69 nm}}
coverage: {k: 2}
