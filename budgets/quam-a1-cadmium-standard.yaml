# A concentration from a mass and a volume. The room's temperature is given in K, and
# `sensitivity` turns it into mL.
# The guide rounds u(V) and u on the way and prints U = 1.8 mg/L; unrounded it is 1.7 mg/L.
title: Cadmium stock solution from the pure metal
metadata: {source: "Eurachem/CITAC QUAM:2012, A1"}
method: gum
model: c_Cd = m * P / V
inputs:
  m: {description: metal weighed in, value: 100.28, unit: mg, u: 0.05}
  P: {description: purity on the label, value: 0.9999, half_width: 0.0001}
  V:
    description: volumetric flask
    value: 100
    unit: mL
    components:
      - {name: flask tolerance, half_width: 0.1, distribution: triangular}
      - {name: filling to the mark, type: A, u: 0.02}
      - {name: room temperature, half_width: 4 K, sensitivity: 0.021 mL/K}
outputs:
  c_Cd: {unit: mg/L, stated: {value: 1002.7, u: 0.9}}
coverage: {k: 2}
