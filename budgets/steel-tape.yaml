# The tape's certificate gives U as a formula of the length, so it follows the points.
title: Error of a wooden folding ruler, against a steel tape
metadata: {source: "Li et al. 2015, uncertainty of wooden rulers verified to JJG 2-1999"}
model: E = e + Lg * d_alpha * dt
inputs:
  Lg: 2000 mm
  e:
    value: 0 mm
    components:
      - {name: repeatability, s: 0.1, dof: 9}
      - name: steel tape
        U: = 10[µm] + 1e-5 * Lg
        k: 3
  d_alpha: {value: 8.5e-6, unit: 1/°C}
  dt: {value: 0, unit: °C, half_width: 10}
coverage: {k: 2}
points: {file: steel-tape.csv}
