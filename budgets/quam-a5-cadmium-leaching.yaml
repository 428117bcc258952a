# A concentration read back from a calibration line, then used in a larger model. `residual_of`
# gives the new absorbance the line's own scatter.
title: Cadmium leached from a ceramic vessel, by atomic absorption
metadata: {source: "Eurachem/CITAC QUAM:2012, A5"}
method: gum
fits:
  cal:
    x: [0.1, 0.1, 0.1, 0.3, 0.3, 0.3, 0.5, 0.5, 0.5, 0.7, 0.7, 0.7, 0.9, 0.9, 0.9]
    y: [0.028, 0.029, 0.029, 0.084, 0.083, 0.081, 0.135, 0.131, 0.133, 0.18, 0.181, 0.183, 0.215, 0.23, 0.216]
    x_unit: mg/L
model:
  - c_0 = cal.inverse(A_0)
  - a_V = pi * d^2 / 4 * f_shape
  - r = c_0 * V_L / a_V * f_acid * f_time * f_temp
inputs:
  A_0: {description: mean of two absorbances of the extract, value: 0.0714, residual_of: cal, n: 2}
  V_L:
    description: acid poured in
    value: 332
    unit: mL
    components:
      - {name: filling level, half_width: 0.5%, distribution: triangular}
      - {name: room temperature, half_width: 2 K, sensitivity: 0.0697 mL/K}
      - {name: reading the cylinder, half_width: 1%, distribution: triangular}
      - {name: cylinder tolerance, half_width: 2.5, distribution: triangular}
  d: {description: diameter of the liquid surface, value: 2.70, unit: dm, u: 0.01}
  f_shape: {description: departure from a circle, value: 1, U: 5%, p: 95%}
  f_acid: {description: acid strength, value: 1, u: 0.0008}
  f_time: {description: soaking time, value: 1, half_width: 0.0015}
  f_temp: {description: soaking temperature, value: 1, half_width: 0.1}
outputs:
  c_0: {unit: mg/L, stated: {value: 0.26, u: 0.018}}
  r: {unit: mg/dm², report: {digits: 1}, stated: {value: 0.015, U: 0.003}}
coverage: {k: 2}
# The guide uses k = 2 throughout, though c_0 has only 13 degrees of freedom.
allow: [low-dof]
