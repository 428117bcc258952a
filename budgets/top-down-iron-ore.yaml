# Top-down: u is the standard method's reproducibility. That is justified only if the laboratory's
# own bias and repeatability are in control, so its results on a reference material are checked.
title: Mass fraction in iron ore, from the method's precision data
metadata: {source: "CNAS-GL009:2018 6.3"}
inputs:
  w:
    value: 0.236
    unit: "%"
    precision:
      repeatability_sd: 0.0022
      between_lab_sd: 0.0041
      results: [0.235, 0.237]
      reference: 0.23
      tests: simplified
outputs:
  w: {stated: {u: 0.0047, U: 0.0094}}
coverage: {k: 2}
