# Yield strength, tensile strength and elongation from one test. To adapt it, change the values
# and the machine's figures; units convert by themselves, so the model needs no factor of 1000.
# The source prints U = 22 MPa for ReL, but its own terms give 23 MPa.
title: Tensile test of a 20 mm ribbed steel bar
metadata: {method: GB/T 228.1-2010, source: "CNAS-GL009:2018 B.1"}
model:
  - S0 = pi * d^2 / 4
  - ReL = FeL / S0
  - Rm = Fm / S0
  - A = (Lu - L0) / L0
inputs:
  # A half-width is rectangular unless `distribution` says otherwise.
  d: {value: 20, unit: mm, half_width: 0.5, description: nominal diameter}
  FeL:
    description: lower yield force
    unit: kN
    value: 120.07
    components:
      # s comes from earlier tests. 1% is of the value. reliability: 10% means 50 dof.
      - {name: repeatability, s: 516 N, dof: 20}
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
  Fm:
    description: maximum force
    unit: kN
    value: 177.45
    components:
      - {name: repeatability, s: 520 N, dof: 50}
      - {name: machine error, half_width: 1%, reliability: 10%}
      - {name: reference dynamometer, U: 0.3%, k: 2, reliability: 10%}
      - {name: resolution, resolution: 1}
  L0: {value: 100, unit: mm, half_width: 0.5, reliability: 10%, description: original gauge length}
  Lu:
    description: gauge length after fracture
    unit: mm
    value: 121.30
    components:
      - {name: repeatability, s: 0.0921, dof: 5}
      - {name: caliper, half_width: 0.02, reliability: 10%}
outputs:
  ReL:
    unit: MPa
    # The test method has results rounded to 1 MPa, which adds a component.
    components: [{name: rounding, resolution: 1}]
    # Figures printed elsewhere; `uncbudget check` fails if they no longer follow.
    stated: {value: 382}
  Rm:
    unit: MPa
    components: [{name: rounding, resolution: 1}]
    stated: {value: 565, U: 34}
  A:
    unit: "%"
    components: [{name: rounding, resolution: 0.5}]
    report: {resolution: 0.5}
    stated: {value: 21.5, U: 0.8}
coverage: {k: 2}
