# Routine duplicates under three estimators. The first is the usual one. The guide takes the last,
# the scatter of the absolute differences, which is too small and therefore has a warning.
title: Repeatability of silicon results from routine duplicates
metadata: {source: "CNAS-GL009:2018 table C.2.1"}
method: gum
allow: [absolute-differences]
inputs:
  standard:
    value: 3.24
    unit: "%"
    pairs: &duplicates
      - [4.12, 4.11]
      - [3.97, 3.94]
      - [3.86, 3.88]
      - [2.97, 2.95]
      - [3.15, 3.16]
      - [2.86, 2.88]
      - [3.12, 3.16]
      - [3.76, 3.79]
      - [4.03, 3.99]
      - [4.35, 4.37]
      - [3.76, 3.79]
      - [3.93, 3.96]
      - [2.76, 2.75]
      - [2.25, 2.29]
  signed: {value: 3.24, unit: "%", pairs: *duplicates, estimator: signed, n: 2}
  absolute: {value: 3.24, unit: "%", pairs: *duplicates, estimator: absolute}
