# A factor that another program has sampled, and a strength with a Weibull distribution.
# Real draws are many more, and usually a column of a table.
title: A load from sampled and Weibull inputs
model: load = factor * strength
inputs:
  strength: {value: 350 N, u: 40, distribution: weibull}
  factor:
    draws: >-
      1.11 1.28 1.10 0.68 1.31 1.14 0.85 1.19 1.12 1.09 1.01 1.18 0.80 0.95 0.87 1.20 1.01 0.92
      0.79 0.93 1.00 0.92 1.47 1.35 0.44 0.57 0.95 0.88 1.07 1.07 1.89 0.72 0.89 1.85 1.21 1.22
      0.86 0.61 1.05 1.03 0.69 0.81 0.98 0.75 0.97 1.03 1.01 0.86 1.19 1.31 1.10 0.78 1.25 0.86
      1.30 0.73 1.32 0.99 0.69 0.91 1.02 1.09 0.74 0.72 1.06 0.87 1.07 1.26 0.61 1.08 1.44 0.91
      0.78 1.25 1.08 1.31 0.90 0.64 0.97 0.87 1.26 1.06 0.61 0.70 1.30 1.23 0.83 1.00 1.14 1.15
      1.30 1.08 0.97 0.93 1.37 0.51 0.96 1.01 0.65 1.10 0.82 1.30 0.96 1.22 1.44 1.12 0.77 0.63
      1.69 0.97 0.81 1.04 0.94 1.29 1.01 1.00 0.81 1.15 0.73 1.22
method: mcm
