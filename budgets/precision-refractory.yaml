# Top-down, for a method that states only the difference allowed between two results. That gives
# both the repeatability and the reproducibility.
title: Mass fraction in refractory, from the method's precision data
metadata: {source: "CNAS-GL009:2018 6.3"}
inputs:
  w:
    value: 38.49
    unit: "%"
    precision: {allowed_difference: 0.60, results: [38.36, 38.61], reference: 38.7, tests: simplified}
coverage: {k: 2}
