# A budget to start from. Edit it, then run: uncbudget eval FILE
title: Density of a steel cylinder

# One equation a line. Units convert by themselves, so write no factors such as 1000.
model:
  - V = pi * d^2 / 4 * h
  - rho = m / V

inputs:
  m:
    description: mass
    value: 154.12 g
    components:
      - {name: balance certificate, U: 20 mg, k: 2}  # an expanded uncertainty
      - {name: display, resolution: 0.01}            # a bare amount is in the input's unit
  d:
    description: diameter
    unit: mm
    components:
      # With no `value`, the estimate is the mean of the readings.
      - {name: repeatability, readings: [25.01, 24.99, 25.02, 25.00, 24.98, 25.00]}
      - {name: micrometer, half_width: 4 µm}         # limits of ±4 µm, rectangular
  h: {description: height, value: 40.00 mm, u: 0.05%}  # one standard uncertainty, inline

outputs:
  rho:
    unit: kg/m3
    require: {max_U: 0.5%}  # tested by: uncbudget check FILE

coverage: {p: 95%}  # or a fixed factor: {k: 2}
