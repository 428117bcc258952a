# Two weights compared with one reference. Its error adds up in their sum and cancels in their
# difference, because `from` brings the other budget whole. The figures are made up; those under
# `stated` are GTC's.
title: Two working weights that trace to one reference
model:
  - total = (ref + d_a) + (ref + d_b)
  - gap = (ref + d_a) - (ref + d_b)
inputs:
  ref: {from: {file: reference-weight.yaml}}
  d_a: {description: weight A less the reference, value: 0.12 mg, s: 0.01, dof: 9}
  d_b: {description: weight B less the reference, value: -0.07 mg, s: 0.01, dof: 9}
outputs:
  total: {unit: g, stated: {value: 200.00009, u: 0.052 mg}}
  gap: {unit: mg, stated: {value: 0.190, u: 0.014}}
