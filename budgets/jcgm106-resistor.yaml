# A conformity decision with a guard band, and the risks that it brings over all such items. Add
# `require: {conforms: true}` to make the decision a check.
title: Sorting 1500 Ω resistors with a guard band
description: >-
  Production is centred, with a standard deviation of 0.12 Ω, so 90.4419 % of it lies within
  the limits. The piece measured here is in tolerance but inside the guard band.
metadata: {source: "JCGM 106:2012, 9.5.3"}
method: gum
inputs:
  R: {description: ohmmeter reading, value: 1500.19, unit: Ω, u: 0.04}
outputs:
  R:
    tolerance: {lower: 1499.8, upper: 1500.2, rule: guarded, guard: 0.25, in_tolerance: 90.4419%}
coverage: {k: 2}
