# Two rectangular terms dominate. Their sum is a trapezoid, from which k is taken.
title: Vernier calliper at 150 mm, dominated by two rectangular terms
metadata: {source: "EA-4/02 M:2022, S10"}
method: gum
model: E_X = l_iX - l_S + L * α * Δt
inputs:
  l_iX:
    description: calliper reading
    value: 150.10
    unit: mm
    components:
      - {name: vernier step, resolution: 0.05}
      - {name: jaw play and force, half_width: 50 µm}
  l_S: {description: gauge block within its grade, value: 150, unit: mm, half_width: 0.8 µm}
  L: 150 mm
  α: {description: expansivity of steel, value: 11.5e-6, unit: 1/K}
  Δt: {description: calliper warmer than block, value: 0, unit: K, half_width: 2}
outputs:
  E_X: {unit: mm, stated: {value: 0.10, u: 32 µm, k: 1.83, U: 0.06}}
coverage: {p: 95%, distribution: trapezoidal}
report: {digits: 1}
