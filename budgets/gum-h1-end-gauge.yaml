# The GUM's first worked example: certificates with k and with p, degrees of freedom from
# `reliability`, and k from the t distribution.
# θ and α_S have no first-order effect, since they multiply estimates of zero. Add `order: 2` to
# include them, as H.1.7 does; u then rises from 32 nm to 34 nm.
title: 50 mm end gauge by comparison, 99 % coverage
metadata: {source: "JCGM 100:2008, H.1"}
method: gum
model: l = l_S + d - l_S * (δα * θ + α_S * δθ)
inputs:
  l_S:
    description: reference gauge at 20 °C, from its certificate
    value: 50.000623
    unit: mm
    U: 0.075 µm
    k: 3
    dof: 18
  d:
    description: comparator reading, test gauge minus reference
    value: 215
    unit: nm
    components:
      - {name: scatter of readings, s: 13, dof: 24, n: 5}
      - {name: comparator random, U: 0.01 µm, p: 95%, dof: 5}
      - {name: comparator systematic, U: 0.02 µm, k: 3, reliability: 25%}
  α_S: {description: expansivity of the reference, value: 11.5e-6, unit: 1/°C, half_width: 2e-6}
  θ:
    description: bench temperature above 20 °C
    value: -0.1
    unit: °C
    components:
      - {name: bench mean, u: 0.2}
      - {name: thermostat cycle, half_width: 0.5, distribution: arcsine}
  δα: {description: expansivity mismatch, value: 0, unit: 1/°C, half_width: 1e-6, reliability: 10%}
  δθ: {description: temperature mismatch, value: 0, unit: °C, half_width: 0.05, reliability: 50%}
outputs:
  l:
    unit: mm
    stated: {value: 50.000838, u: 32 nm, dof: 16, k: 2.92, U: 93 nm}
coverage: {p: 99%}
report: {rounding: up}
allow: [zero-sensitivity]
