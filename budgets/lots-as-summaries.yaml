# A medical laboratory's long-term imprecision, as in ISO 20914. Each lot of control material is
# given by its s and its count, and the lots are pooled.
title: Glucose, from three lots of a control
method: gum
inputs:
  c:
    value: 5.6 mmol/L
    groups: [{s: 0.11, n: 180}, {s: 0.13, n: 95}, {s: 0.10, n: 240}]
