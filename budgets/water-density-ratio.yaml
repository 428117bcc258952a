# One function of this budget's own, and one from the shipped file of formulas.
title: Density of water at two temperatures
method: gum
functions:
  - ratio(a, b) = a / b
  - file: formulas.yml
model: r = ratio(water_density(t1), water_density(t2))
inputs: {t1: {value: 20.3 °C, u: 0.05}, t2: {value: 24.1 °C, u: 0.05}}
