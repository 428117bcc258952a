# Two outputs share one large rectangular error, so their joint region is smaller than a normal's.
# `--plot` draws it.
title: A coverage region of two outputs
metadata: {source: "JCGM 102:2011, 9.2.4"}
model: [Y1 = X1 + X3, Y2 = X2 + X3]
inputs:
  X1: {value: 0, u: 1}
  X2: {value: 0, u: 1}
  X3: {value: 0, u: 3, distribution: rectangular}
coverage: {p: 95%}
regions: [[Y1, Y2]]
