# Top-down, for a method that states its limits r and R. Each is 2√2 times its standard deviation.
title: Mass fraction in steel, from the method's precision data
metadata: {source: "CNAS-GL009:2018 6.3"}
inputs:
  w:
    value: 0.751
    unit: "%"
    precision: {repeatability_limit: 0.0205, reproducibility_limit: 0.0577, results: [0.754, 0.747], reference: 0.758, tests: simplified}
coverage: {k: 2}
