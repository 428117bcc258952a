# Where the GUM's first order fails: the densities have zero sensitivity, yet they matter.
# `method: mcm` reports Monte Carlo's result. Run it with --method both to see the verdict.
title: 100 g weight, where buoyancy vanishes at first order
metadata: {source: "JCGM 101:2008, 9.3"}
method: mcm
model: δm = (m_R + δm_R) * (1 + (ρ_a - ρ_0) * (1 / ρ_W - 1 / ρ_R)) - m_nom
inputs:
  m_R: {description: conventional mass of the reference, value: 100000.000, unit: mg, u: 0.050}
  δm_R: {description: make-weight that restores balance, value: 1.234, unit: mg, u: 0.020}
  ρ_a: {description: air density, unit: kg/m³, limits: [1.10, 1.30]}
  ρ_W: {description: density of the test weight, unit: kg/m³, limits: [7000, 9000]}
  ρ_R: {description: density of the reference, unit: kg/m³, limits: [7950, 8050]}
  ρ_0: 1.2 kg/m³
  m_nom: 100 g
outputs:
  δm: {unit: mg, stated: {value: 1.234}}
coverage: {p: 95%}
mcm: {interval: shortest, digits: 1}
