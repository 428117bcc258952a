# Readings in groups, one group a day. Which estimator is right depends on what will be reported:
# each input below answers another question from the same data.
title: 10 V Zener standard, read five times a day for ten days
description: >-
  Only each day's mean and standard deviation are published. The fifty readings below are
  stand-ins, built to have exactly those means and standard deviations.
metadata: {source: "JCGM 100:2008, H.5"}
method: gum
inputs:
  V_S:
    description: mean of the ten daily means
    unit: V
    readings: [10.000172, 10.000116, 10.000013, 10.000144, 10.000106, 10.000031, 10.000060, 10.000125, 10.000163, 10.000041]
  V_within:
    description: one reading, counting only the scatter within a day
    unit: V
    groups: &days
      - [10.000112, 10.000112, 10.000172, 10.000232, 10.000232]
      - [10.000039, 10.000039, 10.000116, 10.000193, 10.000193]
      - [9.999902, 9.999902, 10.000013, 10.000124, 10.000124]
      - [10.000043, 10.000043, 10.000144, 10.000245, 10.000245]
      - [10.000039, 10.000039, 10.000106, 10.000173, 10.000173]
      - [9.999938, 9.999938, 10.000031, 10.000124, 10.000124]
      - [9.999980, 9.999980, 10.000060, 10.000140, 10.000140]
      - [10.000052, 10.000052, 10.000125, 10.000198, 10.000198]
      - [10.000075, 10.000075, 10.000163, 10.000251, 10.000251]
      - [9.999955, 9.999955, 10.000041, 10.000127, 10.000127]
  V_day:
    description: the mean of five readings on any one day
    unit: V
    groups: *days
    estimator: intermediate
    n: 5
  V_single:
    description: one reading on any one day
    unit: V
    groups: *days
    estimator: intermediate
outputs:
  V_S: {stated: {value: 10.000097, u: 18 µV, dof: 9}}
  V_within: {stated: {u: 85 µV}}
  V_day: {stated: {u: 57 µV}}
  V_single:
