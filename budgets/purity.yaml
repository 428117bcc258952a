# A purity cannot exceed 100, and a beta distribution keeps its interval below that.
title: A purity near its bound
method: mcm
coverage: {p: 95%}
inputs:
  x: {value: 99.63855422, u: 0.2863077233, distribution: beta, bounds: [90, 100]}
