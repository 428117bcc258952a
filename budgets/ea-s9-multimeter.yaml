# One rectangular term dominates, so k comes from the rectangular distribution and not from t. The
# specification is written as the data sheet has it: 0.01% + 1 mV.
title: Hand-held multimeter at 100 V, dominated by its last digit
metadata: {source: "EA-4/02 M:2022, S9"}
method: gum
model: E_X = V_iX - V_S
inputs:
  V_iX: {description: meter display, value: 100.1, unit: V, resolution: 0.1}
  V_S:
    description: calibrator output
    value: 100
    unit: V
    components:
      - {name: certificate, U: 20 ppm, k: 2}
      - {name: specification, half_width: 0.01% + 1 mV}
outputs:
  E_X: {unit: V, stated: {value: 0.1, u: 0.030, k: 1.65, U: 0.05}}
coverage: {p: 95%, distribution: rectangular}
report: {digits: 1}
