# A digital thermometer against the reference thermometer, side by side in a stirred bath.
# The figures are made up.
title: Digital thermometer, −20 °C to 150 °C
date: 2026-12-17

tables:
  uniformity:                      # from the survey of the bath
    {x: [-20, 50, 160], x_unit: °C, y: [12, 8, 20], y_unit: mK}

model: C = (t_ref + d_bath) - t_ind

inputs:
  t_ref:
    description: the reference thermometer
    instrument: equipment/reference-thermometer.yaml
    components:
      - {name: scatter, readings: {column: Reference}}
  t_ind:
    description: the customer's thermometer
    unit: °C
    components:
      - {name: scatter, readings: {column: Indication}}
      - {name: display, resolution: 0.01}
      - {name: hysteresis, half_width: 10 mK}
  d_bath:
    description: difference between the two places in the bath
    value: 0 K
    half_width: = uniformity(t_ref)

correlations:                      # the two are read together, so the bath's drift cancels
  - {between: [t_ref, t_ind], r: readings}

outputs:
  C:
    description: correction to be added to the indication
    unit: K
    tolerance: {mpe: 0.2, rule: guarded}
    report: {cmc: 25 mK}

points: {file: data/thermometer.csv, group_by: Bath}
