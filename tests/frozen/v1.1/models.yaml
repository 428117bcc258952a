method: gum
functions:
  - file: functions.yml
  - ratio(r) = 1 + 3.9083e-3[1/°C] * r
fits:
  decay: {formula: a * exp(-x / tau), start: {a: 10, tau: 5}, x: [0, 1, 2, 4, 8], y: [10.02, 8.05, 6.55, 4.25, 1.81]}
model:
  - R = 100[Ω] * ratio(t)
  - e = vapour(t)
  - equation: half = 0.693 * tau
    units: {half: min}
  - tau = decay.tau
  - G = complex(b, n) / polar(w, 0.3[rad])
  - x = re(conj(G)) + mean(b, n, d) + stdev(b, n, d) + mod(w, 2)
  - y = im(G) + arg(G) + V * I
unknowns:
  t: {start: 20, unit: °C, bounds: [0, 100], description: temperature}
inputs:
  R: 108.000(3) Ω
  b: {value: 0.3, u: 0.05, distribution: beta, bounds: [0, 1]}
  n: {value: 0.9, u: 0.1, distribution: truncated_normal, bounds: [0, inf]}
  w: {value: 3, u: 0.1, distribution: weibull}
  d: {draws: 0.0 0.37 0.74 0.11 0.48 0.85 0.22 0.59 0.96 0.33 0.7 0.07 0.44 0.81 0.18 0.55 0.92 0.29 0.66 0.03 0.4 0.77 0.14 0.51 0.88 0.25 0.62 0.99 0.36 0.73 0.1 0.47 0.84 0.21 0.58 0.95 0.32 0.69 0.06 0.43 0.8 0.17 0.54 0.91 0.28 0.65 0.02 0.39 0.76 0.13 0.5 0.87 0.24 0.61 0.98 0.35 0.72 0.09 0.46 0.83 0.2 0.57 0.94 0.31 0.68 0.05 0.42 0.79 0.16 0.53 0.9 0.27 0.64 0.01 0.38 0.75 0.12 0.49 0.86 0.23 0.6 0.97 0.34 0.71 0.08 0.45 0.82 0.19 0.56 0.93 0.3 0.67 0.04 0.41 0.78 0.15 0.52 0.89 0.26 0.63}
  V: {readings: [1.0, 1.3, 0.8, 1.1, 0.9, 1.4]}
  I: {readings: [2.1, 2.2, 1.7, 2.3, 2.0, 2.4]}
correlations: [{between: [V, I], r: readings}]
outputs: [t, e, half, x, y]
regions: [[x, y]]
mcm: {simultaneous_dof: n-N}
