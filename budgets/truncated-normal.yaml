# A quantity that cannot be negative. The value and u are those of the distribution after its cut.
title: A normal distribution cut at zero
method: mcm
coverage: {p: 95%}
inputs:
  x: {value: 1.009160434, u: 0.6972628168, distribution: truncated_normal, bounds: [0, inf]}
